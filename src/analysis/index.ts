import { toBytes } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { Budget } from "../core/limits.js";
import type { Part } from "../core/part.js";
import { wholeOf } from "../core/part.js";
import { OWN_PATH, SCRIPT, WORK } from "../sandbox/host.js";
import type { Recorded, TracedCommand } from "../sandbox/journal.js";
import { commandKey } from "../sandbox/journal.js";
import type { MarkedText } from "../sandbox/marks.js";
import { FileError } from "../sandbox/nodes.js";
import { Sandbox } from "../sandbox/sandbox.js";
import { WILDCARD } from "../sandbox/wildcard.js";
import { callFunction } from "../sh/commands/functions.js";
import { EVALUATOR } from "../sh/expand/words.js";
import { interpreterOf, lettersOf, namesBash } from "../sh/script/readings.js";
import type { RunObserver } from "../sh/shell.js";
import { AT_EVAL, DEFAULT_OPTIONS, Shell, ShellError } from "../sh/shell.js";
import type { Soon } from "../sh/soon.js";
import type { Command } from "../sh/syntax/tree.js";
import { UTILITIES } from "../utilities/registry.js";
import type { Knowledge } from "./analysis.js";
import { Analysis, FOLDER, OPTION, StateVariables, WORDS } from "./analysis.js";
import { isUnknown, unknownText } from "./files/contents.js";
import { keepDownloads, mayBeFetched, noteSource } from "./files/downloads.js";
import { PathFiles } from "./files/path-files.js";
import { open, substituteProcess, targetOf } from "./files/redirections.js";
import { analyse } from "./flow/commands.js";
import { split } from "./flow/paths.js";
import { readPreambles, readScript } from "./flow/reading.js";
import { capture, subshell } from "./flow/subshells.js";
import { runCommand, runProgram } from "./programs/dispatch.js";
import { analyseLater, noteLater } from "./programs/later.js";
import { inNewShell } from "./programs/scripts.js";
import { HOST } from "./state/choice.js";
import { State } from "./state/state.js";
import { inheritedVariable, startHost } from "./values/host.js";
import { withoutSupplied } from "./values/supplied.js";
import { anyElement, edited, expanded, isTakenAsEmpty, patternMatches } from "./values/words.js";

// The analysis is an abstract interpreter. It follows every path through a script, on any host, and records what each
// would do. The state holds the variables, options, files and outputs of one path. Where paths part, each runs from the
// same state, which a log takes back; where they join, a value that differs becomes a choice, whose alternatives carry
// guards that say which paths lead to them. A command runs once for each combination of the alternatives that it looks at.
// Text that is known only at run time is a wildcard, and too many alternatives are widened into one that holds one.
//
// The mistake to beware of is to drop an alternative. Whatever is skipped must be covered by one that is taken, or be
// recorded as not followed.

/** What the analysis of one archive found. */
export interface Analysed {
  readonly facts: readonly Recorded[];
  /** The commands that some path came to. */
  readonly reached: ReadonlySet<string>;
  /** Those that unpack a payload, of which the exact interpreter knows more. */
  readonly unpackers: ReadonlySet<string>;
  readonly everMade: PathFiles["everMade"];
  readonly trace: readonly TracedCommand[];
}

const NO_OBSERVER: RunObserver = { beforeRun: () => false, beforeRemove: () => undefined };
/** A payload is not unpacked again, so only this much of an input counts toward its allowance. */
const LARGEST_SCRIPT = 1 << 20;
/** A step of the analysis follows more than one path, so it gets this many for each that a run would get. */
const STEPS_FACTOR = 2;

/** The same shell, with its variables and options in the state. */
class AbstractShell extends Shell {
  override readonly variables: StateVariables;
  readonly analysis: Analysis;

