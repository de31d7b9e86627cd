import type { ByteString } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import type { CheckKind } from "../core/members.js";

/** A size or checksum that a simulated program took of some bytes. */
export interface Measure {
  readonly kind: CheckKind;
  /** As printed: decimal, or lower-case hex. */
  readonly value: string;
  /** What the same program prints on other systems, such as the System V `sum`. */
  readonly alternatives: readonly string[];
  readonly content: Content;
  /** The file that held exactly this content; empty if none did. */
  readonly path: ByteString;
}

/** A tree, so that joining two sets costs nothing however often a loop does it. */
export type Measures = Measure | readonly [Measures, Measures];

/** Why a value could not be worked out. A finding makes a sentence of the two. */
export interface Unknown {
  /** What the value comes from, in the archive's own words: a program, a file, an expansion. */
  readonly subject: ByteString;
  /** A clause that can stand alone, such as "that program is not simulated". */
  readonly reason: string;
}

/** What is known about where a value came from. Marks follow it through words, variables, pipes and files. */
export interface Marks {
  /** The value could not be worked out. A file with this mark is withheld. */
  readonly unknown?: Unknown | undefined;
  readonly damage?: "failed" | "incomplete" | undefined;
  /** A real host might give another value. */
  readonly hostDependent?: boolean | undefined;
  /** A typed answer, an argument or the user's name, which may differ from run to run. */
  readonly choiceDependent?: boolean | undefined;
  /** It holds what the fake host made up, such as `$HOME`. Where it leads is known, but a member that holds it is noted. */
  readonly madeUp?: boolean | undefined;
  /** The value came from a file name pattern, so a real folder might give more names. */
  readonly glob?: boolean | undefined;
  /** It stands for any number of words, or for none. */
  readonly isAnyNumber?: boolean | undefined;
  /** The mishap that gave the value, in words that follow "if". */
  readonly mishap?: string | undefined;
  /** The script decoded it, so a reader of the script does not see it. */
  readonly isDecoded?: boolean | undefined;
  /** It is the digest of what this URL gave. */
  readonly digestOf?: ByteString | undefined;
  /** In the analysis: the URL that the value was downloaded from, or the script whose payload it is part of. */
  readonly comesFrom?: ByteString | undefined;
  readonly measures?: Measures | undefined;
  /** It comes from an answer to a prompt. The words that the script compares it with are added here. */
  readonly expected?: Set<ByteString> | undefined;
}

export interface MarkedText {
  readonly text: ByteString;
  readonly marks?: Marks | undefined;
}

export const CHOICE_DEPENDENT: Marks = { choiceDependent: true };
export const MADE_UP: Marks = { madeUp: true };
export const HOST_DEPENDENT: Marks = { hostDependent: true };

export function unknownFrom(subject: ByteString, reason: string): Marks {
  return { unknown: { subject, reason } };
}

/** Whether a real run could have a value here that the simulation never saw. */
export function isDoubtful(marks: Marks | undefined): boolean {
  return Boolean(marks?.hostDependent || marks?.unknown);
}

export function mergeMarks(a: Marks | undefined, b: Marks | undefined): Marks | undefined {
  if (!a || a === b) return b;
  if (!b) return a;
  return {
    unknown: a.unknown ?? b.unknown,
    damage: a.damage === "incomplete" ? a.damage : (b.damage ?? a.damage),
    hostDependent: a.hostDependent || b.hostDependent,
    choiceDependent: a.choiceDependent || b.choiceDependent,
    madeUp: a.madeUp || b.madeUp,
    comesFrom: a.comesFrom ?? b.comesFrom,
    isAnyNumber: a.isAnyNumber || b.isAnyNumber,
    mishap: a.mishap ?? b.mishap,
    isDecoded: a.isDecoded || b.isDecoded,
    digestOf: a.digestOf ?? b.digestOf,
    expected: a.expected ?? b.expected,
    glob: a.glob || b.glob,
    measures:
      a.measures && b.measures && a.measures !== b.measures ? [a.measures, b.measures] : (a.measures ?? b.measures),
  };
}

/** Each measure once, oldest first. */
export function listMeasures(measures: Measures): Measure[] {
  const found: Measure[] = [];
  const seen = new Set<Measures>();
  const pending = [measures];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (seen.has(next)) continue;
    seen.add(next);
    if ("kind" in next) found.push(next);
    else pending.push(next[1], next[0]);
  }
  return found;
}
