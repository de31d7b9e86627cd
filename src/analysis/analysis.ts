import type { ByteString } from "../core/bytes.js";
import type { EffectKind } from "../core/effects.js";
import type { InspectOptions } from "../core/options.js";
import type { Origin, Part } from "../core/part.js";
import type { ProgramTable } from "../sandbox/actions.js";
import type { Deed } from "../sandbox/facts.js";
import type { Route } from "../sandbox/journal.js";
import type { MarkedText } from "../sandbox/marks.js";
import type { Node } from "../sandbox/nodes.js";
import type { Source } from "../sandbox/streams.js";
import type { Scope, Shell, ShellFunction } from "../sh/shell.js";
import { DEFAULT_OPTIONS } from "../sh/shell.js";
import type { Command } from "../sh/syntax/tree.js";
import type { Locals, Variable } from "../sh/variables/variables.js";
import { Variables, withoutLocal } from "../sh/variables/variables.js";
import type { PathFiles } from "./files/path-files.js";
import type { Reach, Sort } from "./state/choice.js";
import { both, Choice, distinct, FAILURE, HOST, MISHAP, OPTIONS, SUPPLIED, SURE } from "./state/choice.js";
import { Output } from "./state/output.js";
import type { Mark, Outcome, State } from "./state/state.js";
import { variableSort } from "./state/widen.js";

/** The keys of the state that are no variables. They outlast a subshell. */
export const STATUS = "\0?";
export const OUTPUT = "\0|";
export const FETCHED = "\0@";
export const WORDS = "\0(";
export const CHECKED = "\0#";
/** These are undone like variables, under names that no script can use. */
export const FOLDER = ".";
export const OPTION = "-";
/** A status that is not 0, and otherwise not known. */
export const FAILED = -1;

export type Status = number | Choice<number>;

/** The status of a command that only a mishap can make fail. */
export function hardlyFails(): Status {
  return Choice.of(undefined, [0, SURE], [FAILED, MISHAP]);
}

export function eitherShell(): Choice<boolean> {
  return Choice.of(undefined, [true, SURE], [false, HOST]);
}

export function isVariable(key: string): boolean {
  return key[0] !== "\0";
}

/** The state at which one path stopped. */
export interface Stop extends Outcome {
  readonly scope: Scope;
}

/** Collects the paths that leave something early: a shell, a function, a loop, or one round of a loop. */
export interface Catcher {
  readonly leftBy: "exit" | "return" | "break" | "continue";
  readonly mark: Mark;
  readonly stops: Stop[];
}

/** A path that has left, and has not yet been caught. */
export interface Leaver {
  readonly catcher: Catcher | undefined;
  readonly reach: Reach;
}

/** What the analysis is given from outside the shell. */
export interface Knowledge {
  readonly programs: ProgramTable;
  /** The shell text that something will later run, if `text` is written to `path`. */
  laterText(path: ByteString, text: ByteString): ByteString | undefined;
  /** What an installer's payload holds, by relative path, if the exact interpreter unpacked one. */
  payloadOf(part: Part): ReadonlyMap<ByteString, Node> | undefined;
  /** Whether this is the command that an installer, run with no answers, starts once it is unpacked. */
  isStartup(origin: Origin | undefined): boolean;
  readonly options: InspectOptions;
}

/** Shell text that the script leaves behind, with how it came to do so. */
export interface LaterText {
  readonly path: ByteString;
  readonly chunks: Set<ByteString>;
  readonly origin: Origin;
  reach: Reach;
}

/** The variables that other programs, or a shell, obey. */
const STEERING =
  /^(?:PATH|LD_\w+|DYLD_\w+|BASH_ENV|ENV|CDPATH|PROMPT_COMMAND|PS4|HISTFILE|TAR_OPTIONS|GCONV_PATH|BASH_FUNC_\w+)$/;

/** The shell's variables, kept in the state. */
export class StateVariables extends Variables {
  /** While it is set, it collects the names that are used. */
  used: Set<string> | undefined;
  /** Called when a variable that steers programs gets a value. */
  onSteering: ((name: string, text: ByteString) => void) | undefined;
  private readonly marks: Mark[] = [];

