import type { ByteString } from "../../../core/bytes.js";
import { FileError, type Node } from "../../../sandbox/nodes.js";
import type { Call } from "../../call.js";

export interface Visited {
  readonly path: ByteString;
  readonly node: Node;
  readonly depth: number;
}

/** A path and all below it, each folder before what it holds, without following links. */
export function visit(call: Call, start: ByteString, enters: (folder: Visited) => boolean = () => true): Visited[] {
  const at = call.files.locate(start, false);
  if (at.zone === "outside" && !at.node?.origin) call.sandbox.watch.hostRead(at);
  if (!at.node) throw new FileError("ENOENT", start);
  // A real folder holds more than the script made, just as a pattern would match more there.
  if (at.node.type === "directory" && !at.node.origin) call.addMarks({ glob: true });
  const found: Visited[] = [];
  const pending: Visited[] = [{ path: start, node: at.node, depth: 0 }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    found.push(next);
    if (next.node.type !== "directory" || !enters(next)) continue;
    for (const child of childrenOf(call, next).reverse()) pending.push(child);
  }
  return found;
}

/** Sorted by name. */
export function childrenOf(call: Call, { path, node, depth }: Visited): Visited[] {
  if (node.type !== "directory") return [];
  call.budget.step(node.entries.size * (1 / 2 + path.length / 1024));
  const folder = path.endsWith("/") ? path : `${path}/`;
  return [...node.entries.keys()]
    .sort()
    .map((name) => ({ path: folder + name, node: node.entries.get(name) as Node, depth: depth + 1 }));
}
