import type { Part } from "../core/archive.js";
import { type ByteString, toBytes } from "../core/bytes.js";
import type { FindingCode } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import { SCRIPT } from "../sandbox/host.js";
import type { Journal } from "../sandbox/journal.js";
import { MADE_UP, type MarkedText, type Marks, unknownFrom } from "../sandbox/marks.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { DISCARD, type Pipe, type Sink, Source } from "../sandbox/streams.js";
import type { Skipped } from "../sandbox/watch.js";
import type { Streams } from "../utilities/caller.js";
import { OpenFile } from "./commands/open-file.js";
import type { Piece } from "./expand/join.js";
import { after, attempt, type Soon, type Steps } from "./soon.js";
import type { Command, FunctionDefinition, Parameter, Redirect, Word } from "./syntax/tree.js";
import { type Locals, type Variable, Variables } from "./variables/variables.js";

/** An error that ends a Bourne shell, such as `${name?}`. Not an `Error`, since no stack is wanted. */
export class ShellError {
  constructor(
    readonly message: string,
    /** What bash gives up: all, the line, or only the builtin in which the error arises, if it does in one. */
    readonly ends: "shell" | "line" | "builtin" = "line",
  ) {}
}

/** The offset of a command that belongs to whichever `eval` runs it. */
export const AT_EVAL = -1;
export const HIGHEST_DESCRIPTOR = 255;
/** Waiting empties the JavaScript stack. The shell does so at every so many levels, so that depth cannot overflow it. */
const LEVELS_ON_STACK = 4;
const WORDING = unknownFrom("sh", "the wording of its messages is not simulated");

export type Descriptors = readonly (Source | Sink | undefined)[];

/** Lets the caller watch for the moment at which an installer has unpacked its payload. */
export interface RunObserver {
  /** The script is about to run a member or an unknown program. True stops it there. */
  beforeRun(words: readonly ByteString[], isMember: boolean): boolean;
  beforeRemove(path: ByteString): void;
}

/** The steps that another interpreter, one whose values may be unknown, does in its own way while it shares the rest. */
export interface Overrides {
  /** Runs a function or a program. */
  runCommand(fields: readonly MarkedText[], lost: Marks | undefined, prefix: Locals | undefined): Promise<void>;
  runProgram(words: readonly MarkedText[], lost?: Marks): Promise<void>;
  capture(body: Command): Promise<Pipe>;
  process(operator: "<" | ">", body: Command): Promise<MarkedText>;
  /** The file that a redirection names. */
  target(pieces: readonly Piece[]): MarkedText;
  /** Gives nothing to leave the redirection to the shell. */
  open(redirect: Redirect, target: MarkedText): Source | Sink | undefined;
  /** What a variable that the script never set holds, given what it holds on the fake host. */
  variable(name: string, fixed: Variable | undefined): Variable | undefined;
  /** Stands for an element whose key has these marks. Gives nothing if the key can be taken as it is. */
  element(array: Variable | undefined, keyMarks: Marks | undefined): Variable | undefined;
  /** Whether a value is taken to be empty, though it has a text. */
  isTakenAsEmpty(value: MarkedText, where: Parameter): boolean;
  /** What an operator of `${…}` makes of a value. */
  edited(value: MarkedText, edit: (value: MarkedText) => MarkedText, parameter: Parameter): MarkedText;
  /** The pieces of the part at `index` of a word, which come after `before`. */
  expanded(pieces: Piece[], word: Word, index: number, before: readonly Piece[]): Piece[];
  /** The fields for a pattern, given the paths that it matches. */
  matches(pieces: readonly Piece[], found: readonly ByteString[]): MarkedText[];
}

export interface Calculated {
  readonly value: bigint;
  readonly marks: Marks | undefined;
}

/** Words hold arithmetic, which assigns to arrays, whose subscripts are words. Each reaches the others through this. */
export interface Evaluator {
  /** With `isOperand`, unquoted text is split like the value that it stands in for. */
  pieces(shell: Shell, word: Word, isOperand?: boolean): Steps<Piece[]>;
  calculate(shell: Shell, expression: MarkedText): Steps<Calculated>;
}

