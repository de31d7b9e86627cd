import type { Part } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import { baseName, parentOf } from "../core/names.js";
import { WORK } from "../sandbox/host.js";
import type { DirectoryNode, FileNode, Node } from "../sandbox/nodes.js";
import type { Sandbox } from "../sandbox/sandbox.js";

/** A node with its absolute path. */
export type Placed = readonly [path: ByteString, node: Node];

/** What a folder held at one moment. */
export interface Snapshot {
  readonly root: ByteString;
  /** Each folder before what it holds. */
  readonly items: readonly Placed[];
  /** Files from other folders that belong with it, at its top. */
  readonly toTop?: readonly Placed[] | undefined;
}

/** The nodes below a folder that `part` made. */
export function madeBelow({ tree, files, budget }: Sandbox, folder: ByteString, part: Part): Placed[] {
  const node = files.stat(folder);
  const all = node?.type === "directory" ? [...tree.walk(node, folder === "/" ? "" : folder)] : [];
  budget.step(all.length / 8);
  return all.filter(([, { origin }]) => origin?.part === part);
}

export function filesOf(items: readonly Placed[]): FileNode[] {
  return items.flatMap(([, node]) => (node.type === "file" ? [node] : []));
}

export function isWithin(path: ByteString, folder: ByteString): boolean {
  return path === folder || folder === "/" || path.startsWith(`${folder}/`);
}

export function commonFolder(folders: readonly ByteString[]): ByteString {
  let common = folders[0] ?? "/";
  for (const folder of folders) while (!isWithin(folder, common)) common = parentOf(common);
  return common;
}

/** `name`, or the first of `name-2`, `name-3`... that is not taken. */
export function freeName(isTaken: (name: ByteString) => boolean, name: ByteString, suffix = ""): ByteString {
  let free = name + suffix;
  for (let number = 2; isTaken(free); number++) free = `${name}-${number}${suffix}`;
  return free;
}

/** Takes what a snapshot holds from where it was, and roots it at the working folder. Nothing there is replaced. */
export function moveToWork(sandbox: Sandbox, snapshot: Snapshot): void {
  const { root, items } = snapshot;
  for (const [path, node] of items.toReversed()) detach(sandbox, path, node);
  for (let folder = root; folder !== "/"; folder = parentOf(folder))
    detach(sandbox, folder, sandbox.files.stat(folder));
  placeInWork(sandbox, snapshot);
}

/** Moves each file to the top of the working folder. Nothing there is replaced. */
export function moveToTop(sandbox: Sandbox, files: readonly Placed[]): void {
  for (const [path, node] of files) moveToWork(sandbox, { root: parentOf(path), items: [[path, node]] });
}

/** Puts each item where it would lie if the snapshot's root were the working folder. Nothing there is replaced. */
export function placeInWork({ tree, files, payloads }: Sandbox, { root, items }: Snapshot): void {
  const folders = new Map([[root, files.stat(WORK) as DirectoryNode]]);
  const folderFor = (path: ByteString, model: Node): DirectoryNode => {
    const known = folders.get(path);
    if (known) return known;
    const parent = folderFor(parentOf(path), { ...model, mode: 0o755, mtime: undefined });
    const existing = parent.entries.get(baseName(path));
    const folder = existing?.type === "directory" ? existing : emptyFolderLike(model);
    if (folder !== existing) add(parent, path, folder);
    folders.set(path, folder);
    return folder;
  };
  const add = (parent: DirectoryNode, path: ByteString, node: Node): void => {
    const name = freeName((one) => parent.entries.has(one), baseName(path));
    tree.setEntry(parent, name, node);
    payloads.moved.set(path, node);
  };
  for (const [path, node] of items) {
    if (node.type === "directory") folderFor(path, node);
    else add(folderFor(parentOf(path), { ...node, mode: 0o755, mtime: undefined }), path, rerooted(node, path, root));
  }
}

/** A link by absolute name to something that moves with it must still lead there. */
function rerooted(node: Node, path: ByteString, root: ByteString): Node {
  if (node.type !== "symlink" || root === "/" || !node.target.startsWith(`${root}/`)) return node;
  const depth = path.slice(root.length + 1).split("/").length - 1;
  return { ...node, target: "../".repeat(depth) + node.target.slice(root.length + 1) };
}

/** Removes a node that the script made, if it is still in its place and holds nothing. */
export function detach({ tree, files }: Sandbox, path: ByteString, node: Node | undefined): void {
  const parent = files.stat(parentOf(path));
  if (!node?.origin || parent?.type !== "directory" || parent.entries.get(baseName(path)) !== node) return;
  if (node.type !== "directory" || isBare(node)) tree.setEntry(parent, baseName(path), undefined);
}

/** Outside its own folder, the folders on a script's way are taken to be the host's, and so have no origin. */
function isBare({ entries }: DirectoryNode): boolean {
  return [...entries.values()].every((node) => node.type === "directory" && !node.origin && isBare(node));
}

function emptyFolderLike({ mode, mtime, origin, serial }: Node): DirectoryNode {
  return { type: "directory", mode, mtime, origin, serial, entries: new Map() };
}