  constructor(
    sandbox: Sandbox,
    part: Part,
    state: State,
    variables: StateVariables,
    knowledge: Knowledge,
    reached: Set<string>,
  ) {
    super(sandbox, part, [], NO_OBSERVER, (_, command) => analyse(this.analysis, command), EVALUATOR);
    const analysis = new Analysis(this, state, sandbox.files as PathFiles, variables, knowledge, reached);
    this.variables = variables;
    this.analysis = analysis;
    this.scope.isBash = true;
    this.scope.options = {
      has: (name) =>
        state.decideBy(variables.get(OPTION + name), (one) =>
          one?.text ? one.text === "on" : DEFAULT_OPTIONS.has(name),
        ),
    };
    this.overrides = {
      runCommand: (fields, lost, prefix) => runCommand(analysis, { fields: [...fields], lost }, prefix),
      runProgram: (words, lost) => runProgram(analysis, words, lost),
      capture: (body) => capture(analysis, body),
      process: (operator, body) => substituteProcess(analysis, operator, body),
      target: targetOf,
      open: (redirect, target) => open(analysis, redirect, target),
      variable: (name, fixed) => inheritedVariable(analysis, name, fixed),
      element: anyElement,
      isTakenAsEmpty: (value, where) => isTakenAsEmpty(analysis, value, where),
      edited,
      expanded: (pieces, word, index, before) => expanded(analysis, pieces, word, index, before),
      matches: (pieces, found) => patternMatches(analysis, pieces, found),
    };
  }

  override at(offset: number): void {
    this.journal.origin = { part: this.analysis.part, offset: offset === AT_EVAL ? this.evalOffset : offset };
  }

  override subshell(body: () => Soon<void>): Promise<void> {
    return subshell(this.analysis, body);
  }

  /** Options that only show commands, or stop more of them, need no path of their own. */
  override setOption(name: string, isOn: boolean): void {
    if (!/^(?:xtrace|verbose|noclobber|posix)$/.test(name))
      this.variables.set(OPTION + name, { text: isOn ? "on" : "off" });
  }

  /** An error that a wildcard may be to blame for loses the command. Only `${name?}` and its like end a path. */
  override fail(error: unknown): void {
    if (!(error instanceof ShellError || error instanceof FileError)) throw error;
    const { analysis } = this;
    analysis.answers();
    analysis.hasRun = true;
    if (error instanceof FileError) return;
    if (/\x1a|\\x1a|\\032/.test(error.message))
      analysis.notFollowed("a command", "whose words are known only at run time");
    else if (error.message.endsWith(" is not set")) this.flow = "exit";
    else if (error.ends === "shell")
      this.journal.record({ kind: "syntax-error", subject: "a command", reason: "which is in error" });
  }
}

/** Analyses the parts of one archive in turn. Each has its own allowance, and finds the files that the earlier ones left. */
export async function analyseArchive(parts: readonly Part[], knowledge: Knowledge): Promise<Analysed> {
  const { limits, signal, trace } = knowledge.options;
  const facts: Recorded[] = [];
  const traced: TracedCommand[] = [];
  const reached = new Set<string>();
  const unpackers = new Set<string>();
  const everMade: PathFiles["everMade"] = new Map();
  let earlier: Analysis | undefined;
  for (const part of parts) {
    const size = Math.min(part.bytes.length, LARGEST_SCRIPT);
    const steps = limits?.steps ?? new Budget(size).max.steps * STEPS_FACTOR;
    const budget = new Budget(part.bytes.length, { ...limits, steps }, signal);
    const analysis = start(part, budget, knowledge, reached, earlier);
    const { journal } = analysis.shell;
    if (trace) journal.trace = traced;
    try {
      await analysePart(analysis, part);
      earlier = analysis;
    } catch (error) {
      // A script can nest deeply enough to fill the stack before it meets a limit.
      if (!(error instanceof RangeError) && !(error instanceof SafesharError && error.code === "limit")) throw error;
      Object.assign(journal, { route: undefined, prose: false });
      journal.record({
        kind: "cut-short",
        subject: "the rest",
        reason: `since the analysis was cut short (${error.message})`,
      });
    }
    for (const { code, origin } of journal.entries) {
      const fact = {
        kind: "not-followed",
        subject: "an archive",
        reason: "which programs read in different ways",
      } as const;
      if (code === "ambiguous-archive") facts.push({ fact, origin, conditional: true, prose: false, route: undefined });
    }
    for (const recorded of withoutSupplied(journal.facts)) {
      const { origin, route } = recorded;
      // What only a mishap leads to is how the script handles one, and is no accident.
      const isHandler = route?.isMishap && !analysis.reachedAsUsual.has(commandKey(origin));
      facts.push(isHandler ? { ...recorded, route: { ...route, isMishap: false } } : recorded);
    }
    for (const key of analysis.unpackers) unpackers.add(key);
    for (const [path, made] of analysis.files.everMade) if (!everMade.has(path)) everMade.set(path, made);
  }
  return { facts, reached, unpackers, everMade, trace: traced };
}

