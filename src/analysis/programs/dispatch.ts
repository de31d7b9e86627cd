import type { ByteString } from "../../core/bytes.js";
import { baseName } from "../../core/names.js";
import { isSystemPath } from "../../sandbox/host.js";
import type { MarkedText, Marks } from "../../sandbox/marks.js";
import { isDoubtful } from "../../sandbox/marks.js";
import { isBlank } from "../../sandbox/wildcard.js";
import { BUILTINS } from "../../sh/builtins/index.js";
import { callFunction } from "../../sh/commands/functions.js";
import type { Fields } from "../../sh/expand/words.js";
import { isBuiltin, isProgram, runSimulated } from "../../sh/programs/dispatch.js";
import { isShell } from "../../sh/script/readings.js";
import type { ShellFunction } from "../../sh/shell.js";
import type { Locals } from "../../sh/variables/variables.js";
import type { Analysis } from "../analysis.js";
import { resolved, unknownText } from "../files/contents.js";
import { mayBeFetched, sourceOf } from "../files/downloads.js";
import { widenChanged } from "../flow/loops.js";
import { Choice, HOST, SURE } from "../state/choice.js";
import { widenArguments } from "../state/widen.js";
import { isOpen } from "../values/conditions.js";
import type { Words } from "./builtin.js";
import { OPEN_BUILTINS } from "./builtins.js";
import { likely, runOfHost } from "./of-host.js";
import { noteOwnRun, runOpaque, runsUnknownText } from "./opaque.js";
import { payloadFile, runFile, runShell } from "./scripts.js";

