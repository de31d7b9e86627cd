import { type Finding, finding } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import { type FoundPart, findPartsIn } from "./find.js";
import { groupParts } from "./group.js";
import { missingParts } from "./notes.js";
import { countLines, type Text } from "./text.js";

/** Replaces the pieces of each `message/partial` message, and of each encoded file, with the parts of the whole. */
export async function joinFragments(
  found: readonly FoundPart[],
  budget: Budget,
  depth = 0,
): Promise<readonly FoundPart[]> {
  const fragments = found.filter(({ evidence }) => evidence.kind === "fragment");
  if (fragments.length === 0) {
    if (!found.some(({ text }) => text.encoded)) return found;
    return (await import("./encoded/pieces.js")).joinPieces(found, budget);
  }
  budget.check("layers", depth);
  const parts = found.filter(({ evidence }) => evidence.kind !== "fragment");
  for (const group of groupParts(fragments.map(({ evidence }) => evidence))) {
    const runs: FoundPart[][] = [];
    const notes: Finding[] = missingParts(group, fragments);
    for (const [index, { number = 1, copies }] of group.slots.entries()) {
      const [piece, ...others] = copies.map((position) => fragments[position]) as [FoundPart, ...FoundPart[]];
      if (others.some((other) => !other.text.bytes.equals(piece.text.bytes))) {
        const message = `Copies of piece ${number} of the message differ; this one was used.`;
        notes.push(finding("conflicting-part", message, { input: piece.text.input }));
      }
      // Text is never joined across a gap, which would give a member with a hole that nothing shows.
      if (group.slots[index - 1]?.number === number - 1) runs.at(-1)?.push(piece);
      else runs.push([piece]);
    }
    for (const run of runs) {
      const asides = run.flatMap((piece) => piece.asides);
      for (const part of await findPartsIn(concatenate(run, budget), budget)) {
        parts.push({ ...part, findings: [...part.findings, ...notes], asides: [...part.asides, ...asides.splice(0)] });
      }
    }
  }
  return joinFragments(parts, budget, depth + 1);
}

/** The whole goes by the name of the first piece's input. A line of another input becomes that piece's first. */
function concatenate(run: readonly FoundPart[], budget: Budget): Text {
  const texts = run.map(({ text }) => text);
  const { fragment: _, ...first } = texts[0] as Text;
  budget.produce(texts.reduce((sum, { bytes }) => sum + bytes.length, 0));
  const lengths = texts.map(({ bytes }) => countLines(bytes));
  const userLine = (line: number): number => {
    let index = 0;
    let rest = line;
    while (index < texts.length - 1 && rest > (lengths[index] as number)) rest -= lengths[index++] as number;
    const text = texts[index] as Text;
    return text.input === first.input ? text.userLine(rest) : first.userLine(1);
  };
  const fromLines = texts.find((text) => text.fromLines)?.fromLines;
  return { ...first, fromLines, bytes: Buffer.concat(texts.map(({ bytes }) => bytes)), userLine };
}
