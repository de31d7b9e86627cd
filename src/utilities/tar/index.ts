import { detectCompression } from "../../codecs/compression.js";
import type { Entry, Listing } from "../../codecs/entries.js";
import { BLOCK, isTar } from "../../codecs/tar/header.js";
import { readTar, type TarEntry } from "../../codecs/tar/read.js";
import { type ByteString, quote, toBytes } from "../../core/bytes.js";
import type { Content } from "../../core/content.js";
import { FileError } from "../../sandbox/nodes.js";
import { Pipe, Source } from "../../sandbox/streams.js";
import { noteAmbiguity, unpackEntries } from "../../sandbox/unpack-entries.js";
import { type Call, Unsupported } from "../call.js";
import { noteFaults, noteNoArchive, noteOpened, printEntry } from "../support/archives/archiver.js";
import { decompressIn } from "../support/archives/decompressor.js";
import type { Options } from "../support/command-line/options.js";
import { answer } from "../support/host/answer.js";
import { Lister } from "./lister.js";
import { parseArguments } from "./options.js";
import { Selection } from "./selection.js";

const FAILED = 2;

interface Chosen {
  readonly entry: TarEntry;
  readonly folder: ByteString;
}

/** Lists and extracts. Writing an archive is left unsupported. */
export async function run(call: Call): Promise<number> {
  try {
    return await listOrExtract(call, parseArguments(call.args));
  } catch (error) {
    if (error instanceof FileError) return call.fail(error.message, FAILED);
    throw error;
  }
}

async function listOrExtract(call: Call, options: Options): Promise<number> {
  if (options.has("version")) return answer(call, "tar (GNU tar) 1.34");
  if (options.has("x") === options.has("t")) throw new Unsupported("tar without one of -x and -t");
  if (!/^\d+$/.test(options.value("strip-components") ?? "0")) return call.fail("Invalid number of elements", FAILED);
  const selection = new Selection(call, options);
  const content = await openArchive(call, options);
  if (!content) return call.fail("This does not look like a tar archive", FAILED);
  const listing = readTar(content, call.budget, options.has("i"));
  const chosen = listing.entries.flatMap((entry): Chosen[] => {
    const folder = selection.folderOf(entry.name);
    return folder === undefined || (options.has("x") && !stripped(options, entry.name)) ? [] : [{ entry, folder }];
  });
  show(call, options, chosen);
  if (options.has("x")) noteAmbiguity(call.sandbox, "tar", ambiguityOfStripping(options, listing.entries));
  const use = options.has("t") ? "lists" : options.has("O") ? "prints" : "unpacks";
  noteOpened(call, content, listing, use, !selection.picks || chosen.length === listing.entries.length);
  const entries = chosen.map(({ entry }) => entry);
  const isDone =
    use === "unpacks" ? extract(call, options, listing, chosen) : noteFaults(call, { ...listing, entries });
  for (const name of selection.absent) call.fail(`${name}: Not found in archive`);
  return isDone && selection.absent.length === 0 ? 0 : FAILED;
}

async function openArchive(call: Call, options: Options): Promise<Content | undefined> {
  const path = options.value("f") ?? (call.caller.variable("TAPE") || "-");
  if (/^[^/]+:/.test(path) && !options.has("force-local")) throw new Unsupported("an archive on another host");
  if (call.caller.variable("TAR_OPTIONS")) throw new Unsupported("TAR_OPTIONS");
  const program = options.value("I");
  const input = program === undefined ? call.content(path) : await filtered(call, program, call.content(path));
  const kind = isTar(input) ? undefined : detectCompression(input);
  const content = kind ? (await decompressIn(call, kind, input)).output : input;
  if (isTar(content) || (content.length >= BLOCK && !content.read(0, BLOCK).some(Boolean))) return content;
  noteNoArchive(call, "a tar");
  return undefined;
}

/** For `-I`. The real tar hands the text to a shell, so only plain words are taken. */
async function filtered(call: Call, program: ByteString, input: Content): Promise<Content> {
  if (!/^[\w./][\w./ =-]*$/.test(program)) throw new Unsupported("a shell command as a decompressor");
  const words = [...program.split(" ").filter(Boolean), "-d"].map((text) => ({ text, marks: call.marks }));
  const stdout = new Pipe(call.budget);
  await call.caller.spawn(words, { ...call.streams, stdin: new Source(input, call.marks), stdout });
  call.addMarks(stdout.marks);
  return stdout.data.content();
}

function show(call: Call, options: Options, chosen: readonly Chosen[]): void {
  const verbosity = options.values("v").length + (options.has("t") ? 1 : 0);
  // It would also tell of each folder that it makes on the way.
  if (verbosity > 1 && options.has("x")) throw new Unsupported("-vv in extracting");
  const lister = new Lister(call, verbosity > 1, options.has("numeric-owner"));
  const lines = verbosity > 0 ? chosen.map(({ entry }) => lister.line(entry)).join("") : "";
  if (!options.has("O")) call.print(lines);
  else call.streams.stderr.write(toBytes(lines), call.marks);
  if (options.has("O") && options.has("x")) for (const { entry } of chosen) printEntry(call, entry);
}

function extract(call: Call, options: Options, listing: Listing, chosen: readonly Chosen[]): boolean {
  const byFolder = new Map<ByteString, Entry[]>(chosen.length === 0 ? [[".", []]] : []);
  let isDone = true;
  const replaces = ({ type }: Entry): boolean => {
    if (options.has("k") && type !== "directory") isDone = false;
    return !options.has("k", "skip-old-files");
  };
  for (const { entry, folder } of chosen) {
    const name = stripped(options, entry.name);
    const entries = byFolder.get(folder) ?? [];
    byFolder.set(folder, entries);
    const target = entry.type === "link" ? stripped(options, entry.target) : entry.target;
    entries.push({ ...entry, name, target });
  }
  for (const [folder, entries] of byFolder) {
    requireFolder(call, folder);
    const settings = {
      folder,
      marks: call.marks,
      absoluteNames: options.has("P"),
      replaces,
      dropsTimes: options.has("m"),
    };
    if (!unpackEntries(call.sandbox, { ...listing, entries }, settings)) isDone = false;
  }
  return isDone;
}

/** Throws as `cd` would. */
function requireFolder({ files }: Call, folder: ByteString): void {
  const { cwd } = files;
  files.chdir(folder);
  files.cwd = cwd;
}

/**
 * bsdtar counts a leading slash as a component. GNU tar refuses `..` even in what it strips, and takes only one slash
 * with the last component, so of `a//b` it leaves the absolute `/b`.
 */
function ambiguityOfStripping(options: Options, entries: readonly Entry[]): string | undefined {
  const count = Number(options.value("strip-components") ?? 0);
  const isOdd = (path: ByteString): boolean => {
    const components = path.match(/[^/]+\/*/g) ?? [];
    const isCutAtSlashes = components.length > count && components[count - 1]?.endsWith("//") === true;
    return isCutAtSlashes || /^\/|(?:^|\/)\.\.\//.test(path);
  };
  const odd = count > 0 && entries.find(({ name, type, target }) => isOdd(name) || (type === "link" && isOdd(target)));
  return odd ? `the entry ${quote(odd.name)}, of which each tar strips something else` : undefined;
}

/** Empty if nothing is left. */
function stripped(options: Options, path: ByteString): ByteString {
  const count = Number(options.value("strip-components") ?? 0);
  return count > 0 ? path.split("/").filter(Boolean).slice(count).join("/") : path || ".";
}
