import { posix } from "node:path";
import { decodeText, toBytes } from "../../core/bytes.js";
import type { Files } from "../../sandbox/files.js";
import { HOME } from "../../sandbox/host.js";
import { FileError } from "../../sandbox/nodes.js";
import { parseMode } from "../../utilities/support/modes.js";
import { FOLDER } from "../variables.js";
import { type Builtin, splitOptions } from "./builtin.js";

export const cd: Builtin = ({ shell, args }) => {
  const { files } = shell.sandbox;
  const { variables } = shell;
  const { letters, operands } = splitOptions(args);
  const given = operands[0]?.text ?? variables.get("HOME")?.text ?? HOME;
  const path = given === "-" ? (variables.get("OLDPWD")?.text ?? HOME) : given;
  const previous = files.cwd;
  try {
    // After `cd link`, a shell's `cd ..` goes back by name, which may be higher up than the real parent.
    files.chdir(letters.includes("P") ? path : byName(variables.get("PWD")?.text, path || ".", files));
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    if (!shell.expectsFailure) shell.journal.note("command-failed", `It cannot enter ${decodeText(error.message)}.`);
    return 2;
  }
  variables.set("OLDPWD", { text: previous });
  variables.set("PWD", { text: logicalPath(variables.get("PWD")?.text ?? previous, path, files) });
  variables.set(FOLDER, { text: files.cwd });
  return 0;
};

function byName(logical: string | undefined, path: string, files: Files): string {
  const throughLink = logical !== undefined && logical !== files.cwd && files.stat(logical) === files.stat(".");
  return throughLink && path[0] !== "/" ? posix.resolve(logical, path) : path;
}

function logicalPath(previous: string, path: string, files: Files): string {
  const logical = posix.resolve("/", previous, path);
  return files.stat(logical) === files.stat(".") ? logical : files.cwd;
}

export const umask: Builtin = ({ shell, args }) => {
  const { files } = shell.sandbox;
  const mask = splitOptions(args).operands[0]?.text;
  if (mask === undefined) shell.streams.stdout.write(toBytes(`${files.umask.toString(8).padStart(4, "0")}\n`));
  else if (/^[0-7]{1,5}$/.test(mask)) files.umask = Number.parseInt(mask, 8) & 0o777;
  else {
    const allowed = parseMode(mask, 0)?.({ mode: ~files.umask & 0o777, type: "directory" });
    if (allowed === undefined) return 1;
    files.umask = ~allowed & 0o777;
  }
  return 0;
};
