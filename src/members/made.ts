import { type ByteString, decodeText } from "../core/bytes.js";
import { Content } from "../core/content.js";
import { makeMember } from "../core/member-content.js";
import { checkState, type Member } from "../core/members.js";
import { parentOf } from "../core/names.js";
import { isBookkeeping } from "../sandbox/bookkeeping.js";
import { HOME, shownPath, WORK, type Zone, zoneOf } from "../sandbox/host.js";
import type { Node } from "../sandbox/nodes.js";
import type { Sandbox } from "../sandbox/sandbox.js";

/** Something that the archive made and left behind. */
export interface Made {
  /** Absolute. */
  readonly path: ByteString;
  readonly zone: Zone;
  readonly node: Node;
}

const NOTHING = Content.of(Buffer.alloc(0));

/** In the order of making, except that a folder always comes before what it holds. */
export function listMade({ tree, budget }: Sandbox): Made[] {
  const ranks = new Map<ByteString, number>();
  const made: (Made & { rank: number })[] = [];
  let size = 0;
  for (const [path, node] of tree.walk(tree.root, "")) {
    if (!node.origin) continue;
    // Moves lengthen paths and hard links multiply content, both at no cost until now.
    budget.check("nameLength", shownPath(path).length);
    if (node.type === "file") size += node.data.length;
    budget.check("outputBytes", size);
    const rank = Math.max(node.serial, ranks.get(path.slice(0, path.lastIndexOf("/"))) ?? 0);
    if (node.type === "directory") ranks.set(path, rank);
    made.push({ path, zone: zoneOf(path), node, rank });
  }
  return made.sort((a, b) => a.rank - b.rank);
}

/** A file that the archive checks is content, whatever its name. */
export function isMember({ path, zone, node }: Made): boolean {
  if (zone !== "inside") return zone === "outside";
  return !isBookkeeping(shownPath(path)) || (node.type === "file" && node.checks.length > 0);
}

function isMadeUp(path: ByteString): boolean {
  return [HOME, parentOf(WORK)].some((folder) => `${path}/`.startsWith(`${folder}/`));
}

export function toMember({ path: absolute, zone, node }: Made): Member {
  const path = shownPath(absolute);
  const file = node.type === "file" ? node : undefined;
  const checks = file?.checks ?? [];
  let withheld: Member["withheld"];
  if (zone === "outside") withheld = "outside-write";
  else if (node.type === "special") withheld = "special-file";
  else if (file?.marks?.unknown !== undefined) withheld = "unknown-content";
  const facts = {
    path,
    name: decodeText(path),
    type: node.type,
    mode: node.mode,
    mtime: node.mtime,
    target: node.type === "symlink" ? node.target : undefined,
    ...(node.type === "symlink" && isMadeUp(node.target) && { isTargetMadeUp: true }),
    ...(node.type === "file" && node.isAppended && { isAppended: true }),
    check: checkState(checks, file?.marks?.damage),
    checks,
    withheld,
    origin: node.origin,
  };
  return makeMember(facts, file?.data.content() ?? NOTHING);
}
