// A time counts only if the output is right.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";

export function sha256(bytes) {
  return createHash("sha256").update(bytes).digest("hex");
}

/** A Map from the path of each regular file to its digest. Links are not followed, and names are Latin-1. */
export function digestTree(folder, prefix = "", digests = new Map()) {
  const exact = (path) => Buffer.concat([Buffer.from(`${folder}/`), Buffer.from(path, "latin1")]);
  for (const entry of readdirSync(exact(prefix), { withFileTypes: true, encoding: "buffer" })) {
    const path = prefix + entry.name.toString("latin1");
    if (entry.isDirectory()) digestTree(folder, `${path}/`, digests);
    else if (entry.isFile()) digests.set(path, sha256(readFileSync(exact(path))));
  }
  return digests;
}

/** The paths of `expected` that `actual` lacks or holds with other content. */
export function mismatches(expected, actual) {
  return [...expected.keys()].filter((path) => actual.get(path) !== expected.get(path));
}

export function requireTree(program, folder, expected) {
  const actual = digestTree(folder);
  const wrong = new Set([...mismatches(expected, actual), ...mismatches(actual, expected)]);
  if (wrong.size > 0) throw new Error(`${program} got ${wrong.size} files wrong, such as ${[...wrong][0]}`);
}