const BASH_ONLY = /^(?:pushd|popd|dirs|declare|typeset|let|shopt|mapfile|readarray|source|builtin)$/;
/** These never fail, so a script has no need to guard against that. */
const NEVER_FAILS = /^(?::|true|false|shift|getopts|read|let|local|export|readonly|declare|typeset|unset|trap)$/;
const PROGRAM_FOLDERS = ["/usr/local/bin", "/usr/local/sbin", "/usr/bin", "/usr/sbin"];
/** No host has a program whose name is empty, a folder, an option, a word of the language or an assignment. */
const NO_PROGRAM = /^(?:\/*|[!{}]|-[^/]*|\[\[|if|then|else|fi|for|while|do|done|case|esac|\w+=[^/]*|\r)$/;
const NOT_FOUND = 127;
const MOST_RECURSIONS = 16;

/** Runs a function or a program. */
export async function runCommand(analysis: Analysis, expanded: Fields, prefix: Locals | undefined): Promise<void> {
  const { shell, state, calls, isHidden } = analysis;
  const known = state.decide(shell.scope.functions.get(expanded.fields[0]?.text ?? ""));
  analysis.isHidden ||= expanded.fields[0]?.marks?.isDecoded === true;
  if (known) noteOwnRun(analysis, known.definition.name);
  if (!known) await runProgram(analysis, expanded.fields, expanded.lost);
  else {
    const outer = calls.filter((call) => call.body === known.definition.body);
    // Where a test goes both ways, nothing ends a recursion. One call with its values widened stands for the rest.
    const beyond = outer.length - (state.reach === SURE ? MOST_RECURSIONS : 1);
    const first = beyond === 0 ? outer[0] : undefined;
    const args = expanded.fields.slice(1);
    const all = [args, ...state.alternativesOf(first?.args ?? args).map(({ value }) => value)];
    if (first) widenChanged(analysis, first.mark);
    if (beyond > 0) runOpaque(analysis);
    else await call(analysis, known, first ? widenArguments(all) : args, expanded.lost, prefix);
    finish(analysis);
  }
  analysis.isHidden = isHidden;
}

/** `args` may stand for several lists. */
export async function call(
  analysis: Analysis,
  known: ShellFunction,
  args: readonly MarkedText[],
  lost?: Marks,
  prefix?: Locals,
): Promise<void> {
  const { shell, state, calls } = analysis;
  const { body } = known.definition;
  analysis.functionBodies.set(body, true);
  calls.push({ body, args, offset: shell.offset, mark: state.mark() });
  await callFunction(shell, known, args, lost, prefix);
  calls.pop();
}

export async function runProgram(analysis: Analysis, words: readonly MarkedText[], lost?: Marks): Promise<void> {
  if (words.length > 0) await dispatch(analysis, words as Words, lost);
  finish(analysis);
}

/** The status is in the state. The shell's own must not set off `set -e`. */
function finish(analysis: Analysis): void {
  analysis.hasRun = true;
  analysis.shell.status = 0;
}

async function dispatch(analysis: Analysis, words: Words, lost: Marks | undefined): Promise<void> {
  const { shell } = analysis;
  const [first, ...args] = words;
  const path = first.text;
  const name = baseName(path);
  if (isBlank(path)) return runUnnamed(analysis, words, lost);
  // In prose, a line that begins with `*` is an item of a list.
  const isItem = shell.journal.prose && first.marks?.isAnyNumber;
  const lacksBuiltin =
    (BASH_ONLY.test(path) || (path === "printf" && args[0]?.text.startsWith("-v"))) && !analysis.isBash();
  if (NO_PROGRAM.test(path) || isItem || lacksBuiltin) {
    analysis.status = NOT_FOUND;
    return;
  }
  if (lacksName(analysis, path) && !isKnownProgram(analysis, path) && !path.includes("/"))
    return void runsUnknownText(analysis, unknownText(), "a command");
  if (analysis.command?.kind === "simple" && analysis.command.words[0]?.plain !== path) noteOwnRun(analysis, path);
  const hasFolder = path.includes("/");
  if (hasFolder && isPlaced(analysis, path, !isSystemPath(path))) return runFile(analysis, first, args, "itself");
  const isOrdinary = !hasFolder || isSystemPath(path);
  const builtin = isOrdinary ? OPEN_BUILTINS.get(name) : undefined;
  const placed = hasFolder || isBuiltin(name) ? undefined : findPlaced(analysis, name);
  if (placed) return runFile(analysis, { text: placed }, args, "itself");
  if (await builtin?.(analysis, [{ text: name }, ...args], lost)) return;
  if (isShell(name)) return runShell(analysis, first, args);
  // Its own processes have made-up numbers, and so its traps are what a signal to them sets off.
  if (name === "kill" && args.at(-1)?.marks?.madeUp) return analysis.succeeds();
  if (!hasFolder && name !== "kill" && (BUILTINS.has(name) || (name === "printf" && args[0]?.text.startsWith("-v"))))
    return runBuiltin(analysis, words, lost);
  return runOfHost(analysis, words, lost);
}

/** Nothing is known of the command's name. It may be nothing at all, or a program such as sudo that starts the rest. */
async function runUnnamed(analysis: Analysis, [first, ...args]: Words, lost: Marks | undefined): Promise<void> {
  const next = args[0]?.text ?? "";
  // As in `exec $SHELL -l`: the user's own shell is handed to the user.
  if (first.marks?.choiceDependent && args.length > 0 && args.every(({ text }) => /^-(?:[il]|-login)$/.test(text)))
    return analysis.succeeds();
  runsUnknownText(analysis, first, "a command");
  if (isKnownProgram(analysis, next) && !isBuiltin(next)) await dispatch(analysis, args as unknown as Words, lost);
}

function isKnownProgram({ knowledge }: Analysis, path: ByteString): boolean {
  return (
    isProgram(path) || knowledge.programs({ name: baseName(path), path, args: [], input: undefined }) !== undefined
  );
}

/** In `$EDITOR notes`, where the script has not set the variable, the second word was never meant as a program. */
function lacksName({ command, variables, shell }: Analysis, path: ByteString): boolean {
  const [first, second] = command?.kind === "simple" ? command.words : [];
  const part = first?.parts.length === 1 ? first.parts[0] : undefined;
  const isUnset = part?.kind === "parameter" && /^[A-Z]/.test(part.name) && !part.operator && !variables.get(part.name);
  return isUnset && second?.plain === path && !shell.journal.prose;
}

function isPlaced(analysis: Analysis, path: ByteString, mayLieWithin: boolean): boolean {
  const at = resolved(analysis, path) ?? "";
  const version = analysis.files.store.peek(at);
  if (version?.origin) return version.type === "file";
  return (
    (mayBeFetched(analysis, at) && sourceOf(analysis, at, mayLieWithin) !== undefined) ||
    payloadFile(analysis, at) !== undefined
  );
}

/** A program that the script has put where the shell looks for one. */
function findPlaced(analysis: Analysis, name: ByteString): ByteString | undefined {
  const { state, variables, files, everFetched } = analysis;
  const searched = state.alternativesOf(variables.get("PATH")).flatMap(({ value }) => (value?.text ?? "/").split(":"));
  const folders = [...new Set([...searched, ...PROGRAM_FOLDERS])].filter(
    (folder) => !/^\/?\x1a[\x1e\x1f]?$/.test(folder),
  );
  const paths = folders
    .map((folder) => `${folder || "."}/${name}`)
    .filter((path) => {
      const version = files.peek(path);
      if (!version?.origin) return everFetched.has(resolved(analysis, path) ?? "");
      return version.type === "file" && (version.mode & 0o111 || isDoubtful(version.marks));
    });
  if (paths.length === 0) return undefined;
  // The host's own may come first, unless nothing is known of that.
  const choices = [...paths, ...(isKnownProgram(analysis, name) ? [undefined] : [])];
  return choices.length === 1
    ? paths[0]
    : state.decide(Choice.of(undefined, ...choices.map((path) => [path, HOST] as const)));
}

async function runBuiltin(analysis: Analysis, words: Words, lost: Marks | undefined): Promise<void> {
  const { shell } = analysis;
  const [{ text: name }, ...args] = words;
  const before = Choice.of(undefined, [0, SURE]);
  const { length } = shell.journal.facts;
  analysis.status = before;
  // In a Bourne shell, a local variable starts with the value of the one that it hides.
  if (name === "local" && args.some(({ text }) => analysis.variables.get(text) !== undefined))
    shell.scope.isBash = analysis.isBash();
  if (name === "trap" && args[0] && isBlank(args[0].text)) runsUnknownText(analysis, args[0], "the commands of a trap");
  else
    await runSimulated(
      shell,
      name === "exec" ? words.filter(({ text }, index) => index !== 1 || text !== "-l") : words,
      lost,
    );
  const refusal = shell.journal.facts.slice(length).find(({ fact }) => fact.kind === "unsupported");
  if (refusal && !/^(?:exec|command|builtin)$/.test(name))
    analysis.notFollowed(name, "which is used in a way that is not simulated");
  for (const trap of name === "trap" ? shell.scope.traps.values() : []) {
    const command = analysis.state.choiceOf(trap) ? undefined : trap.command;
    if (command && !analysis.homes.has(command)) analysis.homes.set(command, analysis.part);
  }
  // A builtin that ran another command has that command's status.
  if (analysis.status !== before || analysis.isOver) return;
  if (name === "let" && words.some(isOpen)) analysis.answers();
  else
    analysis.status =
      NEVER_FAILS.test(name) || (name === "set" && shell.status === 0) ? shell.status : likely(shell.status);
}
