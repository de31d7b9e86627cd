import type { ByteString } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import type { FoundPart } from "./find.js";
import { kindOf } from "./scan/line-kinds.js";
import { statementsOf } from "./scan/statements.js";

// A plain script need have no `#!` line and no here-document, so nothing marks where it begins: it is all of its text.

const BOURNE_SHEBANG = /^#[ \t]?!.{0,80}(?<![\w.-])(?:ba|da|a|k|mk|pdk|z)?sh(?![\w/-])/;
const SHELL_NAME = /\.(?:sh|bash|ksh)$/i;
const OTHER_NAME = /[^/]\.[^/]*$|(?:^|\/)(?:\w*makefile|dockerfile)[^/]*$/i;
/** Programs that are often run with bare words alone, which could otherwise be a scrap of prose. */
const WELL_KNOWN = new Set(
  `sudo doas su apt apt-get dnf yum apk pacman zypper brew snap pip pip3 npm npx yarn gem cargo go git make docker
  systemctl service reboot shutdown halt crontab useradd adduser userdel passwd chown kill killall mount umount source
  sh bash python python3 perl node ls pwd date uname whoami id hostname df du ps sleep sync true false clear env tar
  unzip ssh scp rsync function local declare readonly alias read shopt`.split(/\s+/),
);
const PROGRAM = /^[a-z_][\w.+-]*(?=$|[ \t;|&<>])/;
const SHELL_SIGN = /[ \t](?:--?[a-z]|\.{0,2}\/\w|~\/|["']|[|<>&]|\d>)|\$[\w{(@]|`/i;
const OPENS_COMMAND = /^(?:\.{0,2}\/\w|~\/|\. +\S|"?\$[\w{(]|\[\[? .* \]|\(\(?[ a-z]|! [a-z]|\w+\+?=\S)/;
/** C, make and their like, some of whose lines a shell would accept. */
const OTHER_LANGUAGE =
  /^#(?:include[ \t]*[<"]|define[ \t]|if(?:n?def)?[ \t]+\w+$|endif\b)|^\w+[ \t]+[:+?]?=|^\/\*|\);$/;
const MOST_LINES = 200;

/** Makes a script of each text that is one from its first line, though the search for archives found none there. */
export function withPlainScripts(parts: readonly FoundPart[], budget: Budget): FoundPart[] {
  return parts.map((part) => {
    const { evidence, text, start } = part;
    if (evidence.index > 0 || start === 0 || evidence.dialect !== "sh") return part;
    if (evidence.kind === "script")
      return tally(text.bytes.subarray(0, start), budget).isAllShell ? { ...part, start: 0 } : part;
    if (evidence.kind !== "prose" || !isShellText(part, budget)) return part;
    return { ...part, evidence: { ...evidence, kind: "script" }, start: 0 };
  });
}

/** Whether a file of a collection, of which nobody has said that it is a script, is one for a Bourne shell. */
export function isPlainScript(name: string, bytes: Buffer, budget: Budget): boolean {
  const first = bytes.toString("latin1", 0, 100).replace(/^\xef\xbb\xbf/, "");
  if (/^#[ \t]?!/.test(first)) return BOURNE_SHEBANG.test(first);
  if (bytes.subarray(0, 1024).includes(0)) return false;
  if (SHELL_NAME.test(name)) return true;
  if (OTHER_NAME.test(name)) return false;
  const { commands, foreign, unclear } = tally(bytes, budget);
  return commands > unclear && foreign * 10 < commands;
}

function isShellText({ text: { input, bytes } }: FoundPart, budget: Budget): boolean {
  if (isPlainScript(input, bytes, budget)) return bytes.length > 0;
  if (bytes.subarray(0, 1024).includes(0) || /^#[ \t]?!/.test(bytes.toString("latin1", 0, 3))) return false;
  const { commands, foreign } = tally(bytes, budget);
  return foreign < commands;
}

interface Tally {
  readonly commands: number;
  readonly foreign: number;
  readonly unclear: number;
  readonly isAllShell: boolean;
}

function tally(bytes: Buffer, budget: Budget): Tally {
  const counts = { commands: 0, foreign: 0, unclear: 0 };
  let seen = 0;
  for (const { line } of statementsOf(bytes, 0, bytes.length, budget)) {
    const kind = judge(line);
    if (kind) counts[kind]++;
    if (kind && ++seen === MOST_LINES) break;
  }
  return { ...counts, isAllShell: counts.commands > 0 && counts.foreign === 0 };
}

/** What a line is likely to be, where nothing says that it is in a script. */
export function judge(line: ByteString): "commands" | "foreign" | "unclear" | undefined {
  const text = line.trim();
  const kind = kindOf(line);
  if (kind === "command") return "commands";
  if (OTHER_LANGUAGE.test(text) && !text.includes("$(")) return "foreign";
  if (kind === "blank" || kind === "comment" || kind === "banner") return undefined;
  const program = PROGRAM.exec(text)?.[0];
  const isSentence = kind !== "unclear" && !SHELL_SIGN.test(text);
  if (OPENS_COMMAND.test(text)) return "commands";
  if (
    program &&
    (WELL_KNOWN.has(program) ? !(isSentence && /[.,]$/.test(text)) : SHELL_SIGN.test(text) && kind === "unclear")
  ) {
    return "commands";
  }
  return kind === "unclear" ? "unclear" : "foreign";
}

/** A DCL procedure that fills its file. */
export function isPlainProcedure(name: string, bytes: Buffer): boolean {
  return /\.(?:com|dcl)(?:;\d+)?$/i.test(name) && /^\s*\$[ \t]*[!@a-z]/i.test(bytes.toString("latin1", 0, 100));
}
