import { accessSync, constants, statSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { expect } from "vitest";
import { IS_QUICK } from "./quick.js";

const found = new Map();

/** Where a real tool is. Without it, a user is told what is skipped, and CI fails. */
export function peerPath(name) {
  if (IS_QUICK) return undefined;
  if (!found.has(name)) {
    const path = (process.env.PATH ?? "")
      .split(delimiter)
      .map((folder) => join(folder, name))
      .find(isProgram);
    requirePeer(name, path !== undefined);
    found.set(name, path);
  }
  return found.get(name);
}

export function hasPeer(name) {
  return peerPath(name) !== undefined;
}

/** The same rule for what a name cannot show: `requirePeer("GNU tar", version.includes("GNU"))`. */
export function requirePeer(what, isPresent) {
  if (IS_QUICK) return false;
  if (isPresent) return true;
  if (!/^(|0|false)$/.test(process.env.CI ?? "")) throw new Error(`${what} is missing, and CI skips no test`);
  const file = relative(process.cwd(), expect.getState().testPath ?? "test");
  process.stderr.write(`${file}: ${what} is missing, so the tests that need it are skipped\n`);
  return false;
}

function isProgram(path) {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
