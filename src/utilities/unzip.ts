import type { Entry } from "../codecs/entries.js";
import { readZip, type ZipEntry, type ZipListing } from "../codecs/zip/read.js";
import { type ByteString, quote } from "../core/bytes.js";
import { FileError, type Node } from "../sandbox/nodes.js";
import { unpackEntries } from "../sandbox/unpack-entries.js";
import { type Call, Unsupported } from "./call.js";
import {
  listedTime,
  noteFaults,
  noteNoArchive,
  noteOpened,
  patternOf,
  printEntry,
} from "./support/archives/archiver.js";
import { NotReadable } from "./support/archives/decompressor.js";
import { declareOptions, type Options } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: ["-d=", "-x", "-o", "-n", "-u", "-j", "-C", "-q", "-l", "-t", "-p", "-Z", "-1"],
  noEffect: {
    "-X": "Owners are never kept.",
    "-K": "A member keeps the mode that the archive gives it, and the policy decides what is written.",
    "-b": "Text is never converted unless that is asked for.",
  },
});

const STATUS = { warning: 1, damaged: 2, noArchive: 9, noMatch: 11 };

/** Info-ZIP's unzip. */
export async function run(call: Call): Promise<number> {
  const options = OPTIONS.parse(call.args);
  if (options.has("Z") !== options.has("1")) throw new Unsupported("zipinfo without -1");
  const path = findArchive(call, options.operands[0] ?? "");
  try {
    const content = call.content(path);
    const listing = await call.sandbox.payloads.once(content, "unzip", () => readZip(content, call.budget));
    if (!listing) {
      if (!call.marks?.unknown) noteNoArchive(call, "a zip");
      return call.fail(`cannot find zipfile directory in ${path}`, STATUS.noArchive);
    }
    const { entries, absent, picks } = select(call, options, listing.entries);
    const use = options.has("l", "t", "Z") ? "lists" : options.has("p") ? "prints" : "unpacks";
    noteOpened(call, content, listing, use, !picks);
    const status = act(call, options, path, { ...listing, entries }, absent);
    for (const name of absent) call.fail(`filename not matched:  ${name}`);
    // A listing succeeds if any of the names matches.
    const lacks = options.has("l") ? picks && entries.length === 0 : absent.length > 0;
    const hasOddity = listing.base !== 0 || entries.some(({ name, header }) => hasBackslashes(name, header.storedName));
    return lacks ? STATUS.noMatch : status || (hasOddity ? STATUS.warning : 0);
  } catch (error) {
    if (error instanceof FileError) return call.fail(error.message, STATUS.noArchive);
    throw error;
  }
}

function hasBackslashes(name: ByteString, storedName: ByteString): boolean {
  return storedName.includes("\\") && !name.includes("\\");
}

/** It takes a pattern, and a name without its suffix. */
function findArchive(call: Call, name: ByteString): ByteString {
  if (call.files.stat(name)?.type === "file") return name;
  if (/[*?]/.test(name) && !call.marks) throw new Unsupported("a pattern for the archive's name");
  return [`${name}.zip`, `${name}.ZIP`].find((one) => call.files.stat(one)) ?? name;
}

/** The names after `-x` are those to leave out. */
function select(call: Call, options: Options, all: readonly ZipEntry[]) {
  const fold = (text: ByteString): ByteString => (options.has("C") ? text.toLowerCase() : text);
  const boundary = options.given.find(({ key }) => key === "x")?.index ?? Infinity;
  const [, ...patterns] = options.operands.map((text, at) => {
    return { text, test: patternOf(call, fold(text)), excludes: (options.operandIndexes[at] as number) > boundary };
  });
  const wanted = patterns.filter(({ excludes }) => !excludes);
  const unmatched = new Set(wanted);
  const entries = all.filter(({ name }) => {
    const match = wanted.find(({ test }) => test(fold(name)));
    if (match) unmatched.delete(match);
    return (match || wanted.length === 0) && !patterns.some(({ test, excludes }) => excludes && test(fold(name)));
  });
  return {
    entries,
    absent: [...unmatched].map(({ text }) => text),
    picks: wanted.length > 0 && entries.length < all.length,
  };
}

