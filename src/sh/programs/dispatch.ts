import { type ByteString, decodeText, quote } from "../../core/bytes.js";
import { baseName } from "../../core/names.js";
import { isSystemPath } from "../../sandbox/host.js";
import { CHOICE_DEPENDENT, HOST_DEPENDENT, isDoubtful, type MarkedText, type Marks } from "../../sandbox/marks.js";
import { FileError } from "../../sandbox/nodes.js";
import { Pipe, Source } from "../../sandbox/streams.js";
import { Call, Unsupported, type Utility } from "../../utilities/call.js";
import { UTILITIES } from "../../utilities/registry.js";
import { BadOption } from "../../utilities/support/command-line/options.js";
import type { Builtin, Invocation } from "../builtins/builtin.js";
import { BUILTINS, printfToVariable, SPECIAL_BUILTINS } from "../builtins/index.js";
import { setsAsideNothing } from "../script/updates.js";
import { type Shell, ShellError } from "../shell.js";
import { after, attempt, type Soon } from "../soon.js";
import { setting } from "../variables/look-up.js";
import { ShellCaller } from "./caller.js";
import { runUnknown, runUnsupported } from "./unknown.js";

const NOTHING = Buffer.alloc(0);
/** When one of these fails, a file is missing or wrong. A failed `chmod` or `mkdir` loses nothing. */
const MAKES_FILES = new Set(["cp", "mv", "ln", "uudecode", "gzip", "gunzip", "compress", "uncompress", "tar", "patch"]);
/** The options that bash has and that are not simulated. It refuses any other that is not declared. */
const NOT_SIMULATED =
  /^(?:set -[kpt]|(?:declare|typeset|local) [-+][cG]|cd -@|exec -[al]|hash -[dlt]|wait -[pf]|(?:\w*sh|kill) .*|\S+ --help)$/;
const loaded = new Map<string, Utility>();

export function isProgram(name: ByteString): boolean {
  return BUILTINS.has(name) || UTILITIES.has(name);
}

export function isSpecialBuiltin(name: ByteString): boolean {
  return SPECIAL_BUILTINS.has(name);
}

/** Runs anything but a function. `lost` marks the arguments that came to nothing. */
export function runProgram(shell: Shell, words: readonly MarkedText[], lost?: Marks, isSpawned = false): Soon<void> {
  return shell.overrides ? shell.overrides.runProgram(words, lost) : runSimulated(shell, words, lost, isSpawned);
}

/** As the fake host runs it. */
export function runSimulated(shell: Shell, words: readonly MarkedText[], lost?: Marks, isSpawned = false): Soon<void> {
  const path = words[0]?.text ?? "";
  const args = words.slice(1);
  const hasFolder = path.includes("/");
  const name = hasFolder ? hostProgram(shell, path) : path;
  const builtin =
    path === "printf" && args[0]?.text.startsWith("-v") && !isSpawned ? printfToVariable : BUILTINS.get(name ?? "");
  if (name === undefined || (!builtin && !UTILITIES.has(name))) {
    runUnknown(shell, words);
    return;
  }
  const shadow = builtin || hasFolder || shell.overrides ? undefined : memberOnPath(shell, name);
  if (shadow)
    shell.journal.record({ kind: "member-run", path: shell.sandbox.files.locate(shadow).path, hidesProgram: true });
  if (!builtin) return runUtility(shell, name, args, lost, hasFolder || isSpawned);
  return runBuiltin(builtin, { shell, name, args, lost, runProgram, isProgram, isBuiltin });
}

