import { closeSync, constants, lstatSync, openSync, readdirSync, readFileSync, type Stats } from "node:fs";
import { type ByteString, toBytes } from "../core/bytes.js";

export interface TreeItem {
  /** Relative to the root of the walk; empty for the root itself. */
  readonly below: ByteString;
  readonly type: "file" | "directory" | "symlink" | "special";
  readonly stats: Stats;
  /** Present for a file. */
  readonly content?: Buffer | undefined;
}

/** Reads what is at and under `root`, following no link. What `wanted` refuses is neither read nor entered. */
export function* readTree(
  root: ByteString,
  wanted: (below: ByteString) => boolean,
): Generator<TreeItem> {
  const pending: ByteString[] = [""];
  for (let below = pending.pop(); below !== undefined; below = pending.pop()) {
    if (!wanted(below)) continue;
    const path = toBytes(below ? `${root}/${below}` : root);
    const stats = lstatSync(path);
    if (stats.isFile()) yield { below, type: "file", stats, content: readPlainFile(path) };
    else if (!stats.isDirectory()) yield { below, type: stats.isSymbolicLink() ? "symlink" : "special", stats };
    else {
      yield { below, type: "directory", stats };
      for (const name of readdirSync(path, "latin1").sort().reverse()) pending.push(below ? `${below}/${name}` : name);
    }
  }
}

/** The flags guard against a link or a pipe that has taken the file's place since it was seen. */
function readPlainFile(path: Buffer): Buffer {
  const descriptor = openSync(path, constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK);
  try {
    return readFileSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
