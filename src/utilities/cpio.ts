import { readCpio } from "../codecs/cpio/read.js";
import type { Entry } from "../codecs/entries.js";
import { signatureOf } from "../codecs/signature.js";
import { type ByteString, quote, toBytes } from "../core/bytes.js";
import type { Node } from "../sandbox/nodes.js";
import { unpackEntries } from "../sandbox/unpack-entries.js";
import { type Call, Unsupported } from "./call.js";
import { noteFaults, noteNoArchive, noteOpened, patternOf, printEntry } from "./support/archives/archiver.js";
import { declareOptions, type Options } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-i --extract",
    "-t --list",
    "-d --make-directories",
    "-m --preserve-modification-time",
    "-u --unconditional",
    "-v --verbose",
    "-f --nonmatching",
    "-F= -I= --file=",
    "-D= --directory=",
    "--to-stdout",
    "--no-absolute-filenames",
    "--quiet",
  ],
  noEffect: {
    "-c -H= --format=": "The data itself shows its format.",
    "-B -C= --io-size= --block-size=": "The size of a read matters only on a tape.",
    "--no-preserve-owner -R= --owner=": "Owners are never kept.",
    "--sparse": "A file has the same bytes with or without holes.",
  },
});

const BLOCK = 512;

/** GNU cpio's copy-in mode. */
export function run(call: Call): number {
  const options = OPTIONS.parse(call.args);
  if (!options.has("i", "t")) throw new Unsupported("cpio without -i or -t");
  if (options.has("t") && options.has("v")) throw new Unsupported("the long listing of cpio");
  const path = options.value("F") ?? "-";
  if (/^[^/]+:/.test(path)) throw new Unsupported("an archive on another host");
  const source = call.open(path);
  const content = source.peek();
  const signature = signatureOf(content);
  if (signature === "tar") throw new Unsupported("a tar archive given to cpio");
  if (signature !== "cpio") {
    noteNoArchive(call, "a cpio");
    return call.fail("premature end of archive", 2);
  }
  const listing = readCpio(content, call.budget);
  const blocks = Math.ceil(listing.used / BLOCK);
  // It reads no further, so that a second cpio can take a second archive from the same input.
  source.take(blocks * BLOCK);
  const tests = options.operands.map((pattern) => patternOf(call, pattern));
  const isWanted = ({ name }: Entry): boolean => tests.length === 0 || tests.some((test) => test(name));
  const entries = listing.entries.filter((entry) => isWanted(entry) !== options.has("f"));
  const unpacks = !options.has("t", "to-stdout");
  const use = unpacks ? "unpacks" : options.has("t") ? "lists" : "prints";
  noteOpened(call, content, listing, use, entries.length === listing.entries.length);
  const names = entries.map(({ name }) => `${name}\n`).join("");
  if (options.has("t")) call.print(names);
  else if (!unpacks) for (const entry of entries) if (entry.type === "file") printEntry(call, entry);
  const count = options.has("quiet") ? "" : `${blocks} block${blocks === 1 ? "" : "s"}\n`;
  call.streams.stderr.write(toBytes((options.has("v") ? names : "") + count), call.marks);
  if (!unpacks) return noteFaults(call, { ...listing, entries }) ? 0 : 2;
  const folder = options.value("D") ?? ".";
  const made = makeable(call, options, folder, entries);
  // Without `-u` it replaces only what is older.
  const replaces = (entry: Entry, old: Node): boolean =>
    entry.type === "directory" || !old.origin || options.has("u") || (old.mtime ?? Infinity) < (entry.mtime ?? 0);
  const absoluteNames = !options.has("no-absolute-filenames");
  const settings = { folder, marks: call.marks, absoluteNames, replaces, dropsTimes: !options.has("m") };
  return unpackEntries(call.sandbox, { ...listing, entries: made }, settings) && !call.complaint ? 0 : 2;
}

/** Without `-d` it makes no folder that the archive does not list. */
function makeable(call: Call, options: Options, folder: ByteString, entries: readonly Entry[]): Entry[] {
  const { files } = call;
  const pathOf = (name: ByteString): ByteString =>
    name[0] === "/" && !options.has("no-absolute-filenames") ? name : `${folder}/${name}`;
  const folders = new Set<ByteString>();
  if (options.has("d")) files.mkdir(folder, true);
  return entries.filter((entry) => {
    const path = pathOf(entry.name);
    const parent = path.slice(0, path.lastIndexOf("/"));
    if (!options.has("d") && !folders.has(parent) && !call.sandbox.isOutside(path) && !files.stat(parent)) {
      call.sandbox.journal.note("command-failed", `cpio cannot make ${quote(entry.name)} without -d.`);
      call.fail(`${entry.name}: Cannot open: No such file or directory`);
      return false;
    }
    if (entry.type === "directory") folders.add(path);
    return true;
  });
}
