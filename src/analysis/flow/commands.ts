import { commandKey } from "../../sandbox/journal.js";
import type { MarkedText } from "../../sandbox/marks.js";
import { HOST_DEPENDENT } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { runTest } from "../../sh/commands/bash-commands.js";
import { defineFunction } from "../../sh/commands/functions.js";
import { Redirections } from "../../sh/commands/redirect.js";
import { runSimple } from "../../sh/commands/simple.js";
import { calculateWord } from "../../sh/expand/arithmetic.js";
import { expandFields, expandPattern, expandText } from "../../sh/expand/words.js";
import { isBuiltin, isSpecialBuiltin } from "../../sh/programs/dispatch.js";
import type { ShellFunction } from "../../sh/shell.js";
import { finish, type Soon } from "../../sh/soon.js";
import type * as Tree from "../../sh/syntax/tree.js";
import { plainWord } from "../../sh/syntax/tree.js";
import { Elements } from "../../sh/variables/elements.js";
import type { Analysis } from "../analysis.js";
import { FAILED } from "../analysis.js";
import { mayHaveFailedCheck } from "../files/downloads.js";
import { call } from "../programs/dispatch.js";
import { Choice, FAILURE, MISHAP, SURE, united } from "../state/choice.js";
import { Output } from "../state/output.js";
import type { Truth } from "../values/conditions.js";
import { binaryTest, isOpen, MAYBE, matches, NO, not, statusOf, unaryTest, YES } from "../values/conditions.js";
import { isFragile, noteOptionVariables, parametersOf } from "../values/usage.js";
import { analyseAndOr, analyseCase, analyseIf, analyseNegated } from "./branches.js";
import { analyseFor, analyseWhile } from "./loops.js";
import { catching, joinedWords, split, withEachValue } from "./paths.js";
import { shortened, talkOf } from "./silence.js";
import { analysePipeline, endShell, subshell, withFailure } from "./subshells.js";
import { exitsOnError, mayInterrupt } from "./traps.js";

/** The runs of commands after which values are widened sooner. */
const THRIFT_FROM = 2000;
const HURRY_FROM = 10_000;
/** What it costs to keep the paths apart, beyond running a command. */
const STEPS_PER_RUN = 4;
/** A reader takes these for granted. A function named `install` or `which` misleads nobody. */
const UNPACKS = /^(?:cat|sed|wc|chmod|mkdir|rm|mv|cp|tar|uudecode|base64|gzip|gunzip|(?:md5|sha\d+|ck)?sum)$/;

/** Runs one command on every path that leads to it. Its status is left in the state. `isLast` is false within a list. */
export async function analyse(analysis: Analysis, command: Tree.Command, isLast = true): Promise<void> {
  const { shell, state, part } = analysis;
  if (analysis.isOver) return;
  analysis.part = analysis.homes.get(command) ?? part;
  shell.at(command.offset);
  shell.budget.step(0.125);
  state.pace = analysis.runs > HURRY_FROM ? "hurried" : analysis.runs > THRIFT_FROM ? "thrifty" : "thorough";
  if (shell.scope.traps.size > 0 && command.kind === "simple" && command.words.length > 0) await mayInterrupt(analysis);
  if (analysis.isOver) return;
  const talk = talkOf(shell, command);
  if (talk === "prints" || (talk === "answers" && (shell.conditionDepth === 0 || !isLast))) analysis.succeeds();
  else if (talk === "gives-up" && command.kind === "simple") await byKind(analysis, shortened(shell, command));
  else if (analysis.functionBodies.has(command)) await catching(analysis, "return", () => byKind(analysis, command));
  else await byKind(analysis, command);
  analysis.part = part;
}

async function byKind(analysis: Analysis, command: Tree.Command): Promise<void> {
  const { shell } = analysis;
  switch (command.kind) {
    case "simple":
      await analyseSimple(analysis, command);
      return exitOnFailure(analysis);
    case "list":
    case "lines":
      if (command.commands.length === 0) analysis.status = 0;
      for (const each of command.commands) await analyse(analysis, each, each === command.commands.at(-1));
      return;
    case "and-or":
      return analyseAndOr(analysis, command);
    case "if":
      return analyseIf(analysis, command);
    case "case":
      return analyseCase(analysis, command);
    case "for":
    case "select":
      return analyseFor(analysis, command);
    case "counting-for":
      await shell.run(command.start);
      return analyseWhile(analysis, { ...command, kind: "while" }, command.step);
    case "while":
    case "until":
      return analyseWhile(analysis, command);
    case "not":
      return analyseNegated(analysis, command.body);
    case "pipeline":
      await analysePipeline(analysis, command);
      return exitOnFailure(analysis);
    case "subshell":
      await subshell(analysis, () => shell.run(command.body));
      return exitOnFailure(analysis);
    case "background":
    case "coprocess":
      shell.journal.record(remark("background", "job"));
      shell.scope.jobs = [0];
      await subshell(analysis, () => shell.run(command.body));
      analysis.status = 0;
      return;
    case "timed":
      return shell.run(command.body);
    case "redirected":
      return withEachValue(analysis, () => withRedirects(analysis, command, () => shell.run(command.body)));
    case "test":
      return analyseCondition(analysis, command.condition, command);
    case "arithmetic":
      return analyseLeaf(analysis, command, async () => {
        const { value, marks } = await finish(calculateWord(shell, command.expression));
        analysis.status = statusOf(
          isOpen({ text: "", marks }) || marks?.madeUp
            ? MAYBE
            : value !== 0n || command.expression.parts.length === 0
              ? YES
              : NO,
        );
      });
    case "function":
      analysis.homes.set(command.body, analysis.part);
      if (!analysis.functionBodies.has(command.body)) {
        noteOptionVariables(analysis, command.body);
        analysis.functionBodies.set(command.body, false);
      }
      if (isBuiltin(command.name) || UNPACKS.test(command.name))
        shell.journal.record(remark("redefinition", "function", command.name));
      analysis.status = 0;
      await withEachValue(analysis, () => defineFunction(shell, command));
      return void analysis.everDefined.set(command.name, {
        definition: command,
        source: shell.scope.name,
        attributes: "",
      });
    case "two-readings":
      return analyseReadings(analysis, command);
    case "invalid":
      shell.journal.record({ kind: "syntax-error", subject: "a line", reason: "which has a syntax error" });
      analysis.answers();
      return command.recovered && shell.run(command.recovered);
  }
}

