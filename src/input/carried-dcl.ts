import { type ByteString, toByteString } from "../core/bytes.js";
import { LINES_PER_MEMBER } from "./carried.js";
import type { FoundPart } from "./find.js";

const WINDOW = 2 ** 20;
/** A generator names itself so in a remark. The generator's own source has these words only in strings. */
const BANNER = /^\$[ \t]*!.*(?:(?:created by|Using:) VMS_SHARE?\b|VPACK Version)/im;
const LABEL = /^\$[ \t]*(?:[\w$]+:(?!=)[ \t]*)?/;
const WRITER = /^(?:crea(?:te?)?(?:\/(?!dir)\S+)*|copy?(?:\/\S+)*[ \t]+sys\$input\S*)[ \t]+([^\s/]+)/i;
const OPENER = /^open\S*\/write\S*[ \t]+([\w$]+):?[ \t]+([^\s/]+)/i;
const PRINTER = /^write[ \t]+([\w$]+)[ \t]+"(?:[^"']|""|'(?!'))*"[ \t]*$/i;
const DECK = /^deck[ \t]*(?:\/[ \t]*d\w*[ \t]*[=:][ \t]*"?([^"]+))?/i;
const USES_FILE = /^(?:@|dele\S*[ \t]+|submit\S*[ \t]+)[ \t]*([^\s/;.]+)/i;
/** What any archive does around its members. */
const HOUSEKEEPING = /^(?:!|$|exit\b|eod|set[ \t]+(?:no)?(?:ver|on|def)|write[ \t]+sys\$|crea\w*\/dir)/i;
/** The terminal, the null device or a scratch folder. */
const NO_MEMBER = /^(?:sys\$(?:output|error|command|scratch)|tt:|nl(?:a0)?:)/i;
const WEIGHT_OF_PRINTING = 1 / 4;

/** A procedure may print its usage, or write a file for its own use. An archive does little but write files. */
export function isDclArchive({ evidence, text, start }: FoundPart): boolean {
  if (evidence.own || evidence.outline.length > 0) return true;
  const procedure = toByteString(text.bytes, start, start + WINDOW);
  if (BANNER.test(procedure)) return true;
  const { packed, otherBytes, otherLines, isTextKept } = weigh(procedure.split("\n"));
  return packed > otherBytes || (isTextKept && otherLines <= LINES_PER_MEMBER);
}

/** True of a procedure that neither names a file to write nor holds the text of one. */
export function holdsNoFile({ text, start }: FoundPart): boolean {
  return !weigh(toByteString(text.bytes, start, start + WINDOW).split("\n")).writes;
}

interface Weights {
  readonly packed: number;
  readonly otherBytes: number;
  readonly otherLines: number;
  readonly writes: boolean;
  /** Whether lines of data go to a file that stays. */
  readonly isTextKept: boolean;
}

function weigh(lines: readonly ByteString[]): Weights {
  let writes = false;
  let otherLines = 0;
  const filled = new Set<ByteString>();
  const files = new Map<ByteString, number>();
  const channels = new Map<ByteString, ByteString>();
  const add = (name: ByteString, bytes: number): void => {
    if (NO_MEMBER.test(name)) return;
    writes = true;
    files.set(stemOf(name), (files.get(stemOf(name)) ?? 0) + bytes);
  };
  let otherBytes = 0;
  let target: ByteString | undefined;
  let closer: ByteString | undefined;
  for (const line of lines) {
    if (closer === undefined ? line[0] !== "$" : !closes(line, closer)) {
      if (target) add(target, line.length + 1);
      if (target) filled.add(stemOf(target));
      continue;
    }
    const command = closer === undefined ? line.replace(LABEL, "") : "";
    const deck = DECK.exec(command);
    closer = deck ? (deck[1] ?? "") : undefined;
    if (deck) continue;
    target = WRITER.exec(command)?.[1];
    const [, channel, opened] = OPENER.exec(command) ?? [];
    const printed = channels.get(PRINTER.exec(command)?.[1]?.toUpperCase() ?? "");
    const made = target ?? opened;
    // A name that is worked out when the procedure runs counts only for the text that follows it.
    if (made !== undefined) {
      if (made.includes("'")) continue;
      add(made, 1);
      if (channel) channels.set(channel.toUpperCase(), made);
    } else if (printed) add(printed, line.length * WEIGHT_OF_PRINTING);
    else if (!HOUSEKEEPING.test(command)) {
      otherBytes += line.length;
      otherLines++;
    }
    // If it runs or deletes its only file, that was made for its own use.
    const used = stemOf(USES_FILE.exec(command)?.[1] ?? "");
    if (files.size === 1) files.delete(used);
  }
  const packed = [...files.values()].reduce((sum, bytes) => sum + bytes, 0);
  return { packed, otherBytes, otherLines, writes, isTextKept: [...filled].some((name) => files.has(name)) };
}

function closes(line: ByteString, closer: ByteString): boolean {
  return closer ? line.toUpperCase().startsWith(closer.toUpperCase()) : /^\$\s*EOD/i.test(line);
}

function stemOf(name: ByteString): ByteString {
  return name.replace(/[.;].*/, "").toUpperCase();
}
