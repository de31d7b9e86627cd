import { type ByteString, toByteString } from "../../core/bytes.js";
import { baseName } from "../../core/names.js";
import { isSystemPath } from "../../sandbox/host.js";
import { isDoubtful, type MarkedText, type Marks } from "../../sandbox/marks.js";
import { Pipe } from "../../sandbox/streams.js";
import { isBlank, isWild } from "../../sandbox/wildcard.js";
import { UTILITIES } from "../../utilities/registry.js";
import { BUILTINS } from "../builtins/index.js";
import type { Fields } from "../expand/words.js";
import { callFunction } from "../functions.js";
import { setting } from "../look-up.js";
import { runSimulated } from "../programs.js";
import type { Locals } from "../variables.js";
import { carryOut, needsTable } from "./actions.js";
import { OPEN_BUILTINS } from "./builtins.js";
import { Choice, ENVIRONMENT, FAILURE, SURE } from "./choice.js";
import { isOpen } from "./conditions.js";
import type { Exploration } from "./exploration.js";
import { lookAt, print, sourceOf, unknownText } from "./files.js";
import { isShell, ownFile, runFile, runOpaque, runShell, runsUnknownText } from "./scripts.js";

type Words = readonly [MarkedText, ...MarkedText[]];

/** What these print is what they were given, so what is known of it stays known. */
const COPIES = /^(?:echo|printf|cat|tee|basename|pwd|mktemp)$/;
/** The status of these is an answer, and not a success or a failure. */
const ASKS = /^(?:[ef]?grep|cmp|diff|expr|awk|ls|id|tty|(?:md5|sha\d+)sum)$/;
const NEVER_FAILS =
  /^(?::|true|false|echo|printf|shift|getopts|read|let|local|export|readonly|declare|typeset|set|unset|trap)$/;
const PROGRAM_FOLDERS = ["/usr/local/bin", "/usr/local/sbin", "/usr/bin", "/usr/sbin"];
const MOST_RECURSIONS = 16;

/** Runs a function or a program. */
export async function runCommand(
  exploration: Exploration,
  expanded: Pick<Fields, "fields" | "lost">,
  prefix: Locals | undefined,
): Promise<void> {
  const { shell, world, calls } = exploration;
  const known = world.decide(shell.scope.functions.get(expanded.fields[0]?.text ?? ""));
  if (!known) return runProgram(exploration, expanded.fields, expanded.lost);
  const depth = shell.frames.filter(({ definition }) => definition === known.definition).length;
  // Where a test goes both ways, nothing ends a recursion.
  if (depth >= (world.reach === SURE ? MOST_RECURSIONS : 2)) runOpaque(exploration);
  else {
    calls.push({ part: exploration.part, offset: shell.offset });
    await callFunction(shell, known, expanded, prefix);
    calls.pop();
  }
  finish(exploration);
}

export async function runProgram(exploration: Exploration, words: readonly MarkedText[], lost?: Marks): Promise<void> {
  if (words.length > 0) await dispatch(exploration, words as Words, lost);
  finish(exploration);
}

/** The status is in the world. The shell's own must not set off `set -e`. */
function finish(exploration: Exploration): void {
  exploration.hasRun = true;
  exploration.shell.status = 0;
}

async function dispatch(exploration: Exploration, words: Words, lost: Marks | undefined): Promise<void> {
  const { shell, world, knowledge } = exploration;
  const [first, ...args] = words;
  const path = first.text;
  const name = baseName(path);
  if (
    isBlank(path) &&
    args.length > 0 &&
    (world.reach & ENVIRONMENT || (exploration.hasSourcedUnknown && !isDoubtful(first.marks)))
  )
    return dispatch(exploration, args as unknown as Words, lost);
  // As in `exec $SHELL -l`: the user's own shell is handed to the user.
  if (
    first.marks?.choiceDependent &&
    isBlank(path) &&
    args.length > 0 &&
    args.every(({ text }) => /^-(?:[il]|-login)$/.test(text))
  )
    return exploration.succeeds();
  if (runsUnknownText(exploration, first, "a command")) return;
  const hasFolder = path.includes("/");
  if (hasFolder && ownFile(exploration, path)) return runFile(exploration, first, args, "itself");
  const builtin = !hasFolder || isSystemPath(path) ? OPEN_BUILTINS.get(name) : undefined;
  if (await builtin?.(exploration, [{ text: name }, ...args])) return;
  if (isShell(name)) return runShell(exploration, first, args);
  if (!hasFolder && BUILTINS.has(name)) return runBuiltin(exploration, words, lost);
  const shadow = hasFolder ? undefined : shadowOf(exploration, name);
  if (shadow) return runFile(exploration, { text: shadow }, args, "itself");
  const input =
    shell.streams.stdin === shell.terminal
      ? undefined
      : lookAt(exploration, name === "crontab" ? tableOf(args) : "-").text;
  const call = {
    name,
    path,
    args: args.map(({ text }) => text),
    input: name === "crontab" ? lookAt(exploration, tableOf(args)).text : input,
  };
  const actions = knowledge.programs(call);
  if (!UTILITIES.has(name))
    shell.journal.record({ kind: "program", words: [path], isFed: input !== undefined, isStartup: false });
  const isFetched = hasFolder && !isSystemPath(path) && sourceOf(exploration, path) !== undefined;
  if (isFetched || (!actions && !UTILITIES.has(name))) return runElse(exploration, first, args);
  if (!UTILITIES.has(name) || (name !== "mktemp" && actions?.some((action) => needsTable(exploration, action))))
    return carryOut(exploration, actions ?? [], words);
  if (await runUtility(exploration, [{ text: name }, ...args], lost)) return;
  if (actions) return carryOut(exploration, actions, words);
  exploration.deed("unknown", name);
  runOpaque(exploration);
}

