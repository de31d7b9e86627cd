import { type ByteString, toByteString, toBytes } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import { isPlainName, parseSpec, pathOf, resolveName, WORKING_FOLDER } from "./names.js";
import { layOut } from "./records.js";
import { decodeByTrial } from "./share/decode.js";
import { CANDIDATES, type Dialect, dialectOf } from "./share/dialect.js";
import { listedMembers } from "./share/fragments.js";
import { restoreLines } from "./share/restore-lines.js";

export interface SalvagedMember {
  /** Relative, and never above the destination. */
  readonly path: ByteString;
  readonly content: Buffer;
  /** False if its beginning or its end is in another part. */
  readonly complete: boolean;
}

interface Block {
  readonly name: ByteString | undefined;
  readonly content: Buffer;
  readonly complete: boolean;
}

/** The commands and markers around a member's lines. A command that is a member's own text follows an X instead. */
const BOUNDARY = new RegExp(
  `(?<=^| )(?:${[
    String.raw`\$ ?file_is ?= ?"(?<before>[^" ]{1,255})"`,
    String.raw`(?<opens>\$ ?create(?:/\w{1,9})? 'f'|\$ ?copy sys\$input \S{1,40}dummy)`,
    String.raw`(?<closes>\$ ?gosub (?:unpack|convert)_file|\$ ?call unpack (?:- )?(?<after>\S{1,255}))`,
    String.raw`(?<resumes>[-+]{7,20} (?:start|beginning) of part \d{1,6} [-+]{7,20})`,
    String.raw`[-+]{7,20} end of part \d|\$ ?goto part\d`,
  ].join("|")})`,
  "gi",
);
const PLAIN_OPENER = /(?<=^| )\$ ?create (?<name>[^\s'/]{1,255})(?: \$ ?deck\/dollars="(?<closer>[^"]{1,80})")?/gi;

/** Recovers approximate members from a copy in which every run of white space has become one blank. */
export function salvageDcl(text: Buffer, budget: Budget): SalvagedMember[] {
  budget.scan(16 * text.length);
  const flat = toByteString(text).replaceAll("\n", " ");
  const shared = shareBlocks(flat, budget);
  const listed = listedMembers(flat.slice(0, 1 << 16).split(/ ?\$ ?!/));
  const taken = new Set<ByteString>();
  return (shared.length > 0 ? shared : plainBlocks(flat, budget)).map(({ name, content, complete }, index) => {
    budget.check("files", index + 1);
    const wanted = safePath(name ?? listed[index]) ?? `UNNAMED_${index + 1}.TXT`;
    const path = taken.has(wanted) ? `${wanted};${index + 1}` : wanted;
    taken.add(path);
    return { path, content, complete };
  });
}

function shareBlocks(flat: ByteString, budget: Budget): Block[] {
  const own = dialectOf(flat.slice(0, 1 << 16).split(/ \$ ?start:/i, 1)[0] ?? "");
  const joins = own?.joins ?? (/ \$ ?gosub \w{1,9}_file|\+ beginning of part/i.test(flat) ? "next" : "previous");
  // The copy has lost the blanks by which a strict dialect would find faults.
  const dialects: readonly Dialect[] = own ? [{ ...own, blanks: "trimmed" }] : CANDIDATES[joins];
  const blocks: Block[] = [];
  let name: ByteString | undefined;
  let open: { start: number; whole: boolean } | undefined;
  const close = (end: number, closed: boolean) => {
    if (!open) return;
    const lines = toBytes(restoreLines(flat.slice(open.start, end), joins));
    const { records } = decodeByTrial([{ bytes: lines }], dialects, undefined, budget);
    const complete = open.whole && closed;
    if (complete || lines.length > 0) blocks.push({ name, content: layOut(records, "text"), complete });
    open = name = undefined;
  };
  for (const { 0: boundary, index, groups = {} } of flat.matchAll(BOUNDARY)) {
    budget.step();
    name = groups.after ?? name;
    close(index, groups.closes !== undefined);
    name = groups.before ?? (groups.closes ? undefined : name);
    if (groups.opens || groups.resumes) open = { start: index + boundary.length, whole: !groups.resumes };
  }
  close(flat.length, false);
  return blocks;
}

/** Without prefixes no line break can be restored, so each member is one line. */
function plainBlocks(flat: ByteString, budget: Budget): Block[] {
  const blocks: Block[] = [];
  const opener = new RegExp(PLAIN_OPENER);
  const command = / \$[ !]/g;
  for (let match = opener.exec(flat); match; match = opener.exec(flat)) {
    budget.step();
    const { name, closer } = match.groups ?? {};
    command.lastIndex = opener.lastIndex;
    const found = closer ? flat.indexOf(closer, opener.lastIndex) : (command.exec(flat)?.index ?? -1);
    const end = found < 0 ? flat.length : found;
    blocks.push({ name, content: toBytes(`${flat.slice(opener.lastIndex, end).trim()}\n`), complete: found >= 0 });
    opener.lastIndex = end;
  }
  return blocks;
}

/** Nothing here is audited, so a name that leads elsewhere keeps only its last part. */
function safePath(text: ByteString | undefined): ByteString | undefined {
  const name = resolveName(parseSpec(text ?? ""), WORKING_FOLDER);
  const local = name.folder.outside ? { ...name, folder: WORKING_FOLDER } : name;
  return isPlainName(local) ? pathOf(local) : undefined;
}