  constructor(private readonly state: State) {
    super();
  }

  override get(name: string): Variable | undefined {
    this.used?.add(name);
    return this.state.values.get(name) as Variable | undefined;
  }

  override set(name: string, variable: Variable | undefined): void {
    this.used?.add(name);
    const text = STEERING.test(name) && !this.state.choiceOf(variable) ? variable?.text : undefined;
    if (text) this.onSteering?.(name, text);
    this.state.set(name, variable);
  }

  override names(): string[] {
    return [...this.state.values].flatMap(([name, value]) => (value && /^[A-Za-z_]\w*$/.test(name) ? name : [])).sort();
  }

  /** A name may be local on some paths only, so each alternative is released by itself. */
  override release(locals: Locals): void {
    const { state } = this;
    for (const name of locals.names) {
      const choice = state.choiceOf(this.get(name));
      const [first, ...others] = choice?.open().map(({ value }) => withoutLocal(value, locals)) ?? [];
      if (!choice || others.every((other) => other === first)) {
        state.set(name, choice ? first : withoutLocal(this.get(name), locals));
        continue;
      }
      const released = choice.open().flatMap((one) =>
        state.alternativesOf(withoutLocal(one.value, locals)).map(({ value, reach, guards }) => ({
          value,
          reach: reach | one.reach,
          guards: both(guards, one.guards),
        })),
      );
      const kept = distinct(released, choice.sort);
      state.set(name, kept.length === 1 ? kept[0]?.value : variableFor(state, new Choice(kept, choice.sort)));
    }
  }

  override track(): void {
    this.marks.push(this.state.mark());
  }

  override undo(): void {
    this.state.forget(this.marks.pop() as Mark, isVariable);
  }
}

/** Passes for a variable whose value is a choice. Only a look at its value decides it. */
export function variableFor(state: State, choice: Choice<Variable | undefined>): Variable {
  const all = choice.alternatives.map(({ value }) => value);
  const agree = (keyOf: (one: Variable | undefined) => unknown): boolean => new Set(all.map(keyOf)).size === 1;
  const { attributes } = all.find((one) => one?.attributes?.includes("x")) ?? all.find((one) => one?.attributes) ?? {};
  return state.standIn<Variable>(
    choice,
    { text: undefined },
    {
      ...(agree((one) => /[rn]/.test(one?.attributes ?? "")) && { attributes }),
      ...(agree((one) => one?.owner) && { owner: all[0]?.owner, hidden: all[0]?.hidden }),
      ...(all.every((one) => !one?.elements) && { elements: undefined }),
    },
  );
}