export interface ShellFunction {
  readonly definition: FunctionDefinition;
  /** The file that defined it, for `BASH_SOURCE`. */
  readonly source: MarkedText;
  /** The letters of `declare -f`. */
  readonly attributes: string;
}

/** A function that is being run or, with no definition, a file that is being sourced. */
export interface Frame extends Locals {
  readonly definition: FunctionDefinition | undefined;
  readonly source: MarkedText;
  /** Where it was called from. */
  readonly offset: number;
  /** The variables that stood in front of the call. */
  readonly prefix?: Locals | undefined;
  /** What `$?` is in a trap on `RETURN`, if `return` ended the call. */
  statusBeforeReturn?: number | undefined;
}

export interface Trap {
  readonly text: ByteString;
  /** Absent if the signal is ignored, and in a subshell, which only lists the traps of its parent. */
  readonly command: Command | undefined;
}

/** What a subshell inherits and cannot change for its parent. Each field is replaced, never changed in place. */
export interface Scope {
  isBash: boolean;
  /** `$0`. */
  name: MarkedText;
  args: readonly MarkedText[];
  /** Marks of the positional parameters as a whole, set or not. */
  argsMarks: Marks | undefined;
  descriptors: Descriptors;
  functions: ReadonlyMap<ByteString, ShellFunction>;
  /** The long names of the options of `set` and `shopt` that are on. */
  options: Pick<ReadonlySet<string>, "has">;
  /** By the signal's name without `SIG`. */
  traps: ReadonlyMap<string, Trap>;
  /** The status of each stage of the last pipeline, or that of a lone command. */
  pipeStatus: readonly MarkedText[] | number;
  /** `$_`. */
  lastArgument: MarkedText;
  /** The statuses of the background jobs, oldest first. */
  jobs: readonly number[];
  /** The stack of `pushd`, without the working folder. */
  folders: readonly MarkedText[];
  subshells: number;
  /** What is left to do about each process substitution, once its command has ended. False puts that off. */
  processes: readonly ((isLastChance: boolean) => Promise<boolean>)[];
}

const NO_TRAPS: Scope["traps"] = new Map();
export const DEFAULT_OPTIONS: ReadonlySet<string> = new Set(
  (
    "braceexpand hashall interactive-comments checkwinsize cmdhist complete_fullquote extquote force_fignore " +
    "globasciiranges globskipdots hostcomplete interactive_comments patsub_replacement progcomp promptvars sourcepath"
  ).split(" "),
);

/** The state of one run of one script. */
export class Shell {
  readonly variables = new Variables();
  readonly journal: Journal;
  readonly budget: Budget;
  readonly terminal: Source;
  overrides: Overrides | undefined;
  scope: Scope;
  status = 0;
  statusMarks: Marks | undefined;
  /** The status of the last command substitution, which a command of assignments alone takes as its own. */
  substitutionStatus = 0;
  /** Set while commands are being skipped on the way out of something. After `abandon`, bash reads the next line. */
  flow: "exit" | "abandon" | "return" | "break" | "continue" | undefined;
  /** How many loops `break` or `continue` has still to leave. */
  loopsToLeave = 0;
  loopDepth = 0;
  /** Above 0 where a failure is expected and handled, so that `set -e` does not apply. */
  conditionDepth = 0;
  /** The place of a call of a function whose failure is expected, though not that of the commands in it. */
  negatedCall: number | undefined;
  /** Rises whenever a result depends on the host. */
  hostAnswers = 0;
  /** True once the script was stopped on purpose, rather than by its own `exit`. */
  halted = false;
  /** True once an early `exit` was passed over: the start of a file that is appended to may then be missing. */
  resumed = false;
  /** The file that a here-document last went to, and the ends of members that were passed over. */
  lastMember: ByteString | undefined;
  readonly skippedEnds: Skipped[] = [];
  /** True if the script names bash. */
  namesBash = false;
  /** True once a command was run in a Bourne reading that differs from bash's. */
  readAsBourne = false;
  /** The trap that is running, with the status, the place and the number of frames that it found. */
  runningTrap:
    | { readonly signal: string; readonly status: number; readonly offset: number; readonly depth: number }
    | undefined;
  /** How deep the words and the arithmetic under way lie within each other. */
  wordDepth = 0;
  readonly frames: Frame[] = [];
  /** Texts that `eval` has parsed, and where the `eval` that is running stands. */
  readonly evaluated = new Map<ByteString, Command>();
  evalOffset = 0;
  private depth = 0;
  private readonly onError = (error: unknown): void => this.fail(error);

