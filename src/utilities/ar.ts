import { readAr } from "../codecs/ar.js";
import { CORRUPT } from "../codecs/fault.js";
import { signatureOf } from "../codecs/signature.js";
import { toByteString } from "../core/bytes.js";
import { unpackEntries } from "../sandbox/unpack-entries.js";
import { type Call, Unsupported } from "./call.js";
import { noteFaults, noteNoArchive, noteOpened, printEntry } from "./support/archives/archiver.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({ simulated: ["-x", "-t", "-p", "-o", "-v"] });

const PADDING = /^[\0\n\r\x1a]*$/;
/** As long as a header, after which ar has given up. */
const LONGEST_PADDING = 60;

/** Lists and extracts, as installers do with a Debian package. */
export function run(call: Call): number {
  const [letters = "", ...rest] = call.args;
  const options = OPTIONS.parse([letters.replace(/^-?/, "-"), ...rest]);
  if (!options.has("x") && (options.has("v") || !options.has("t", "p"))) throw new Unsupported("this use of ar");
  const [path = "", ...names] = options.operands;
  const content = call.content(path);
  if (signatureOf(content) !== "ar") {
    noteNoArchive(call, "an ar");
    return call.fail(`${path}: file format not recognized`);
  }
  const read = readAr(content, call.budget);
  // ar takes all of its file for entries, so anything but padding after the last one is a bad header.
  const hasMore = !PADDING.test(toByteString(content.read(read.end, read.end + LONGEST_PADDING)));
  const listing = hasMore ? { ...read, fault: CORRUPT } : read;
  call.budget.step((names.length * listing.entries.length) / 64);
  const found = names.map((name) => listing.entries.find((entry) => entry.name === name));
  const entries = names.length > 0 ? found.filter((entry) => entry !== undefined) : listing.entries;
  const use = options.has("x") ? "unpacks" : options.has("p") ? "prints" : "lists";
  noteOpened(call, content, listing, use, entries.length === listing.entries.length);
  for (const [index, name] of names.entries()) if (!found[index]) call.fail(`no entry ${name} in archive`);
  for (const entry of entries) {
    if (options.has("p")) printEntry(call, entry);
    else if (options.has("t", "v")) call.print(`${options.has("x") ? "x - " : ""}${entry.name}\n`);
  }
  if (!options.has("x")) return noteFaults(call, { ...listing, entries }) ? 0 : 1;
  const settings = { folder: ".", marks: call.marks, dropsTimes: !options.has("o") };
  return unpackEntries(call.sandbox, { ...listing, entries }, settings) ? 0 : 1;
}
