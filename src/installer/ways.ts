import { type ByteString, quote, toByteString } from "../core/bytes.js";
import { type Assumption, type Gate, isSameGate } from "../sandbox/assumptions.js";

type Prompt = Gate & { kind: "prompt" };

/** A prompt within this many bytes of the last gate is likely to be what stopped the script. */
const NEARBY = 500;
/** It is a number, so that it gets through `test -eq` too. */
const UNEXPECTED = "987";
const MOST_WAYS = 4;
const AGREES = /^(?:y|accept|i |agree|ok)/i;
const REFUSES = /^(?:n|q|e|decline|cancel)/i;
const USUAL_PROCESSOR = /x86.64|amd64|lib64/i;
const OTHER_HOST = /darwin|mac|bsd|sun|win|musl|arm|aarch/i;
const USUAL_HOST = /x86.64|amd64|x64|linux/i;

/**
 * What to try at the gates of a path that stopped short, the likeliest first. That is mostly the last gate.
 * `mayInvent` allows an answer that the script does not look for, which must not become the name or the text of a file.
 */
export function waysThrough(gates: readonly Gate[], mayInvent: boolean): Assumption[] {
  const last = gates.at(-1)?.origin.offset ?? 0;
  // An answer holds at every test of it, where the outcome of one test holds only there.
  const first = gates
    .filter(
      (gate) => gate.kind === "prompt" && Math.abs(last - gate.origin.offset) < NEARBY && answersTo(gate).length > 0,
    )
    .slice(0, 1);
  const ordered = distinct([...first, ...gates.toReversed()]);
  return ordered.flatMap((gate) => waysAt(gate, mayInvent).map((way) => ({ gate, way })));
}

function waysAt(gate: Gate, mayInvent: boolean): Assumption["way"][] {
  switch (gate.kind) {
    case "prompt":
      return [...new Set([...answersTo(gate), "", mayInvent ? "yes" : ""])].slice(0, MOST_WAYS);
    case "test":
      return [!gate.held];
    case "run":
      return [true];
    case "case": {
      const rank = (index: number): number => Number(!USUAL_HOST.test(gate.patterns[index] ?? ""));
      return [...gate.patterns.keys()].sort((a, b) => rank(a) - rank(b)).slice(0, MOST_WAYS);
    }
  }
}

/** The words that the script has compared the answer with, those that agree first. A run then tests them. */
function answersTo({ expected }: Prompt): ByteString[] {
  const rank = (word: ByteString): number => (AGREES.test(word) ? 0 : REFUSES.test(word) ? 2 : 1);
  return [...expected].sort((a, b) => rank(a) - rank(b));
}

/**
 * An empty answer may never reach its comparison, as in `[ $a = y ]` or `${a:-n}`. So the prompts of which no agreeing
 * answer is known get one that no script expects, in a run that only shows what it is compared with.
 */
export function probesFor(gates: readonly Gate[]): Assumption[] {
  return distinct(gates)
    .filter((gate) => gate.kind === "prompt" && !AGREES.test(answersTo(gate)[0] ?? ""))
    .map((gate) => ({ gate, way: UNEXPECTED }));
}

/** Gives each prompt the words that were expected at its place in the run that met `seen`. */
export function learnAnswers(gates: readonly Gate[], seen: readonly Gate[]): void {
  for (const gate of gates.filter((one) => one.kind === "prompt")) {
    const words = seen.flatMap((other) =>
      other.kind === "prompt" && isSameGate(other, gate) ? [...other.expected] : [],
    );
    for (const word of words) gate.expected.add(word);
  }
}

function distinct(gates: readonly Gate[]): Gate[] {
  return gates.filter((gate, index) => gates.findIndex((other) => isSameGate(other, gate)) === index);
}

/** Whether a test asks for x86-64 Linux alone, and the way taken answers that this is one. */
export function affirmsUsualHost({ gate, way }: Assumption): boolean {
  const { part, offset } = gate.origin;
  const [test = ""] = toByteString(part.bytes, offset, offset + 200).split(/[\n;]/);
  return gate.kind === "test" && USUAL_PROCESSOR.test(test) && !OTHER_HOST.test(test) && way === !test.includes("!");
}

/** One sentence for the report. */
export function describe({ gate, way }: Assumption): string {
  const start = "To get to the payload,";
  switch (gate.kind) {
    case "prompt":
      return `${start} the answer here was taken to be ${way === "" ? "an empty line" : quote(String(way))}.`;
    case "case":
      return `${start} the host or the answer was taken to match ${quote(gate.patterns[Number(way)] ?? "")}.`;
    case "run":
      return `${start} ${quote(gate.command)} was taken to change nothing; it was not run.`;
    case "test": {
      const { part, offset } = gate.origin;
      const [test = ""] = toByteString(part.bytes, offset, offset + 120).split(/\s*(?:\n|;|\|\||&&)/);
      return `${start} the condition that begins ${quote(test)} was taken to ${way ? "hold" : "fail"}.`;
    }
  }
}