  constructor(
    readonly sandbox: Sandbox,
    readonly part: Part,
    args: readonly ByteString[],
    readonly observer: RunObserver,
    /** Runs a command and sets `status`. It is passed in because expansion and execution call each other. */
    readonly execute: (shell: Shell, command: Command) => Soon<void>,
    readonly evaluator: Evaluator,
  ) {
    this.journal = sandbox.journal;
    this.budget = sandbox.budget;
    this.terminal = sandbox.watch.terminalInput();
    const { terminalOutput } = sandbox.watch;
    this.scope = {
      isBash: false,
      name: { text: SCRIPT, marks: MADE_UP },
      args: args.map((text) => ({ text })),
      argsMarks: undefined,
      descriptors: [this.terminal, terminalOutput, terminalOutput],
      functions: new Map(),
      options: DEFAULT_OPTIONS,
      traps: NO_TRAPS,
      pipeStatus: [],
      lastArgument: { text: "", marks: MADE_UP },
      jobs: [],
      folders: [],
      subshells: 0,
      processes: [],
    };
  }

  run(command: Command): Soon<void> {
    return this.execute(this, command);
  }

  /** Runs a command whose failure the script expects. */
  test(command: Command): Soon<void> {
    const { hostAnswers } = this;
    this.conditionDepth++;
    return after(this.run(command), () => {
      this.conditionDepth--;
      if (this.hostAnswers !== hostAnswers && !this.flow)
        this.status = this.sandbox.assumptions.status(command.offset, this.status);
    });
  }

  /** Runs something that expands or assigns, and so may throw a `ShellError`. */
  guard(body: () => Soon<void>): Soon<void> {
    return attempt(body, this.onError);
  }

  /** Gives up as much as a `ShellError` calls for, and throws anything else on. */
  fail(error: unknown, code: FindingCode = "command-failed"): void {
    if (!(error instanceof ShellError)) throw error;
    const { isBash, options } = this.scope;
    const goesOn = isBash && error.ends !== "shell" && !options.has("posix") && !options.has("errexit");
    this.journal.note(code, `A shell would ${goesOn ? "give up this line" : "stop here"}: ${error.message}.`);
    this.complain(error.message);
    this.status = isBash && code === "command-failed" ? 1 : 2;
    this.flow = goesOn ? "abandon" : "exit";
  }

  /** Prints a message of the shell's own, and gives `status`. No file that holds one can be trusted. */
  complain(message: ByteString, status = 1): number {
    this.streams.stderr.write(toBytes(`sh: ${message.slice(0, 500).replaceAll("\x1b", "?")}\n`), WORDING);
    return status;
  }

  /** For a fault after which the script goes on, but hardly as its author meant. */
  reportFault(message: string, status = 1): number {
    if (this.scope.descriptors[2] !== DISCARD) this.journal.note("command-failed", `A command failed: ${message}.`);
    return this.complain(message, status);
  }

  /** Whether the rules of POSIX hold where those of bash differ. */
  get isStrict(): boolean {
    return !this.scope.isBash || this.scope.options.has("posix");
  }

  setOption(name: string, isOn: boolean): void {
    const options = new Set(this.scope.options as ReadonlySet<string>);
    if (isOn) options.add(name);
    else options.delete(name);
    this.scope.options = options;
  }

  /** Call where what happens next turns on a value with these marks. */
  dependsOn(marks: Marks | undefined): boolean {
    const depends = Boolean(marks?.hostDependent || marks?.unknown || marks?.choiceDependent);
    if (depends) this.hostAnswers++;
    return depends;
  }

  /** Says which command later findings belong to. */
  at(offset: number): void {
    this.journal.origin = { part: this.part, offset: offset === AT_EVAL ? this.evalOffset : offset };
  }

  get offset(): number {
    return this.journal.origin?.offset ?? 0;
  }

  get streams(): Streams {
    const [stdin, stdout, stderr] = this.scope.descriptors;
    return {
      stdin: sourceOf(stdin) ?? new Source(Buffer.alloc(0)),
      stdout: sink(stdout),
      stderr: sink(stderr),
    };
  }

