import { isDoubtful, type MarkedText, unknownFrom } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import { Pipe } from "../../sandbox/streams.js";
import { runTwoReadings } from "../script/readings.js";
import { type Shell, ShellError } from "../shell.js";
import { after, attempt, type Soon } from "../soon.js";
import type * as Tree from "../syntax/tree.js";
import { runAndOr, runCase, runIf, runList } from "./branches.js";
import { before, checkStatus } from "./failure.js";
import { defineFunction } from "./functions.js";
import { runCountingFor, runFor, runWhile } from "./loops.js";
import { Races } from "./races.js";
import { Redirections } from "./redirect.js";
import { runSimple } from "./simple.js";

const NOTHING = Buffer.alloc(0);
const PIPE_CAPACITY = 1 << 16;
const BROKEN_PIPE = unknownFrom("|", "a program whose output is not all read may be ended by a signal");
/** The commands that `set -x` shows. */
const TRACED = new Set<Tree.Command["kind"]>(["simple", "test", "arithmetic", "case", "for"]);

let bashCommands: typeof import("./bash-commands.js") | undefined;

/** Runs one command. Its result is left in `shell.status` and `shell.flow`. */
export function execute(shell: Shell, command: Tree.Command): Soon<void> {
  shell.budget.step(command.kind === "simple" ? 0.5 : 0.125);
  shell.at(command.offset);
  const { options, traps } = shell.scope;
  const isWatched = (options.has("xtrace") || traps.has("DEBUG")) && TRACED.has(command.kind);
  return isWatched ? watch(shell, command) : runByKind(shell, command);
}

async function watch(shell: Shell, command: Tree.Command): Promise<void> {
  if (command.kind !== "for") await shell.runTrap("DEBUG");
  if (shell.scope.options.has("xtrace")) await (await loadBashCommands()).trace(shell);
  if (!shell.flow) await runByKind(shell, command);
}

function runByKind(shell: Shell, command: Tree.Command): Soon<void> {
  switch (command.kind) {
    case "simple":
      return runSimple(shell, command);
    case "list":
    case "lines":
      return runList(shell, command);
    case "and-or":
      return runAndOr(shell, command);
    case "if":
      return runIf(shell, command);
    case "case":
      return endingProcesses(shell, () => runCase(shell, command));
    case "for":
      return endingProcesses(shell, () => runFor(shell, command));
    case "counting-for":
      return runCountingFor(shell, command);
    case "while":
    case "until":
      return runWhile(shell, command);
    case "redirected":
      return endingProcesses(shell, () => runRedirected(shell, command));
    case "pipeline":
    case "subshell":
    case "test":
    case "arithmetic":
      return runChecked(shell, command);
    case "not":
      return runNegated(shell, command.body);
    case "background":
    case "coprocess":
      return runBackground(shell, command);
    case "timed":
      shell.streams.stderr.write(NOTHING, unknownFrom("time", "how long a command takes is not simulated"));
      return shell.run(command.body);
    case "select":
      return loadBashCommands().then(({ runSelect }) => runSelect(shell, command));
    case "function":
      return defineFunction(shell, command);
    case "two-readings":
      return runTwoReadings(shell, command);
    case "invalid":
      return runInvalid(shell, command);
  }
}

async function loadBashCommands(): Promise<NonNullable<typeof bashCommands>> {
  bashCommands ??= await import("./bash-commands.js");
  return bashCommands;
}

function endingProcesses(shell: Shell, run: () => Soon<void>): Soon<void> {
  const { length } = shell.scope.processes;
  return after(run(), () => shell.endProcesses(length));
}

/** The compound commands whose own failure counts for `set -e`. */
function runChecked(shell: Shell, command: Tree.Pipeline | Tree.Wrapper | Tree.Test | Tree.Arithmetic): Soon<void> {
  const earlier = before(shell);
  const running =
    command.kind === "pipeline"
      ? runPipeline(shell, command)
      : "body" in command
        ? shell.subshell(() => shell.run(command.body))
        : after(bashCommands ?? loadBashCommands(), ({ runTest }) => runTest(shell, command));
  return after(running, () => {
    if (command.kind !== "pipeline" && !("isHeader" in command)) shell.scope.pipeStatus = shell.status;
    return checkStatus(shell, command.offset, earlier);
  });
}

