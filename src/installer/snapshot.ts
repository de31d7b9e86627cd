import type { Part } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import { baseName, parentOf } from "../core/names.js";
import { wholeOf } from "../core/part.js";
import { isTemporaryName } from "../sandbox/bookkeeping.js";
import { HOME, SCRATCH_FOLDERS, zoneOf } from "../sandbox/host.js";
import type { FileNode, Node } from "../sandbox/nodes.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { isBinary } from "./formats.js";
import { commonFolder, filesOf, isWithin, madeBelow, type Placed, type Snapshot } from "./payload-tree.js";

/**
 * The folder that holds a part's payload, with what is in it now.
 * With `evenText`, a script that has no binary data may have any file for its payload.
 */
export function takeSnapshot(sandbox: Sandbox, part: Part, evenText: boolean): Snapshot | undefined {
  const root = unpackedInto(sandbox, part);
  const items = root === undefined ? [] : candidates(sandbox, root, part);
  if (root !== undefined && filesOf(items).length > 0) return withPieces(sandbox, { root, items }, part);
  // The payload is a plain file, or it was moved after it was unpacked.
  const all = candidates(sandbox, "/", part).filter(([, node]) => node.type === "file" && node.data.length > 0);
  const unpacked = all.filter(([, node]) => isUnpacked(sandbox, node));
  const files = unpacked.length === 0 && evenText && !part.bytes.includes(0) ? all : unpacked;
  if (files.length === 0) return undefined;
  const elsewhere = files.filter(([path]) => zoneOf(path) !== "inside");
  const inside = elsewhere.length === 0;
  const folder = commonFolder((inside ? files : elsewhere).map(([path]) => parentOf(path)));
  return {
    root: folder,
    items: candidates(sandbox, folder, part).filter(([path]) => inside || zoneOf(path) !== "inside"),
  };
}

/** Whether a node came out of the payload, and is not something that the script wrote. */
export function isUnpacked({ payloads, budget }: Sandbox, node: Node): boolean {
  if (payloads.nodes.has(node)) return true;
  if (node.type !== "file" || node.data.length === 0) return false;
  const content = node.data.content();
  budget.step(payloads.readings.length / 64);
  return isBinary(content) || payloads.readings.some(({ output, used }) => content.comesFrom(output ?? used));
}

/** Whether a file was only a step on the way: something else was made of it. */
export function wasConsumed({ payloads }: Sandbox, file: FileNode): boolean {
  const content = file.data.content();
  return payloads.readings.some(({ input, isPartial }) => !isPartial && input.isSame(content));
}

function unpackedInto({ payloads }: Sandbox, part: Part): ByteString | undefined {
  const all = [...(payloads.folders.get(part) ?? [])];
  const zone = ["inside", "outside", "scratch"].find((one) => all.some((path) => zoneOf(`${path}/`) === one));
  const folders = all.filter((path) => zoneOf(`${path}/`) === zone);
  const common = commonFolder(folders);
  // The names of several temporary folders mean nothing, so they are not kept.
  return zone && (SCRATCH_FOLDERS.includes(common) && !folders.includes(common) ? folders.at(-1) : common);
}

/** What the script itself wrote among the host's files, such as a start-up file, is no part of a payload. */
function candidates(sandbox: Sandbox, folder: ByteString, part: Part): Placed[] {
  const whole = wholeOf(part);
  const isOwnFolder = sandbox.files.stat(folder)?.origin !== undefined;
  const replacesEntry = new Set([...sandbox.payloads.nodes.values()].map(({ path }) => path));
  return madeBelow(sandbox, folder, part).filter(([path, node]) => {
    if (node.type === "file" && node.data.length === whole.length) return !node.data.content().equals(whole);
    if (node.type === "symlink" && folder !== "/" && isWithin(node.target, folder)) return true;
    return zoneOf(path) !== "outside" || isOwnFolder || replacesEntry.has(path) || isUnpacked(sandbox, node);
  });
}

/**
 * Adds what the script cut out of itself and put beside the folder that it unpacked into. The root widens to hold
 * the pieces in a folder that the script made for both. Pieces from anywhere else, and its own programs, go to the top.
 */
function withPieces(sandbox: Sandbox, unpacked: Snapshot, part: Part): Snapshot {
  let top = unpacked.root;
  while (isScriptsOwn(parentOf(top))) top = parentOf(top);
  const others = candidates(sandbox, "/", part).filter(
    ([path, node]) => !isWithin(path, unpacked.root) && zoneOf(path) !== "inside" && !sandbox.payloads.nodes.has(node),
  );
  const isProgram = ([path, node]: Placed): boolean =>
    zoneOf(path) === "scratch" &&
    isWithin(path, top) &&
    node.type === "file" &&
    node.data.length > 0 &&
    (node.mode & 0o100) !== 0 &&
    !wasConsumed(sandbox, node);
  const pieces = others.filter((item) => !isProgram(item) && isPiece(sandbox, item, part));
  const near = pieces.filter(([path]) => isWithin(path, top));
  const root = commonFolder([unpacked.root, ...near.map(([path]) => parentOf(path))]);
  const toTop = [...others.filter(isProgram), ...pieces].filter(([path]) => !isWithin(path, root));
  return { root, items: root === unpacked.root ? unpacked.items : candidates(sandbox, root, part), toTop };
}

/** A temporary folder, or one such as `/opt/app`, but none that the host has for all programs. */
function isScriptsOwn(folder: ByteString): boolean {
  if (zoneOf(folder) !== "outside") return zoneOf(folder) === "scratch";
  return folder !== HOME && !/^(?:\/usr(?:\/local)?|\/var)?\/[^/]*$/.test(folder);
}

/** Data from after the script, under a name of its own, that was no step on the way to an archive and came out of none. */
function isPiece({ payloads, budget }: Sandbox, [path, node]: Placed, part: Part): boolean {
  if (node.type !== "file" || isTemporaryName(baseName(path))) return false;
  const content = node.data.content();
  const nul = part.bytes.indexOf(0, part.start);
  budget.step(payloads.readings.length / 16);
  // Text from before the binary data is the script's own, such as its licence.
  const start = isBinary(content) ? 0 : nul;
  if (start < 0 || !content.comesFrom(wholeOf(part).slice(start))) return false;
  return !payloads.readings.some(({ used, output }) => used.comesFrom(content) || (!output && content.comesFrom(used)));
}