/** The paths part by which shell reads the script. Where a Bourne shell sees an error, it gets no further. */
function analyseReadings(analysis: Analysis, { bash, bourne, needsBash, unresolvable }: Tree.TwoReadings): Soon<void> {
  const { shell } = analysis;
  if (unresolvable) analysis.notFollowed("a line", "which shells split into different commands");
  if (!bourne || shell.namesBash) return shell.run(bash);
  return split(analysis, analysis.shIsBash, Boolean, async (isBash) => {
    const { prose } = shell.journal;
    // To a Bourne shell this is a mistake, whose words are no more programs than those of a sentence are.
    shell.journal.prose ||= needsBash && !isBash;
    await shell.run(isBash ? bash : bourne);
    shell.journal.prose = prose;
  });
}

/** A command that holds no others runs once for each combination of the values that it looks at. */
function analyseLeaf(analysis: Analysis, command: Tree.Command, run: () => Soon<void>): Promise<void> {
  const { shell, state } = analysis;
  const isTest = command.kind !== "simple" || /^(?:test|\[)$/.test(command.words[0]?.plain ?? "");
  const readsStatus = parametersOf(command).some(({ name }) => name === "?" || name === "PIPESTATUS");
  const key = commandKey(shell.journal.origin);
  analysis.reached.add(key);
  if (!(state.reach & MISHAP)) analysis.reachedAsUsual.add(key);
  const body = async (): Promise<void> => {
    shell.budget.step(STEPS_PER_RUN);
    await shell.budget.pause();
    analysis.runs++;
    analysis.command = command;
    const status = readsStatus ? (state.decide(analysis.status) ?? 0) : 0;
    shell.status = Math.abs(status);
    shell.statusMarks = status === FAILED ? HOST_DEPENDENT : undefined;
    shell.scope.pipeStatus = shell.status;
    await shell.guard(run);
    if (shell.flow && !analysis.isOver) await endShell(analysis);
  };
  const takesMishaps =
    isTest ||
    isFragile(analysis, command) ||
    (state.picks.takesMishaps && shell.scope.descriptors[1] instanceof Output);
  return withEachValue(analysis, body, isTest ? "test" : onlyAssigns(command) ? "assignment" : "action", takesMishaps);
}

function opensFile(redirect: Tree.Redirect): boolean {
  return redirect.operator !== "<<" && !redirect.operator.endsWith("&") && redirect.target.plain !== "/dev/null";
}

function onlyAssigns(command: Tree.Command): boolean {
  return (
    command.kind === "simple" && (command.words.length === 0 || command.words.some(({ assignment }) => assignment))
  );
}

function analyseSimple(analysis: Analysis, command: Tree.Simple): Promise<void> {
  const { shell, state, calls } = analysis;
  const known = command.assignments.length === 0 ? shell.scope.functions.get(command.words[0]?.plain ?? "") : undefined;
  if (known && !state.choiceOf(known) && !calls.some(({ body }) => body === known.definition.body))
    return analyseCall(analysis, command, known);
  const run = async (): Promise<void> => {
    analysis.hasRun = false;
    analysis.substitutionStatus = undefined;
    // To a Bourne shell, what is assigned in front of a special builtin outlasts it.
    const mayLast = command.assignments.length > 0 && isSpecialBuiltin(command.words[0]?.plain ?? "");
    shell.scope.isBash = !mayLast || analysis.isBash();
    await runSimple(shell, command);
    shell.scope.isBash = true;
    if (!analysis.hasRun && !analysis.isOver) analysis.status = analysis.substitutionStatus ?? 0;
    if (command.redirects.some(opensFile) && !analysis.isOver) analysis.status = withFailure(state, analysis.status);
  };
  return analyseLeaf(analysis, command, run);
}

/** A function runs once, with the join of all the arguments that it may be given. */
async function analyseCall(analysis: Analysis, command: Tree.Simple, known: ShellFunction): Promise<void> {
  const { shell, state } = analysis;
  const { status } = analysis;
  const expand = async (): Promise<MarkedText[]> => (await expandFields(shell, command.words.slice(1))).fields;
  const given = await joinedWords(analysis, expand, (run) => analyseLeaf(analysis, command, run));
  if (analysis.isOver) return;
  const args = given instanceof Choice ? state.standIn<readonly MarkedText[]>(given, []) : given;
  analysis.status = status;
  const run = async (): Promise<void> => {
    shell.at(command.offset);
    await call(analysis, known, args);
  };
  await withEachValue(analysis, () => withRedirects(analysis, command, run));
}

/** With `set -e`, only the paths on which a command succeeds go on. */
async function exitOnFailure(analysis: Analysis): Promise<void> {
  const { shell, state } = analysis;
  if (analysis.isOver || shell.conditionDepth > 0 || !(analysis.surelyHas("errexit") || exitsOnError(analysis))) return;
  const open = state.alternativesOf(analysis.status);
  const successes = open.filter(({ value }) => value === 0);
  const mayWellFail =
    open.some(({ value, reach }) => value !== 0 && (reach & ~state.reach) < FAILURE) || mayHaveFailedCheck(analysis);
  if (successes.length === 0) await endShell(analysis);
  // The shell around it goes on from the paths that fail.
  else if (mayWellFail && shell.scope.subshells > 0)
    await split(analysis, analysis.status, Boolean, (fails) => (fails ? endShell(analysis) : undefined));
  else if (successes.length < open.length) state.assume({ ...united(successes, 0), reach: SURE });
}

async function withRedirects(
  { shell }: Analysis,
  { redirects, offset }: Pick<Tree.Simple, "redirects" | "offset">,
  run: () => Soon<void>,
): Promise<void> {
  if (redirects.length === 0) return run();
  shell.at(offset);
  const redirections = new Redirections(shell);
  await shell.guard(async () => void (await redirections.apply(redirects)));
  await run();
  redirections.undo();
}

const tests = new WeakMap<Tree.Condition, Tree.Test>();

/** The inside of `[[ ]]` goes as the same tests would, joined by the shell's own operators. */
function analyseCondition(analysis: Analysis, condition: Tree.Condition, whole: Tree.Test): Promise<void> {
  const part = (operand: Tree.Condition): Tree.Test => {
    const known = tests.get(operand) ?? { ...whole, condition: operand };
    tests.set(operand, known);
    return known;
  };
  if (condition.kind === "not") return analyseNegated(analysis, part(condition.operand));
  if ("operands" in condition) {
    const commands = condition.operands.map(part);
    return analyseAndOr(analysis, {
      kind: "and-or",
      offset: whole.offset,
      commands,
      operators: commands.slice(1).map(() => condition.kind),
    });
  }
  return analyseLeaf(analysis, whole, async () => {
    analysis.status = statusOf(await truthOf(analysis, condition, part));
  });
}

async function truthOf(
  analysis: Analysis,
  condition: Extract<Tree.Condition, { operator: string }>,
  asCommand: (condition: Tree.Condition) => Tree.Test,
): Promise<Truth> {
  const { shell } = analysis;
  const simulate = async (known: Tree.Condition): Promise<boolean> => {
    await runTest(shell, asCommand(known));
    return shell.status === 0;
  };
  const { operator } = condition;
  const left = await expandText(shell, condition.kind === "unary" ? condition.operand : condition.left);
  if (condition.kind === "unary")
    return unaryTest(analysis, operator, left, () => simulate({ ...condition, operand: plainWord(left.text) }));
  if (/^[!=]?=$/.test(operator)) {
    const truth = matches(analysis, left, await expandPattern(shell, condition.right));
    return operator === "!=" ? not(truth) : truth;
  }
  const right = await expandText(shell, condition.right);
  if (operator === "=~" && (isOpen(left) || isOpen(right))) matchAnything(analysis, left);
  // A number may be the name of a variable that is not known.
  const valued = async (operand: MarkedText): Promise<MarkedText> =>
    /^-(?:[lg][te]|eq|ne)$/.test(operator) && /^[A-Za-z_]/.test(operand.text)
      ? { ...operand, marks: (await finish(shell.evaluator.calculate(shell, operand))).marks }
      : operand;
  const known = {
    ...condition,
    left: plainWord(left.text),
    right: operator === "=~" ? condition.right : plainWord(right.text),
  };
  return binaryTest(analysis, await valued(left), operator, await valued(right), () => simulate(known));
}

function matchAnything({ shell }: Analysis, { marks }: MarkedText): void {
  const groups = Array.from({ length: 10 }, () => ({ text: WILDCARD, marks: marks ?? HOST_DEPENDENT }));
  shell.variables.set("BASH_REMATCH", {
    text: undefined,
    elements: Elements.of(groups, shell.budget),
    attributes: "a",
  });
}
