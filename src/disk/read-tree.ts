import { lstatSync, readdirSync } from "node:fs";
import { type ByteString, quote } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import type { Member } from "../core/members.js";
import { readRegularFile, typeOf } from "./folder.js";
import { causeOf, systemPath } from "./system.js";

/** As `fs.Stats` gives them. */
export interface FileIdentity {
  readonly dev: number;
  readonly ino: number;
}

export interface TreeItem extends FileIdentity {
  /** Relative to the root of the walk; empty for the root itself. */
  readonly below: ByteString;
  readonly type: Member["type"];
  readonly mode: number;
  /** Whole seconds since 1970. */
  readonly mtime: number;
  /** Present for a file. */
  readonly content: Buffer | undefined;
}

/** Reads what is at and under `root`, following no link. What `isWanted` refuses is neither read nor entered. */
export function* readTree(root: ByteString, isWanted: (below: ByteString) => boolean): Generator<TreeItem> {
  const pending: ByteString[] = [""];
  for (let below = pending.pop(); below !== undefined; below = pending.pop()) {
    if (!isWanted(below)) continue;
    const { item, names } = readOne(below ? `${root}/${below}` : root, below);
    yield item;
    for (const name of names.sort().reverse()) pending.push(below ? `${below}/${name}` : name);
  }
}

function readOne(path: ByteString, below: ByteString): { item: TreeItem; names: ByteString[] } {
  const place = systemPath(path);
  try {
    const stats = lstatSync(place);
    const { dev, ino, mode, mtimeMs } = stats;
    const type = typeOf(stats);
    const content = type === "file" ? readRegularFile(place) : undefined;
    const names = type === "directory" ? readdirSync(place, "latin1") : [];
    return { item: { below, type, mode, mtime: Math.floor(mtimeMs / 1000), content, dev, ino }, names };
  } catch (error) {
    throw new SafesharError("unreadable", `cannot read ${quote(path)}: ${causeOf(error)}`);
  }
}
