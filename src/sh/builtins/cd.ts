import { type ByteString, decodeText, quote } from "../../core/bytes.js";
import { MADE_UP, type MarkedText, mergeMarks } from "../../sandbox/marks.js";
import { FileError } from "../../sandbox/nodes.js";
import { Unsupported } from "../../utilities/call.js";
import { declareOptions } from "../../utilities/support/command-line/options.js";
import type { Shell } from "../shell.js";
import { elementOf, setting } from "../variables/look-up.js";
import { type Builtin, parse, printLine } from "./builtin.js";

export const CD_OPTIONS = declareOptions({
  simulated: ["-L", "-P"],
  noEffect: { "-e": "The working folder can always be named." },
  stopAtOperand: true,
});

/** Below these, a real host may well have a folder that the fake one lacks. */
const USUAL_FOLDERS =
  /^\/(?:s?bin|boot|etc|home|lib\w*|media|mnt|opt|proc|root|run|safeshar|srv|sys|usr|var|[A-Z]\w+)(?:\/|$)/;

export const cd: Builtin = ({ shell, name, args }) => {
  if (name === "chdir" && shell.namesBash) throw new Unsupported("a program of that name, which bash would look for,");
  const { options, operands } = parse(CD_OPTIONS, args);
  const [given] = operands;
  if (operands.length > 1 && shell.scope.isBash) return shell.complain("cd: too many arguments");
  const variable = !given ? "HOME" : given.text === "-" ? "OLDPWD" : undefined;
  const { text, marks } = variable ? elementOf(shell.variables.get(variable)) : (given as MarkedText);
  if (text === undefined) return shell.complain(`cd: ${variable} not set`);
  const isPhysical = (options.last("L", "P") ?? (shell.scope.options.has("physical") ? "P" : "L")) === "P";
  const found = searchFolders(shell, text);
  const status = changeFolder(shell, { text: found ?? text, marks }, isPhysical);
  if (status === 0 && (found || variable === "OLDPWD")) printLine(shell, setting(shell, "PWD") ?? "", MADE_UP);
  return status;
};

/** Looks through `CDPATH`. */
function searchFolders(shell: Shell, path: ByteString): ByteString | undefined {
  if (/^(?:\/|\.\.?(?:\/|$))/.test(path)) return undefined;
  const isFolder = (folder: ByteString): boolean =>
    shell.sandbox.files.stat(`${folder || "."}/${path}`)?.type === "directory";
  const folder = setting(shell, "CDPATH")?.split(":").find(isFolder);
  return folder ? `${folder}/${path}` : undefined;
}

export function changeFolder(shell: Shell, { text: path, marks }: MarkedText, isPhysical = false): number {
  const { variables, sandbox } = shell;
  const { files } = sandbox;
  const named = setting(shell, "PWD");
  const previous = named?.[0] === "/" && files.stat(named) === files.stat(".") ? named : files.cwd;
  const logical = byName(previous, path);
  try {
    // After `cd link`, a shell's `cd ..` goes back by name, which may be higher up than the real parent.
    const target = isPhysical || previous === files.cwd ? path || "." : logical;
    if (!files.stat(target) && sandbox.isOutside(target)) guessAtFolder(shell, files.locate(target).path);
    else if (/[^./]\/+\.\.(?:\/|$)/.test(path) && !files.stat(path.slice(0, path.search(/(?<=[^./])\/+\.\./))))
      throw new FileError("ENOENT", path);
    files.chdir(
      !isPhysical && path.includes("..") && !sandbox.isOutside(target) && files.stat(logical) ? logical : target,
    );
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
    if (!shell.expectsFailure) shell.journal.note("command-failed", `It cannot enter ${decodeText(error.message)}.`);
    return shell.complain(`cd: ${error.message}`, shell.scope.isBash ? 1 : 2);
  }
  const now = !isPhysical && files.stat(logical) === files.stat(".") ? logical : files.cwd;
  const before = variables.get("PWD");
  variables.set("OLDPWD", { text: named ?? previous, marks: before?.marks, attributes: "x" });
  const ofPath = marks?.unknown || marks?.hostDependent ? marks : undefined;
  variables.set("PWD", { ...before, text: now, marks: mergeMarks(ofPath, MADE_UP) });
  return 0;
}

/** Whether a folder outside exists depends on the host. */
function guessAtFolder(shell: Shell, path: ByteString): void {
  shell.hostAnswers++;
  if (USUAL_FOLDERS.test(path)) {
    shell.journal.note("host-folder", `It enters ${quote(path)}, which was taken to exist.`);
    return;
  }
  shell.journal.note("host-folder", `It enters ${quote(path)}, which was taken not to exist.`);
  throw new FileError("ENOENT", path);
}

function byName(folder: ByteString, path: ByteString): ByteString {
  const names: ByteString[] = [];
  for (const name of (path[0] === "/" ? path : `${folder}/${path}`).split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}
