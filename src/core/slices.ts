/** Where `slice` begins in `whole`, if the two share that memory. */
export function offsetOfSlice(whole: Buffer, slice: Buffer): number | undefined {
  const offset = slice.byteOffset - whole.byteOffset;
  return slice.buffer === whole.buffer && offset >= 0 && offset + slice.length <= whole.length ? offset : undefined;
}

/** Where `piece`, a slice or a copy, lies in `whole` at or after `from`. A copy is sought only where it first seems to. */
export function offsetOfPiece(whole: Buffer, piece: Buffer, from: number): number | undefined {
  const shared = offsetOfSlice(whole, piece);
  if (shared !== undefined) return shared >= from ? shared : undefined;
  if (piece.length > whole.length - from) return undefined;
  const offset = whole.indexOf(piece.subarray(0, 200), from);
  return offset >= 0 && whole.subarray(offset, offset + piece.length).equals(piece) ? offset : undefined;
}
