import type { Origin } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import type { FindingCode } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import type { Fact } from "../sandbox/facts.js";
import type { Journal } from "../sandbox/journal.js";
import { type RemarkCases, type RemarkKind, remark } from "../sandbox/remarks.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { type Folder, WORKING_FOLDER } from "./names.js";
import { Ledger } from "./share/ledger.js";
import { Symbols, type Value } from "./symbols.js";
import { Program } from "./syntax/program.js";
import type { Script, Statement } from "./syntax/reader.js";
import { type Content, contentOf, type VmsFile, Volume } from "./volume.js";

export interface Frame {
  readonly outer: Frame | undefined;
  readonly depth: number;
  readonly returnTo: number;
  /** The outermost call, which in an archive is the line that names the member. */
  readonly site: Origin;
  /** The caller's symbols. Only CALL has them: GOSUB shares its caller's. */
  readonly symbols?: Symbols | undefined;
}

/** All that a path through the procedure needs in order to go on. */
export interface Position {
  /** The index of the next statement. */
  next: number;
  symbols: Symbols;
  frame: Frame | undefined;
  folder: Folder;
}

/** A way that the procedure did not go. */
export interface Fork {
  readonly from: number;
  readonly position: Position;
  /** Symbols that have other values on this way. */
  readonly changes?: ReadonlyMap<ByteString, Value>;
  /** A command to run before going on, its apostrophes already substituted. */
  readonly command: ByteString | undefined;
  /** Tells apart the reruns of one statement with different symbols. */
  readonly variant: number;
  /** False if the statement has forked this way before, with other words. */
  readonly first: boolean;
}

/** A file opened by OPEN. On a path not taken there is none behind it. */
export interface Channel {
  readonly file: VmsFile | undefined;
  /** The records still to be read, last first. */
  readonly unread?: ByteString[] | undefined;
}

/** The state of the fake VMS process. */
export class Machine {
  readonly budget: Budget;
  readonly program: Program;
  readonly volume: Volume;
  readonly ledger = new Ledger();
  /** Folders made by CREATE/DIRECTORY, which may stay empty. */
  readonly folders: { readonly folder: Folder; readonly origin: Origin }[] = [];
  readonly channels = new Map<ByteString, Channel>();
  readonly forks: Fork[] = [];
  /** The statements whose data some command read. */
  readonly consumed = new Set<Statement>();
  position: Position;
  statement!: Statement;
  index = 0;
  variant = 0;
  succeeded = true;
  /** The procedure was given the parameter that makes it unpack and nothing else. */
  unpacksOnly = false;
  /** The commands by which it would otherwise build its members. */
  readonly buildSteps = new Map<ByteString, Origin>();
  /** The members among those commands, whose text the audit reads. */
  readonly buildProcedures = new Set<VmsFile>();
  private readonly forked = new Set<string>();
  private readonly noted = new Map<Origin, Set<string>>();

  constructor(
    readonly script: Script,
    readonly sandbox: Sandbox,
  ) {
    this.budget = sandbox.budget;
    this.program = new Program(script.statements);
    this.volume = new Volume(this.budget);
    this.position = { next: 0, symbols: new Symbols(this.budget), frame: undefined, folder: WORKING_FOLDER };
  }

  /** True on a path not taken and in prose, where commands are judged and change no file. */
  get imagining(): boolean {
    return this.sandbox.journal.conditional || this.sandbox.journal.prose;
  }

  get symbols(): Symbols {
    return this.position.symbols;
  }

  get site(): Origin {
    return this.position.frame?.site ?? this.statement.origin;
  }

  enter(statement: Statement, index: number): void {
    this.statement = statement;
    this.index = index;
    this.sandbox.journal.origin = statement.origin;
  }

  /** Restores the state in which a fork was recorded. */
  takeUp({ from, position, changes, variant }: Fork): void {
    this.position = { ...position, symbols: position.symbols.copy() };
    this.variant = variant;
    for (const [name, value] of changes ?? []) this.symbols.set(name, value);
    this.enter(this.program.statements[from] as Statement, from);
  }

  snapshot(next = this.position.next): Position {
    return { ...this.position, symbols: this.symbols.copy(), next };
  }

  /** Leaves a way not taken for the audit to follow later. */
  fork(next: number, command?: ByteString): void {
    const { index: from, variant, forked } = this;
    const way = `${from} ${next} ${variant} ${command === undefined}`;
    const first = !forked.has(way);
    if (!first && (command === undefined || forked.has(way + command))) return;
    forked.add(way).add(way + (command ?? ""));
    this.budget.step(4);
    this.forks.push({ from, position: this.snapshot(next), command, variant, first });
  }

  /** The lines after the command. */
  input(): Content {
    const { statement } = this;
    this.consumed.add(statement);
    this.budget.step(statement.data.length / 4);
    return { ...contentOf(statement.data), cut: statement.cut ? statement.origin : undefined };
  }

  /** A line is run again on paths not taken; what is already known of it is not said twice. */
  private isNews(code: string, origin: Origin): boolean {
    const codes = this.noted.get(origin) ?? new Set();
    if (this.imagining) return !codes.has(code);
    this.noted.set(origin, codes.add(code));
    return true;
  }

  note(code: FindingCode, message: string, origin = this.statement.origin, path?: ByteString): void {
    if (this.isNews(code, origin)) this.at(origin, (journal) => journal.note(code, message, path));
  }

  record(fact: Fact, origin = this.statement.origin): void {
    if (this.isNews(fact.kind, origin)) this.at(origin, (journal) => journal.record(fact));
  }

  /** Records a command that is not carried out, and sets $STATUS. */
  decline<Kind extends RemarkKind>(kind: Kind, what: RemarkCases[Kind], ...words: ByteString[]): undefined {
    this.succeeded = false;
    this.record(remark(kind, what, ...words));
  }

  private at(origin: Origin, write: (journal: Journal) => void): void {
    const { journal } = this.sandbox;
    const current = journal.origin;
    journal.origin = origin;
    write(journal);
    journal.origin = current;
  }

  /** Notes why a command did not do its work, and sets $STATUS. */
  fail(code: FindingCode, message: string): undefined {
    this.succeeded = false;
    this.note(code, message);
  }
}

/** Simulates one verb, given the rest of the line. It may give a command to run next, as IF does. */
export type Command = (machine: Machine, rest: ByteString) => ByteString | undefined;
