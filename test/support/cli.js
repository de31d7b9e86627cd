import { spawnSync } from "node:child_process";
import { lstatSync, mkdtempSync, readdirSync, readFileSync, readlinkSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { needsBuild } from "./quick.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** A new folder that is removed when the test ends. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "safeshar-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs the built command. `options` are those of spawnSync, and `bin` picks the entry point. */
export function safeshar(args, { bin = "safeshar", ...options } = {}) {
  needsBuild();
  const entry = join(ROOT, "bin", `${bin}.js`);
  return spawnSync(process.execPath, [entry, ...args], { encoding: "utf8", maxBuffer: 2 ** 28, ...options });
}

/** A folder as `{ path: content }` in Latin-1. A folder's path ends in "/", and a link reads "-> target". */
export function readTree(folder, prefix = "") {
  const tree = {};
  for (const name of readdirSync(Buffer.from(`${folder}/${prefix}`, "latin1"), "latin1").sort()) {
    const path = Buffer.from(`${folder}/${prefix}${name}`, "latin1");
    const stats = lstatSync(path);
    if (stats.isDirectory()) Object.assign(tree, { [`${prefix}${name}/`]: "" }, readTree(folder, `${prefix}${name}/`));
    else tree[prefix + name] = stats.isSymbolicLink() ? `-> ${readlinkSync(path)}` : readFileSync(path, "latin1");
  }
  return tree;
}
