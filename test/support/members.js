import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { decodeText } from "../../src/core/bytes.ts";

// Members made by hand, as a caller of the library could make them. Paths are Latin-1, one character a byte.

export function file(path, text = "text\n", more = {}) {
  const content = Buffer.from(text, "latin1");
  return { path, name: decodeText(path), type: "file", mode: 0o644, content, check: "unchecked", checks: [], ...more };
}

export function folder(path, more = {}) {
  return file(path, "", { type: "directory", mode: 0o755, ...more });
}

export function link(path, target) {
  return file(path, "", { type: "symlink", mode: 0o777, target });
}

export function inspection(...members) {
  return { members, findings: [] };
}

export function utf8(text) {
  return Buffer.from(text).toString("latin1");
}

/** Each entry of a plan as "action reason". */
export function outcomes({ entries }) {
  return entries.map(({ action, reason }) => `${action} ${reason}`);
}

/** The inverse of `readTree`. */
export function writeTree(root, tree) {
  for (const [name, content] of Object.entries(tree)) {
    const path = join(root, name);
    mkdirSync(name.endsWith("/") ? path : dirname(path), { recursive: true });
    if (content.startsWith("-> ")) symlinkSync(content.slice(3), path);
    else if (!name.endsWith("/")) writeFileSync(path, content, "latin1");
  }
  return root;
}
