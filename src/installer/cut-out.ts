// Members that the script cut out of its payload and handed on unopened, so that nothing has yet looked into them.
import { readArchive } from "../codecs/archives.js";
import type { Fault } from "../codecs/fault.js";
import { signatureOf } from "../codecs/signature.js";
import { findZip } from "../codecs/zip/directory.js";
import { type ByteString, quote } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import { baseName } from "../core/names.js";
import { wholeOf } from "../core/part.js";
import { isTemporaryName } from "../sandbox/bookkeeping.js";
import { WORK } from "../sandbox/host.js";
import type { FileNode } from "../sandbox/nodes.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { unpackEntries } from "../sandbox/unpack-entries.js";
import { readContainer } from "./containers.js";
import { isProgram } from "./formats.js";
import type { Ledger } from "./ledger.js";
import { detach, madeBelow } from "./payload-tree.js";
import type { Piece } from "./signature-search.js";

function cutOut({ sandbox, part }: Ledger): [ByteString, FileNode][] {
  return madeBelow(sandbox, WORK, part).flatMap(([path, node]): [ByteString, FileNode][] =>
    node.type === "file" && !sandbox.payloads.nodes.has(node) && !node.marks?.unknown ? [[path, node]] : [],
  );
}

/** Checks the structure of each package, since the package manager that would notice damage is not simulated. */
export async function checkPackages(ledger: Ledger): Promise<void> {
  const { sandbox } = ledger;
  for (const [path, file] of cutOut(ledger)) {
    const fault = !file.marks?.damage && (await faultOfPackage(path, file.data.content(), sandbox));
    if (!fault) continue;
    sandbox.journal.note("bad-encoding", `The package ${quote(baseName(path))} ${fault.problem}.`, path);
    sandbox.files.mark(file, { damage: fault.damage });
  }
}

async function faultOfPackage(path: ByteString, data: Content, sandbox: Sandbox): Promise<Fault | undefined> {
  const format = signatureOf(data);
  if (format !== "ar" && format !== "rpm")
    return /\.(?:deb|rpm)$/.test(path) ? { damage: "failed", problem: "does not begin as a package does" } : undefined;
  const { fault, entries = [] } = (await readArchive(format, data, sandbox.budget)) ?? {};
  if (fault || format === "rpm") return fault;
  for (const { content } of entries) {
    const inner = await readContainer(content, sandbox);
    if (inner?.fault) return inner.fault;
  }
  return undefined;
}

/**
 * A program with a zip at its end unpacks that zip when it is started.
 * Gives the program as a piece to be saved if the script had only a temporary name for it.
 */
export async function openSelfExtractor(ledger: Ledger): Promise<Piece[]> {
  const { sandbox, part } = ledger;
  const { budget, payloads, journal } = sandbox;
  const [[path, file] = [], another] = cutOut(ledger).filter(([, { data }]) => isProgram(data.content()));
  if (!path || !file || another || !payloads.started.has(part)) return [];
  const data = file.data.content();
  const directory = data.offsetIn(wholeOf(part)) !== undefined && findZip(data, budget);
  const listing = directory && (await readArchive("zip", data, budget));
  if (!listing || listing.unreadable) return [];
  const isTemporary = isTemporaryName(path);
  if (isTemporary) detach(sandbox, path, file);
  payloads.opened(data.slice(listing.start), listing.end - listing.start, true);
  unpackEntries(sandbox, listing, { folder: WORK, marks: file.marks });
  journal.note("payload-by-signature", "The program that the script starts ends in a zip, which was unpacked.");
  return isTemporary ? [{ data }] : [];
}
