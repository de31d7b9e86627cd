import type { ByteString } from "../../../core/bytes.js";
import type { Node } from "../../../sandbox/nodes.js";
import { Unsupported } from "../../call.js";

export type ModeChange = (node: Pick<Node, "mode" | "type">) => number;

const WHO: Readonly<Record<string, number>> = { u: 0o4700, g: 0o2070, o: 0o1007, a: 0o7777 };
const PERMISSION: Readonly<Record<string, number>> = { r: 0o444, w: 0o222, x: 0o111, s: 0o6000, t: 0o1000 };
const COPY_SHIFT: Readonly<Record<string, number>> = { u: 6, g: 3, o: 0 };
/** A mode is applied to every operand, so its length must be bounded. */
const LONGEST_MODE = 100;

/** Reads an octal or symbolic mode. Gives nothing if it is invalid. */
export function parseMode(text: ByteString, umask: number): ModeChange | undefined {
  if (text.length > LONGEST_MODE) throw new Unsupported("so long a mode");
  // Old archives pass a whole st_mode, such as 100644, and old programs took its low bits.
  if (/^[0-7]+$/.test(text)) return () => Number.parseInt(text.slice(-4), 8);
  const changes: ModeChange[] = [];
  for (const clause of text.split(",")) {
    const match = /^([ugoa]*)((?:[-+=](?:[ugo]|[rwxXst]*))+)$/.exec(clause);
    if (!match) return undefined;
    const who = bitsOf(match[1] as string, WHO);
    for (const action of (match[2] as string).split(/(?=[-+=])/)) changes.push(symbolicChange(who, action, umask));
  }
  return ({ mode, type }) => changes.reduce((current, change) => change({ mode: current, type }), mode);
}

function symbolicChange(who: number, action: string, umask: number): ModeChange {
  const letters = action.slice(1);
  const shift = COPY_SHIFT[letters];
  return ({ mode, type }) => {
    let bits = shift === undefined ? bitsOf(letters, PERMISSION) : ((mode >> shift) & 7) * 0o111;
    if (letters.includes("X") && (type === "directory" || mode & 0o111)) bits |= 0o111;
    bits &= who || ~umask;
    if (action[0] === "-") return mode & ~bits;
    return (action[0] === "=" ? mode & ~(who || 0o7777) : mode) | bits;
  };
}

function bitsOf(letters: string, table: Readonly<Record<string, number>>): number {
  return [...letters].reduce((bits, letter) => bits | (table[letter] ?? 0), 0);
}

/** As `ls -l` shows it. */
export function modeText({ type, mode }: Node): string {
  const triples = [6, 3, 0].map((shift) => {
    const bits = mode >> shift;
    const special = mode & (0o1000 << (shift / 3));
    const execute = special ? (shift ? "Ss" : "Tt") : "-x";
    return (bits & 4 ? "r" : "-") + (bits & 2 ? "w" : "-") + execute[bits & 1];
  });
  return { file: "-", directory: "d", symlink: "l", special: "c" }[type] + triples.join("");
}