  /** True where the script tests for failure, or hides the messages about it. */
  get expectsFailure(): boolean {
    return this.conditionDepth > 0 || this.scope.descriptors[2] === DISCARD;
  }

  setDescriptor(number: number, stream: Source | Sink | undefined): void {
    const descriptors = [...this.scope.descriptors];
    descriptors[number] = stream;
    this.scope.descriptors = descriptors;
  }

  /** Runs something that can recurse: a function, `eval`, a subshell. */
  deeper(body: () => Soon<void>): Soon<void> {
    this.budget.check("nesting", ++this.depth);
    const pause = this.budget.pause() ?? (this.depth % LEVELS_ON_STACK === 0 ? Promise.resolve() : undefined);
    return after(after(pause, body), () => void this.depth--);
  }

  /** Runs `body` in a copy of the shell. Only files, streams and the status outlast it. */
  subshell(body: () => Soon<void>): Soon<void> {
    const { scope, loopDepth, runningTrap } = this;
    const { files } = this.sandbox;
    const { cwd, umask } = files;
    this.scope = { ...scope, traps: inheritedTraps(scope), subshells: scope.subshells + 1, processes: [] };
    this.loopDepth = 0;
    this.runningTrap = undefined;
    this.variables.track();
    const running = after(this.deeper(body), () =>
      this.scope.traps.size + this.scope.processes.length > 0 ? this.leave() : undefined,
    );
    return after(running, () => {
      this.variables.undo();
      this.scope = scope;
      this.loopDepth = loopDepth;
      this.runningTrap = runningTrap;
      this.flow = this.halted ? "exit" : undefined;
      files.cwd = cwd;
      files.umask = umask;
    });
  }

  /** What a shell does as it ends. */
  async leave(): Promise<void> {
    if (this.halted) return;
    this.runningTrap = undefined;
    await this.runTrap("EXIT");
    await this.endProcesses(0, true);
  }

  /** The status and the flow outlast the trap, unless it leaves something itself. `seen` is its `$?`. */
  async runTrap(signal: string, seen = this.status): Promise<void> {
    const { status, statusMarks, flow, runningTrap, scope } = this;
    const { pipeStatus, lastArgument } = scope;
    const command = scope.traps.get(signal)?.command;
    if (!command || runningTrap?.signal === signal) return;
    const { origin } = this.journal;
    this.flow = undefined;
    this.status = seen;
    this.runningTrap = { signal, status, offset: this.offset, depth: this.frames.length };
    await this.deeper(() => this.run(command));
    this.runningTrap = runningTrap;
    this.journal.origin = origin;
    if (this.flow) return;
    Object.assign(this, { status, statusMarks, flow });
    Object.assign(this.scope, { pipeStatus, lastArgument });
  }

  /** Ends the process substitutions, but for the first `kept`. */
  endProcesses(kept: number, isLastChance = false): Soon<void> {
    return this.scope.processes.length > kept ? this.endEach(kept, isLastChance) : undefined;
  }

  private async endEach(kept: number, isLastChance: boolean): Promise<void> {
    const { status, flow } = this;
    const ending = this.scope.processes.slice(kept);
    this.scope.processes = this.scope.processes.slice(0, kept);
    for (const end of ending) if (!(await end(isLastChance))) this.scope.processes = [...this.scope.processes, end];
    this.status = status;
    this.flow = flow;
  }

  /** Ends the run here. */
  halt(): void {
    this.halted = true;
    this.flow = "exit";
  }
}

function inheritedTraps({ traps, options }: Scope): Scope["traps"] {
  if (traps.size === 0) return traps;
  const stays = (signal: string): boolean =>
    signal === "ERR"
      ? options.has("errtrace")
      : (signal === "DEBUG" || signal === "RETURN") && options.has("functrace");
  return new Map([...traps].map(([signal, trap]) => [signal, stays(signal) ? trap : { ...trap, command: undefined }]));
}

export function sourceOf(stream: Source | Sink | undefined): Source | undefined {
  return stream instanceof Source ? stream : stream instanceof OpenFile ? stream.source : undefined;
}

function sink(stream: Source | Sink | undefined): Sink {
  return !stream || stream instanceof Source ? DISCARD : stream;
}