/** The stages run one after another, each on the whole output of the one before. */
async function runPipeline(shell: Shell, { stages }: Tree.Pipeline): Promise<void> {
  const { options, descriptors } = shell.scope;
  const { status } = shell;
  const statuses: MarkedText[] = [];
  const races = new Races(shell.sandbox.files);
  let previous: Pipe | undefined;
  for (const [index, stage] of stages.entries()) {
    const input = previous?.toSource();
    const output = index < stages.length - 1 ? new Pipe(shell.budget) : undefined;
    const run = (): Soon<void> => {
      if (input) shell.setDescriptor(0, input);
      if (output) shell.setDescriptor(1, output);
      shell.status = status;
      return shell.run(stage);
    };
    if (shell.flow) break;
    if (output || !options.has("lastpipe")) {
      if (stage.kind === "simple" && shell.scope.traps.has("DEBUG")) await shell.runTrap("DEBUG");
      await shell.subshell(run);
    } else {
      await run();
      shell.setDescriptor(0, descriptors[0]);
    }
    races.afterStage();
    const unread = (previous?.data.length ?? 0) - (input?.position ?? 0);
    if (unread > PIPE_CAPACITY || (isDoubtful(previous?.marks) && input?.position === 0))
      statuses[index - 1] = { text: statuses[index - 1]?.text ?? "", marks: BROKEN_PIPE };
    statuses.push({ text: String(shell.status), marks: shell.statusMarks });
    previous = output;
  }
  shell.scope.pipeStatus = statuses;
  if (!options.has("pipefail")) return;
  const deciding = statuses.findLast(({ text }) => text !== "0");
  shell.status = Number(deciding?.text ?? 0);
  shell.statusMarks = (deciding ?? statuses.find(({ marks }) => marks === BROKEN_PIPE) ?? statuses.at(-1))?.marks;
}

function runRedirected(shell: Shell, { body, redirects, offset }: Tree.Redirected): Soon<void> {
  const redirections = new Redirections(shell);
  const earlier = before(shell);
  const opening = attempt(
    () => redirections.apply(redirects),
    (error) => {
      shell.fail(error);
      return false;
    },
  );
  return after(opening, (opened) => {
    if (opened) return after(shell.run(body), () => redirections.undo());
    redirections.undo();
    return checkStatus(shell, offset, earlier);
  });
}

async function runNegated(shell: Shell, body: Tree.Command): Promise<void> {
  const { scope, negatedCall } = shell;
  // In bash, `!` shields a function only from a `set -e` that is on already.
  const isCall = body.kind === "simple" && scope.functions.has(body.words[0]?.plain ?? "");
  if (isCall && scope.isBash && !scope.options.has("errexit")) {
    shell.negatedCall = body.offset;
    await shell.run(body);
    shell.negatedCall = negatedCall;
  } else await shell.test(body);
  if (!shell.flow) shell.status = shell.status === 0 ? 1 : 0;
  if (body.kind === "test" || body.kind === "arithmetic") shell.scope.pipeStatus = shell.status;
}

/** The job runs to its end at once. */
async function runBackground(shell: Shell, { kind, body }: Tree.Wrapper): Promise<void> {
  const { journal, scope } = shell;
  if (kind === "coprocess") journal.record(remark("unsupported", "syntax", "coproc"));
  await shell.subshell(() => shell.run(body));
  shell.budget.step(scope.jobs.length / 256);
  scope.jobs = [...scope.jobs, shell.status];
  shell.status = 0;
}

async function runInvalid(shell: Shell, { message, isCutOff }: Tree.Invalid): Promise<void> {
  const output = shell.scope.descriptors[1];
  if (output instanceof Pipe) output.write(NOTHING, unknownFrom("sh", "the command has a syntax error"));
  if (isCutOff) shell.fail(new ShellError("the text ends in the middle of this command", "shell"), "cut-off");
  // In bash, text that is evaluated takes its errors with it.
  else if (shell.evalOffset > 0 && !shell.isStrict) {
    shell.journal.note("syntax-error", `The text that it evaluates has a syntax error: ${message.slice(0, 80)}.`);
    shell.status = shell.complain("syntax error", 2);
  } else shell.fail(new ShellError(`syntax error: ${message.slice(0, 80)}`, "shell"), "syntax-error");
}
