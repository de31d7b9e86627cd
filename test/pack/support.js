import { spawnSync } from "node:child_process";
import { chmodSync, lstatSync, mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { readTree, scratch } from "../support/cli.js";

const bytesOf = (folder, path) => Buffer.from(`${folder}/${path}`, "latin1");

/** A scratch folder that can be removed even if it comes to hold read-only folders. */
export function workspace() {
  const folder = scratch();
  onTestFinished(() => void spawnSync("chmod", ["-R", "u+rwx", folder]));
  return folder;
}

export function newFolder(parent, name) {
  mkdirSync(join(parent, name));
  return join(parent, name);
}

/** `tree` is `{ path: { content, mode, mtime } }` in Latin-1; a path that ends in "/" is a folder. */
export function writeTree(folder, tree) {
  const paths = Object.keys(tree).sort();
  for (const path of paths) {
    if (path.endsWith("/")) mkdirSync(bytesOf(folder, path));
    else writeFileSync(bytesOf(folder, path), tree[path].content ?? "", "latin1");
  }
  for (const path of paths.reverse()) {
    const { mode = path.endsWith("/") ? 0o755 : 0o644, mtime = 1_000_000_000 } = tree[path];
    utimesSync(bytesOf(folder, path), new Date(mtime * 1000), new Date(mtime * 1000));
    chmodSync(bytesOf(folder, path), mode);
  }
  return folder;
}

/** The reverse of `writeTree`. */
export function snapshot(folder) {
  const entries = Object.entries(readTree(folder)).map(([path, content]) => {
    const { mode, mtimeMs } = lstatSync(bytesOf(folder, path));
    return [path, { content, mode: mode & 0o7777, mtime: Math.floor(mtimeMs / 1000) }];
  });
  return Object.fromEntries(entries);
}

/** No network and no privileges, so that modes bind even where the tests run as root. */
const CONFINED =
  "--unshare-all --unshare-user --uid 1000 --cap-drop ALL --ro-bind / / --dev /dev --tmpfs /var/tmp".split(" ");
const canConfine = spawnSync("bwrap", [...CONFINED, "true"]).status === 0;

/** Runs a real program on one of our own archives. Where bubblewrap works, only `folder` is writable. */
export function runReal(command, folder, { env, ...options } = {}) {
  const confined = [
    "bwrap",
    ...CONFINED,
    "--setenv",
    "TMPDIR",
    "/var/tmp",
    "--bind",
    folder,
    folder,
    "--chdir",
    folder,
  ];
  const [program, ...args] = canConfine ? [...confined, ...command] : command;
  return spawnSync(program, args, {
    cwd: folder,
    encoding: "latin1",
    env: { ...process.env, TZ: "EST5EDT", ...env },
    ...options,
  });
}

const noise = (length) => Buffer.from(Array.from({ length }, (_, at) => (at * at * 31 + at) % 251)).toString("latin1");

/** A little of everything. The stored archives of format 1 hold it, so it must not change. */
export const SAMPLE = {
  "data/": { content: "", mode: 0o755, mtime: 946_684_800 },
  "data/empty": { content: "", mode: 0o600, mtime: 0 },
  "data/it's caf\xe9 ": { content: "no line feed", mode: 0o444, mtime: 1_234_567_890 },
  "data/noise.bin": { content: noise(4000), mode: 0o644, mtime: 1_700_000_001 },
  "hollow/": { content: "", mode: 0o700, mtime: 500_000_000 },
  "notes.txt": { content: "First line\nFrom the second\nSHAR_EOF\n", mode: 0o644, mtime: 1_000_000_000 },
  "run.sh": { content: "#!/bin/sh\nexit 0\n", mode: 0o755, mtime: 2_000_000_000 },
};
