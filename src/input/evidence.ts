import type { Dialect } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import type { PostingLabels, ScriptLabels } from "./labels.js";

/** What grouping needs to know of a part. It is small and plain, so a whole collection's can be kept and cloned. */
export interface Evidence extends PostingLabels, ScriptLabels {
  readonly input: string;
  /** The part's place among those of its input. */
  readonly index: number;
  /**
   * `flat`: an archive whose white space was collapsed. `fragment`: a piece of a `message/partial` message.
   * `prose`: no archive, though it may be a numbered part of one.
   */
  readonly kind: "script" | "flat" | "fragment" | "prose";
  readonly dialect: Dialect;
  /** The commands that write the first few members, without white space. Copies of one part agree in them. */
  readonly outline: readonly ByteString[];
}

const OUTLINE_LENGTH = 3;

/** Where a part with no number would stand: as its file's name says, or else first, before there was a second. */
export function presumedNumber({ posted, own, input }: Evidence): number {
  const named = /part[-_. ]?(\d{1,4})\D{0,12}$|\b(\d{1,4})[-_]of[-_]\d+$/i.exec(input.slice(-64));
  return (posted ?? own)?.number ?? Number(named?.[1] ?? named?.[2] ?? 1);
}

export function outlineOf(commands: readonly ByteString[]): ByteString[] {
  return commands.slice(0, OUTLINE_LENGTH).map((command) => command.replace(/\s+/g, ""));
}

/** True if two parts write the same first members, as far as the shorter one goes. */
export function sameOutline(a: Evidence, b: Evidence): boolean {
  return a.outline.every((command, index) => (b.outline[index] ?? command) === command);
}