/** A file of the script's that a relative entry of the search path may put before a program. It decides no value. */
function shadowOf(exploration: Exploration, name: ByteString): ByteString | undefined {
  const { world, shell } = exploration;
  const paths = world.alternativesOf(shell.variables.get("PATH")).map(({ value }) => value?.text ?? "/");
  const folders = paths.flatMap((path) => path.split(":")).filter((folder) => !/^[/\x1a]/.test(folder));
  return folders
    .map((folder) => `${folder || "."}/${name}`)
    .find((path) => (ownFile(exploration, path)?.mode ?? 0) & 0o111);
}

function tableOf(args: readonly MarkedText[]): ByteString {
  return args.findLast(({ text }, index) => text[0] !== "-" && args[index - 1]?.text !== "-u")?.text ?? "-";
}

/** A program that the script has put in place, or one that nothing is known of. */
function runElse(exploration: Exploration, name: MarkedText, args: readonly MarkedText[]): Promise<void> | undefined {
  if (name.text.includes("/")) return runFile(exploration, name, args, "itself");
  const searched = (setting(exploration.shell, "PATH") ?? "").split(":");
  const isPlaced = (path: ByteString): boolean =>
    ownFile(exploration, path) !== undefined || sourceOf(exploration, path, false) !== undefined;
  const path = [...searched, ...PROGRAM_FOLDERS].map((folder) => `${folder || "."}/${name.text}`).find(isPlaced);
  if (path && !path.startsWith("/\x1a")) return runFile(exploration, { text: path }, args, "itself");
  // A word of a sentence is no program, and nor is a function that another way defines.
  if (!exploration.shell.scope.functions.has(name.text) && /^[\w\x1a][\w\x1a.+-]*$/.test(name.text))
    exploration.deed("unknown", name.text);
  return void runOpaque(exploration);
}

async function runBuiltin(exploration: Exploration, words: Words, lost: Marks | undefined): Promise<void> {
  const { shell } = exploration;
  const name = words[0].text;
  const before = Choice.of(undefined, [0, SURE]);
  const { status } = exploration;
  if (name !== "eval") exploration.status = before;
  await runSimulated(shell, words, lost);
  if (name === "set" || name === "shopt")
    for (const option of ["nounset", "noclobber", "posix"]) shell.setOption(option, false);
  for (const trap of name === "trap" ? shell.scope.traps.values() : []) {
    const command = exploration.world.choiceOf(trap) ? undefined : trap.command;
    if (command && !exploration.homes.has(command)) exploration.homes.set(command, exploration.part);
  }
  // A builtin that ran another command has that command's status.
  if (exploration.status !== (name === "eval" ? status : before) || exploration.isOver) return;
  if (name === "let" && words.some(isOpen)) exploration.answers();
  else exploration.status = NEVER_FAILS.test(name) ? shell.status : likely(shell.status);
}

function likely(status: number): Choice<number> {
  return Choice.of(undefined, [status, SURE], [Number(status === 0), FAILURE]);
}

/** Gives false if the program was asked for something that is not simulated. */
async function runUtility(exploration: Exploration, words: Words, lost: Marks | undefined): Promise<boolean> {
  const { shell } = exploration;
  const { facts } = shell.journal;
  const name = words[0].text;
  const { stdout } = shell.streams;
  const [, outer] = shell.scope.descriptors;
  const output = new Pipe(shell.budget);
  const known = facts.length;
  shell.setDescriptor(1, output);
  await runSimulated(shell, words, lost);
  shell.setDescriptor(1, outer);
  const { marks } = output;
  const isRefused =
    facts.slice(known).some(({ fact }) => fact.kind === "unsupported") || marks?.unknown?.subject === name;
  if (isRefused) return false;
  const isInDoubt = isOpen({ text: "", marks });
  const keepsShape = (): boolean =>
    COPIES.test(name) ||
    isWild(
      toByteString(
        output.data
          .content()
          .slice(0, 1 << 12)
          .bytes(),
      ),
    );
  if (!isInDoubt || keepsShape()) stdout.write(output.data.content(), marks);
  else if (output.data.length > 0 || !/^(?:mkdir|rm|rmdir|ch\w+|ln|touch|sleep)$/.test(name))
    print(exploration, unknownText(marks?.comesFrom));
  if (NEVER_FAILS.test(name)) exploration.status = name === "false" ? 1 : 0;
  else if (!ASKS.test(name)) exploration.succeeds();
  else if (isInDoubt) exploration.answers();
  else exploration.status = likely(shell.status);
  return true;
}