function start(
  part: Part,
  budget: Budget,
  knowledge: Knowledge,
  reached: Set<string>,
  earlier: Analysis | undefined,
): Analysis {
  const state = new State(budget);
  const variables = new StateVariables(state);
  const folder = (): MarkedText => {
    const { text = WORK, marks } = variables.get(FOLDER) ?? {};
    return { text, marks };
  };
  const sandbox = new Sandbox(
    budget,
    [...UTILITIES.keys(), "sh"],
    (...parts) => new PathFiles(state, folder, ...parts),
  );
  const shell = new AbstractShell(sandbox, part, state, variables, knowledge, reached);
  const { analysis, journal } = shell;
  const { files } = analysis;
  shell.at(part.start);
  if (earlier) files.store.inherit(earlier.files.store);
  variables.set(FOLDER, { text: WORK });
  state.set(WORDS, []);
  startHost(analysis);
  variables.onSteering = (name, text) => journal.record({ kind: "assignment", name, text });
  files.isFetched = (path) => mayBeFetched(analysis, path);
  files.onWritten = (path, text, marks) => {
    if (isUnknown({ text })) noteSource(analysis, path, marks?.comesFrom);
    else noteLater(analysis, path, text);
  };
  const own = sandbox.tree.file(0o755);
  own.data.append(knowledge.payloadOf(part) ? toBytes(WILDCARD) : wholeOf(part));
  files.memberNames.set(own.data, OWN_PATH);
  files.store.put(OWN_PATH, { ...own, marks: knowledge.payloadOf(part) && unknownText(SCRIPT).marks });
  journal.route = () => analysis.route();
  return analysis;
}

async function analysePart(analysis: Analysis, part: Part): Promise<void> {
  const { shell, functionBodies } = analysis;
  const interpreter = interpreterOf(part.bytes, part.start);
  const launch = { ...shell.scope, isBash: namesBash(interpreter?.name ?? ""), letters: lettersOf(interpreter) };
  await inNewShell(analysis, launch, async () => {
    await readPreambles(analysis, part);
    await readScript(analysis, part);
  });
  await split(analysis, analysis.status, Boolean, (fails) => (fails ? undefined : keepDownloads(analysis)));
  await analyseLater(analysis);
  // Whoever sources an archive keeps its functions. A script that does more than unpack is no archive, and is not sourced.
  if (
    shell.journal.facts.some(({ fact }) => fact.kind === "deed" || fact.kind === "change" || fact.kind === "member-run")
  )
    return;
  analysis.isLater = true;
  for (const [body, wasCalled] of [...functionBodies]) {
    if (!wasCalled) await inNewShell(analysis, { ...launch, args: [] }, () => callUnused(analysis, body));
  }
}

async function callUnused(analysis: Analysis, body: Command): Promise<void> {
  const { shell, state } = analysis;
  state.reach |= HOST;
  shell.scope.functions = new Map(analysis.everDefined);
  const definition = { kind: "function", offset: body.offset, name: "", body } as const;
  await callFunction(shell, { definition, source: shell.scope.name, attributes: "" }, [], undefined);
}
