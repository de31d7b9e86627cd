import type { ByteString } from "../../core/bytes.js";
import { type MarkedText, type Marks, mergeMarks } from "../../sandbox/marks.js";

/** A piece of an expanded word. */
export interface Piece {
  readonly text: ByteString;
  readonly marks?: Marks | undefined;
  /** `quoted` text is taken as it is; `literal` text may be a pattern; `expanded` text is also split into fields. */
  readonly kind: "quoted" | "literal" | "expanded";
  /** Set for each value of `"$@"` but the first, which starts a field. Where there are no fields, this comes between. */
  readonly glue?: ByteString | undefined;
}

/** The one place where pieces become a value. `textOf` says how each is written. */
export function joinPieces(pieces: readonly Piece[], textOf?: (piece: Piece) => ByteString): MarkedText {
  let text = "";
  let marks: Marks | undefined;
  for (const piece of pieces) {
    if (piece.glue) text += piece.glue;
    text += textOf ? textOf(piece) : piece.text;
    marks = mergeMarks(marks, piece.marks);
  }
  return { text, marks };
}