function act(
  call: Call,
  options: Options,
  path: ByteString,
  listing: ZipListing,
  absent: readonly ByteString[],
): number {
  const { entries } = listing;
  const quiet = options.has("p", "Z") ? 2 : options.values("q").length;
  if (quiet === 0) call.print(`Archive:  ${path}\n`);
  if (options.has("Z")) call.print(entries.map(({ name }) => `${name}\n`).join(""));
  else if (options.has("l")) call.print(table(entries, quiet));
  else if (options.has("p")) for (const entry of entries) printEntry(call, entry);
  else if (!options.has("t")) return extract(call, options, listing, quiet);
  const isWhole = noteFaults(call, options.has("l", "Z") ? { ...listing, entries: [] } : listing);
  if (options.has("t")) {
    const unread = entries.find(({ unreadable }) => unreadable)?.unreadable;
    if (unread) throw new NotReadable(unread);
    for (const { name } of quiet === 0 ? entries : []) call.print(`    testing: ${name.padEnd(22)}   OK\n`);
    for (const name of absent) call.print(`caution: filename not matched:  ${name}\n`);
    const what =
      options.operands.length > 1 ? `${path} for the ${counted(entries)} tested` : `compressed data of ${path}`;
    if (!isWhole || absent.length > 0) call.print(`At least one error was detected in ${path}.\n`);
    else if (quiet < 2) call.print(`No errors detected in ${what}.\n`);
  }
  return isWhole ? 0 : STATUS.damaged;
}

function counted({ length }: readonly ZipEntry[]): string {
  return `${length} file${length === 1 ? "" : "s"}`;
}

function table(entries: readonly ZipEntry[], quiet: number): ByteString {
  const column = (size: number): string => `${size}`.padStart(9);
  const rows = entries.map(({ header, name, mtime }) => `${column(header.size)}  ${listedTime(mtime)}   ${name}\n`);
  if (quiet > 1) return rows.join("");
  const total = column(entries.reduce((sum, { header }) => sum + header.size, 0));
  const gap = " ".repeat(21);
  const head = "  Length      Date    Time    Name\n---------  ---------- -----   ----\n";
  return `${head}${rows.join("")}---------${gap}-------\n${total}${gap}${counted(entries)}\n`;
}

function extract(call: Call, options: Options, listing: ZipListing, quiet: number): number {
  const { files, sandbox } = call;
  const folder = options.value("d") ?? ".";
  const prefix = options.has("d") ? folder.replace(/\/?$/, "/") : "";
  let status = 0;
  files.mkdir(folder, true);
  const withoutFolder = (entry: ZipEntry): ZipEntry => ({
    ...entry,
    name: entry.name.slice(entry.name.lastIndexOf("/") + 1),
  });
  const entries = options.has("j")
    ? listing.entries.filter(({ type }) => type !== "directory").map(withoutFolder)
    : listing.entries;
  const skipped = new Set<Entry>();
  const replaces = (entry: Entry, old: Node): boolean => {
    const isNewer = (old.mtime ?? Infinity) < (entry.mtime ?? 0);
    const isWanted = !options.has("n") && entry.type !== "directory" && (isNewer || !options.has("u"));
    if (isWanted && (options.has("o") || !old.origin)) return true;
    skipped.add(entry);
    if (!isWanted) return false;
    // The real unzip asks whether to replace the file, and takes the end of its input for "none".
    sandbox.journal.note("command-failed", `unzip will not replace ${quote(prefix + entry.name)} without -o.`);
    status = STATUS.warning;
    return false;
  };
  const isDone = unpackEntries(sandbox, { ...listing, entries }, { folder, marks: call.marks, replaces });
  const made = entries.filter((entry) => !skipped.has(entry));
  if (quiet === 0) call.print(progress(made, prefix));
  return isDone ? status : STATUS.damaged;
}

function progress(entries: readonly ZipEntry[], prefix: ByteString): ByteString {
  const padded = (name: ByteString): ByteString => (prefix + name).padEnd(22);
  const lines = entries.map(({ name, type, target, header }) => {
    if (type === "directory") return `   creating: ${prefix}${name}\n`;
    if (type === "symlink") return `    linking: ${padded(name)}  -> ${target} \n`;
    const verb = { 0: " extracting", 12: " bunzipping" }[header.method] ?? "  inflating";
    return `${verb}: ${padded(name)}  \n`;
  });
  const links = entries.filter(({ type }) => type === "symlink");
  if (links.length > 0) lines.push("finishing deferred symbolic links:\n");
  return lines.join("") + links.map(({ name, target }) => `  ${padded(name)} -> ${target}\n`).join("");
}
