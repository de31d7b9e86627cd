import type { Dialect } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import type { Encoding } from "./encoded/form.js";
import type { PostingLabels, ScriptLabels } from "./labels.js";

/** What grouping needs to know of a part. It is small and plain, so a whole collection's can be kept and cloned. */
export interface Evidence extends PostingLabels, ScriptLabels {
  readonly input: string;
  /** The part's place among those of its input. */
  readonly index: number;
  /**
   * `flat`: an archive whose white space was collapsed. `fragment`: a piece of a `message/partial` message.
   * `encoded`: the lines of an encoded file, with no script. `prose`: no archive, though it may be a numbered part of one.
   */
  readonly kind: "script" | "flat" | "fragment" | "encoded" | "prose";
  /** Of encoded lines: whether they have their file's opening line, and its closing one. */
  readonly encoded?: { readonly begins: boolean; readonly ends: boolean } | undefined;
  /** Of encoded lines, also once they are joined. */
  readonly encoding?: Encoding | undefined;
  readonly dialect: Dialect;
  /** A hash of each command that writes one of the first members. Copies of one part agree in them. */
  readonly outline: readonly number[];
}

const OUTLINE_LENGTH = 16;

/** Where a part with no number would stand: as its file's name says, or else first, before there was a second. */
export function presumedNumber({ posted, own, input }: Evidence): number {
  const named = /part[-_. ]?(\d{1,4})\D{0,12}$|\b(\d{1,4})[-_]of[-_]\d+$/i.exec(input.slice(-64));
  return (posted ?? own)?.number ?? Number(named?.[1] ?? named?.[2] ?? 1);
}

/** White space is left out, since transport changes it. */
export function outlineOf(commands: readonly ByteString[]): number[] {
  return commands.slice(0, OUTLINE_LENGTH).map((command) => {
    let hash = 0;
    for (let at = 0; at < command.length; at++) {
      const code = command.charCodeAt(at);
      if (code > 0x20) hash = (Math.imul(hash, 31) + code) | 0;
    }
    return hash;
  });
}

/** True if two parts write the same first members, as far as the shorter one goes. */
export function sameOutline(a: Evidence, b: Evidence): boolean {
  return a.outline.every((command, index) => (b.outline[index] ?? command) === command);
}
