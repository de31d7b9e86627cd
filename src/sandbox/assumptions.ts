import type { Origin } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import type { Journal } from "./journal.js";
import type { Marks } from "./marks.js";

/** A place on the real path where another user, or another host, might have gone another way. */
export type Gate = {
  readonly origin: Origin;
  /** How many entries the journal had by then. */
  readonly noted: number;
} & Question;

type Question =
  | { readonly kind: "prompt"; readonly expected: Set<ByteString> }
  | { readonly kind: "test"; readonly held: boolean }
  | { readonly kind: "case"; readonly patterns: readonly ByteString[] }
  | { readonly kind: "run"; readonly command: ByteString; readonly isMember: boolean };

/** The way to take at a gate: an answer, the outcome of a test, or the number of a `case` item. */
export interface Assumption {
  readonly gate: Gate;
  readonly way: ByteString | boolean | number;
}

/** A loop must not be kept going for ever by an assumption about its condition. */
const MOST_USES = 32;
const MOST_DEFAULTS = 8;
const MOST_GATES = 512;

/** Records the gates that the real path meets, and steers it at those for which a way is given. */
export class Assumptions {
  /** In the order met. */
  readonly gates: Gate[] = [];
  /** How often each assumption steered the path. */
  readonly uses = new Map<Assumption, number>();
  given: readonly Assumption[] = [];
  /** True for a run that only tests some assumptions. Its result is thrown away, so it needs no audit. */
  isTrial = false;
  /** How many of the gates came before the last archive was unpacked. */
  beforeUnpacking = 0;
  private defaults = 0;

  constructor(private readonly journal: Journal) {}

  /** The status of the condition at `offset`, whose own `status` depends on the host or on an answer. */
  status(offset: number, status: number): number {
    const way = this.pass(offset, { kind: "test", held: status === 0 });
    return way === undefined ? status : Number(!way);
  }

  /** The item that the `case` at `offset` must take, if any. Its subject depends on the host or on an answer. */
  item(offset: number, patterns: readonly ByteString[]): number | undefined {
    return this.pass(offset, { kind: "case", patterns }) as number | undefined;
  }

  /** The line, without its end, that the command being run reads from the terminal, and the marks for what it stores. */
  answer(): { text: ByteString | undefined; marks: Marks } {
    const expected = new Set<ByteString>();
    const text = this.pass(undefined, { kind: "prompt", expected }) as ByteString | undefined;
    return { text, marks: { expected } };
  }

  /** Whether to go on past the command being run, which would otherwise count as the start-up command. */
  goesOnPast(command: ByteString, isMember: boolean): boolean {
    return this.pass(undefined, { kind: "run", command, isMember }) === true;
  }

  private pass(offset: number | undefined, question: Question): Assumption["way"] | undefined {
    const { origin, conditional, prose } = this.journal;
    if (!origin || conditional || prose) return undefined;
    // The text that `eval` runs has no offsets of its own.
    const place = offset === undefined || offset < 0 ? origin : { part: origin.part, offset };
    const gate = { ...question, origin: place, noted: this.journal.entries.length };
    if (this.gates.length < MOST_GATES) this.gates.push(gate);
    const assumption = this.given.find((one) => isSameGate(one.gate, gate)) ?? this.defaultAt(gate);
    const uses = assumption ? (this.uses.get(assumption) ?? 0) : MOST_USES;
    if (!assumption || uses >= MOST_USES) return undefined;
    this.uses.set(assumption, uses + 1);
    this.journal.assumed = true;
    return assumption.way;
  }

  /**
   * Once a way is assumed at one gate, a user is taken to be present, and to accept the default at each later prompt.
   */
  private defaultAt(gate: Gate): Assumption | undefined {
    const takesDefault = gate.kind === "prompt" && this.isInForce && ++this.defaults <= MOST_DEFAULTS;
    return takesDefault ? { gate, way: "" } : undefined;
  }

  /** Whether all that the real path does from now on depends on an assumption. */
  get isInForce(): boolean {
    return this.uses.size > 0;
  }
}

export function isSameGate(a: Gate, b: Gate): boolean {
  return a.kind === b.kind && a.origin.offset === b.origin.offset && a.origin.part === b.origin.part;
}