export function isBuiltin(name: ByteString): boolean {
  return (
    /^(?:echo|printf|test|\[|true|false|pwd)$/.test(name) || (BUILTINS.has(name) && !/^(?:ba|da|k|z)?sh$/.test(name))
  );
}

function runBuiltin(builtin: Builtin, invocation: Invocation): Soon<void> {
  const { shell, name } = invocation;
  const { hostAnswers } = shell;
  const run = (): Soon<void> =>
    after(builtin(invocation), (status) => {
      shell.status = status;
      shell.statusMarks = shell.hostAnswers === hostAnswers ? undefined : HOST_DEPENDENT;
    });
  return attempt(run, (error) => {
    const endsShell = shell.isStrict && isSpecialBuiltin(name);
    if (error instanceof BadOption && shell.scope.isBash && !NOT_SIMULATED.test(`${name} ${error.option}`)) {
      // Another shell, or another version, may know the option.
      shell.journal.note("command-failed", `Bash refuses the option ${quote(error.option)} of ${quote(name)}.`);
      shell.status = shell.complain(`${name}: ${error.option}: invalid option`, 2);
    } else if (error instanceof Unsupported) runUnsupported(shell, name, error.reason);
    else if (error instanceof ShellError && error.ends === "builtin" && !endsShell)
      shell.status = shell.complain(error.message);
    else throw error;
  });
}

function memberOnPath(shell: Shell, name: ByteString): ByteString | undefined {
  const path = setting(shell, "PATH") ?? "";
  if (path[0] === "/" && !/:(?:[^/]|$)/.test(path)) return undefined;
  const node = shell.sandbox.files.stat(name);
  return node?.type === "file" && node.origin && node.mode & 0o111 ? name : undefined;
}

/** Old systems kept their programs in many folders, so any folder of the system will do. */
function hostProgram({ sandbox }: Shell, path: ByteString): ByteString | undefined {
  return isSystemPath(path) && !sandbox.files.stat(path)?.origin ? baseName(path) : undefined;
}

function runUtility(
  shell: Shell,
  name: ByteString,
  args: MarkedText[],
  lost: Marks | undefined,
  isExternal: boolean,
): Soon<void> {
  const utility = loaded.get(name);
  if (!utility) return load(name).then(() => runUtility(shell, name, args, lost, isExternal));
  const output = shell.scope.descriptors[1];
  // Writing to a descriptor that is closed, or open only for reading, fails.
  const closed = !output || output instanceof Source ? new Pipe(shell.budget) : undefined;
  const streams = closed ? { ...shell.streams, stdout: closed } : shell.streams;
  const call = new Call(name, args, streams, shell.sandbox, new ShellCaller(shell, isExternal, runProgram));
  call.addMarks(lost);
  if (listsFolder(name, call.args)) call.addMarks({ glob: true });
  if (name === "rm") announceRemovals(shell, call.args);
  let status: ReturnType<Utility>;
  try {
    status = utility(call);
  } catch (error) {
    return endInError(shell, call, closed, error);
  }
  if (typeof status === "number") return end(shell, call, closed, status);
  return status.then(
    (given) => end(shell, call, closed, given),
    (error) => endInError(shell, call, closed, error),
  );
}

function endInError(shell: Shell, call: Call, closed: Pipe | undefined, error: unknown): void {
  if (error instanceof FileError) end(shell, call, closed, call.fail(error.message));
  else if (error instanceof Unsupported) runUnsupported(shell, call.name, error.reason);
  else throw error;
}

function end(shell: Shell, call: Call, closed: Pipe | undefined, status: number): void {
  const { name, streams, sandbox } = call;
  shell.status = status;
  if (closed?.data.length) shell.status = call.fail("write error: Bad file descriptor");
  // Even a program that printed nothing passes on what it knows of its input.
  if (call.marks) streams.stdout.write(NOTHING, withoutMeasures(call.marks));
  const isTest = name === "test" || name === "[";
  const asksHost =
    isDoubtful(call.marks) ||
    call.marks?.choiceDependent ||
    ((isTest || name === "ls") && call.args.some((arg) => /^\/|\.\./.test(arg) && sandbox.isOutside(arg)));
  if (asksHost) shell.hostAnswers++;
  shell.statusMarks = asksHost ? HOST_DEPENDENT : isTest ? CHOICE_DEPENDENT : undefined;
  if (shell.status !== 0 && call.complaint && !setsAsideNothing(sandbox, name, call.args))
    noteFailure(shell, name, call.complaint);
}

/** Spelled out, since spreading marks of many shapes is slow. */
function withoutMeasures(marks: Marks): Marks {
  if (!marks.measures) return marks;
  const { unknown, damage, hostDependent, choiceDependent, madeUp, glob } = marks;
  const { comesFrom, isAnyNumber, mishap, isDecoded, digestOf, expected } = marks;
  const measures = undefined;
  return {
    unknown,
    damage,
    hostDependent,
    choiceDependent,
    madeUp,
    comesFrom,
    isAnyNumber,
    mishap,
    isDecoded,
    digestOf,
    glob,
    expected,
    measures,
  } satisfies Record<keyof Marks, unknown>;
}

async function load(name: ByteString): Promise<void> {
  const { run } = await (UTILITIES.get(name) as () => Promise<{ run: Utility }>)();
  loaded.set(name, run);
}

function listsFolder(name: ByteString, args: readonly ByteString[]): boolean {
  if (name === "find") return args.length === 0 || /^(?:\.\/?|-.*)$/.test(args[0] as string);
  return name === "ls" && args.every((arg) => /^(?:\.\/?|-.*)$/.test(arg));
}

function announceRemovals(shell: Shell, args: readonly ByteString[]): void {
  const { files } = shell.sandbox;
  for (const path of args) {
    if (files.stat(path, false)) shell.observer.beforeRemove(files.locate(path, false).path);
  }
}

function noteFailure(shell: Shell, name: ByteString, complaint: ByteString): void {
  const { stdout } = shell.streams;
  const message = `A command failed: ${decodeText(complaint.slice(0, 200))}.`;
  // What a broken pipeline gives is no more to be trusted than what the command itself would have written.
  if (stdout instanceof Pipe && !shell.expectsFailure) stdout.write(NOTHING, { damage: "failed" });
  if (
    "path" in stdout ||
    (MAKES_FILES.has(name) && shell.scope.descriptors[2] === shell.sandbox.watch.terminalOutput)
  ) {
    shell.journal.note("command-failed", message);
  }
}
