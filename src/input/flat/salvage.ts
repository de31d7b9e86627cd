import { type ByteString, toByteString, toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { unquote } from "../scan/shell-lexer.js";
import { FLAT_WRITER, WORD } from "./detect.js";

export interface Salvaged {
  /** As the archive gives it, under the folder that it had entered. It has not been checked. */
  readonly path: ByteString;
  readonly content: Buffer;
  /** True if this is more of a member that came before. */
  readonly appends?: boolean;
  readonly executable?: boolean;
  readonly declaredSize?: number | undefined;
  /** False if the copy begins or ends inside this member. */
  readonly complete: boolean;
}

const TARGET = new RegExp(`(>>?) ?(${WORD})`);
const TRAILING = new RegExp(`^(?: ?>>? ?(?:${WORD}))?(?: ?&&)?`);
const CHANGE_FOLDER = new RegExp(`(?<=^|[ ;])(?:cd|chdir) (${WORD})`, "g");
const SIZE = /\((\d+) characters\)|\btest (\d+) -ne\b/;

/** Reads the members out of a shell archive that is all on one line. Nothing here is interpreted. */
export function salvageShell(flat: Buffer, budget: Budget): Salvaged[] {
  const line = `${toByteString(flat)} `;
  const members: Salvaged[] = [];
  const writers = new RegExp(FLAT_WRITER);
  const folders: ByteString[] = [];
  let done = Math.max(line.search(/#! ?\/bin\/sh|[#:] '?This is a shell archive/), 0);
  budget.scan(line.length * 8);
  for (let writer = writers.exec(line); writer; writer = writers.exec(line)) {
    const before = line.slice(Math.min(done, writer.index), writer.index);
    const trailing = TRAILING.exec(line.slice(writers.lastIndex, writers.lastIndex + 250))?.[0] ?? "";
    const from = writers.lastIndex + trailing.length;
    const closing = ` ${unquote(writer[2] as string)} `;
    const to = line.indexOf(closing, from);
    done = writers.lastIndex = to < 0 ? line.length : to + closing.length - 1;
    enter(folders, before);
    budget.check("nameLength", folders.length);
    const script = writer[1] as string;
    const [, operator, word] = TARGET.exec(script.replace(/'s[^']*'|"s\W[^"]*"/, "") + trailing) ?? [];
    if (word === undefined) continue;
    const name = unquote(word);
    const path = name.startsWith("/") ? name : [...folders, name].join("/");
    budget.check("nameLength", path.length);
    const after = line.slice(done, done + 400).split("<<", 1)[0] as string;
    members.push({
      path,
      content: toBytes(restoreLines(line.slice(from, to < 0 ? undefined : to), script)),
      appends: operator === ">>",
      executable: /^(?: \S+){0,24}? chmod (?:\S*[+=]r?w?x|0?[1357]\d\d )/.test(after),
      declaredSize: declaredSize(before.slice(-400), after),
      complete: to >= 0,
    });
  }
  return members;
}

function enter(entered: ByteString[], commands: ByteString): void {
  for (const [, word = ""] of commands.matchAll(CHANGE_FOLDER)) {
    const folder = unquote(word);
    if (folder.startsWith("/")) entered.length = 0;
    if (folder === ".." && entered.length > 0) entered.pop();
    else entered.push(folder);
  }
}

/** A generator states the size either as it announces a member, or in a test after it. */
function declaredSize(before: ByteString, after: ByteString): number | undefined {
  const digits = SIZE.exec(before.slice(Math.max(before.lastIndexOf("extracting"), 0)))?.[1] ?? SIZE.exec(after)?.[2];
  return digits === undefined ? undefined : Number(digits);
}

/** Where `sed` strips a prefix from every line, a blank before that prefix was most likely a line break. */
function restoreLines(body: ByteString, script: ByteString): ByteString {
  const stripped = /s(\W)\^?(.{1,8}?)\1\1/.exec(script)?.[2]?.replaceAll("\\", "").trim();
  const prefix = stripped === "." ? body[1] : stripped;
  if (body === "") return "";
  if (!prefix || !body.startsWith(` ${prefix}`)) return `${body.trim()}\n`;
  const lines = body.slice(prefix.length + 1).split(` ${prefix}`);
  return `${lines.join("\n").trimEnd()}\n`;
}
