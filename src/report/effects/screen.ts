/** A part of a report that can be laid out in any number of lines, from one up. */
export interface Block {
  /** A block of a higher rank is folded first. */
  readonly rank: number;
  /** How many lines it takes if it may have `most`. */
  height(most: number): number;
}

/** A block with its lines. */
export interface Part<Line> extends Block {
  lines(most: number): Line[];
}

/** The order in which the screen is shared out. */
export const RANKS = { alarming: 0, grave: 1, mild: 2, optional: 3 } as const;

/** The lines that every block gets before the more important ones take the rest. */
const FEW = 2;

/**
 * Shares out `room` lines, and gives the most that each block may have. Nothing is folded if all fits. Otherwise the
 * ranks are served in turn, and blocks of one rank share alike. It needs one line for each block.
 */
export function shareOut(blocks: readonly Block[], room: number): Map<Block, number> {
  const waiting = blocks
    .map((block) => ({ block, wanted: block.height(room) }))
    .sort((a, b) => a.block.rank - b.block.rank || a.wanted - b.wanted);
  const few = room >= FEW * blocks.length ? FEW : 1;
  const shares = new Map<Block, number>();
  let left = room;
  for (const [index, { block }] of waiting.entries()) {
    const rest = waiting.slice(index);
    const peers = rest.filter((other) => other.block.rank === block.rank).length;
    const reserved = rest.slice(peers).reduce((sum, { wanted }) => sum + Math.min(wanted, few), 0);
    const share = Math.max(1, Math.floor((left - reserved) / peers));
    shares.set(block, share);
    left -= block.height(share);
  }
  return shares;
}