/** The analysis of the scripts of one archive. */
export class Analysis {
  readonly variableSort: Sort<Variable | undefined>;
  readonly catchers: Catcher[] = [];
  readonly leavers: Leaver[] = [];
  /** True while the commands under way are being left, since no path goes on here. */
  isOver = false;
  /** The script in which the running command stands, and that of each function and trap. */
  part: Part;
  readonly homes = new WeakMap<Command, Part>();
  /** The body of each function, with whether anything has called it. */
  readonly functionBodies = new Map<Command, boolean>();
  readonly everDefined = new Map<ByteString, ShellFunction>();
  /** The variables of the user's environment that the script has looked at. */
  readonly environment = new Map<string, Variable>();
  /** The variables that stand for options. */
  readonly optionVariables = new Set<string>();
  /** The variables whose values may end up in a command that removes, or changes, a whole tree. */
  readonly fragile = new Set<string>();
  /** Whether the running shell is bash, if its script does not say. */
  shIsBash = eitherShell();
  /** True once a file of the host was sourced, which may have set any variable. */
  hasSourcedUnknown = false;
  /** The commands that some path came to on which there was no mishap. */
  readonly reachedAsUsual = new Set<string>();
  /** What a command ran at first, whose name is the output of another. */
  readonly firstRuns = new Map<Command, ByteString>();
  /** The commands that unpack the payload, of which the exact interpreter knows more. */
  readonly unpackers = new Set<string>();
  /** The running command that holds no others. */
  command: Command | undefined;
  /** The calls of functions that are under way. */
  readonly calls: { body: Command; args: readonly MarkedText[]; offset: number; mark: Mark }[] = [];
  isRoot = false;
  isLater = false;
  isHidden = false;
  /** While start-up files and units are read: the URLs that the script itself downloaded. */
  installed: ReadonlySet<ByteString> | undefined;
  readonly laterTexts = new Map<string, LaterText>();
  /** The variables that the traps used when they last ran, with the values that they found. */
  interrupted: { readonly traps: Scope["traps"]; readonly values: Map<string, unknown> } | undefined;
  /** The scripts and traps under way, and those that need no second look. */
  readonly running = new Set<string>();
  readonly followed = new Set<string>();
  /** Every path that a download went to, and every URL that a check was made of. */
  readonly everFetched = new Set<ByteString>();
  readonly everChecked = new Set<ByteString>();
  /** Inputs of which paths have read different amounts. */
  readonly lostPlace = new WeakSet<Source>();
  /** Whether the host has a program. The answer holds until something may have installed it. */
  readonly programsFound = new Map<ByteString, Choice<boolean>>();
  /** Gives each call of `mktemp` a number of its own. */
  readonly temporaries = new Map<string, number>();
  /** The status of the last command substitution of the running command. */
  substitutionStatus: Status | undefined;
  /** How many conditions the innermost command substitution lies within. */
  conditionsOutside = 0;
  /** Whether the running command has come to its program or function, which then sets the status. */
  hasRun = false;
  /** How often a command has been run. */
  runs = 0;
  private outputs = 0;

  constructor(
    readonly shell: Shell,
    readonly state: State,
    readonly files: PathFiles,
    readonly variables: StateVariables,
    readonly knowledge: Knowledge,
    /** The commands that some path came to. */
    readonly reached: Set<string>,
  ) {
    this.part = shell.part;
    this.variableSort = variableSort(shell.budget);
  }

  get status(): Status | undefined {
    return this.state.values.get(STATUS) as Status | undefined;
  }

  set status(status: Status | undefined) {
    this.state.set(STATUS, status);
  }

  /** For a command that does its work, unless something goes wrong. */
  succeeds(): void {
    this.status = Choice.of(undefined, [0, SURE], [FAILED, FAILURE]);
  }

  /** For a command that asks the host something. */
  answers(): void {
    this.status = Choice.of(undefined, [0, HOST], [FAILED, HOST]);
  }

  /** Whether bash reads the running command. In a script that does not name it, the paths part here. */
  isBash(): boolean {
    return this.shell.namesBash || this.state.decide(this.shIsBash);
  }

  /** Whether an option of the shell is on, on every path that leads here. */
  surelyHas(option: string): boolean {
    const isOn = (one: Variable | undefined): boolean => (one?.text ? one.text === "on" : DEFAULT_OPTIONS.has(option));
    return this.state.alternativesOf(this.variables.get(OPTION + option)).every(({ value }) => isOn(value));
  }

  newOutput(): Output {
    return new Output(this.state, `${OUTPUT}${this.outputs++}`, this.shell.budget);
  }

  route(): Route {
    const { reach } = this.state;
    return {
      conditional: (reach & ~OPTIONS) !== SURE,
      needsOptions: (reach & OPTIONS) !== 0,
      isSupplied: (reach & SUPPLIED) !== 0,
      isMishap: (reach & MISHAP) !== 0,
      root: this.isRoot,
      isLater: this.isLater,
      isHidden: this.isHidden,
      calls: this.calls.map(({ offset }) => offset).join(),
    };
  }

  deed(effect: EffectKind, target: ByteString, details?: Omit<Deed, "kind" | "effect" | "target">): void {
    if (effect !== "privilege") this.programsFound.clear();
    this.shell.journal.record({ kind: "deed", effect, target, ...details });
  }

  /** `text` is the code, if that is known. */
  notFollowed(subject: ByteString, reason: string, text?: ByteString): void {
    this.shell.journal.record({ kind: "not-followed", subject, reason, text });
  }
}
