import type { Origin } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import type { Effect, NotFollowed } from "../core/effects.js";
import type { FindingCode } from "../core/findings.js";
import type { Fact } from "./facts.js";

/** A finding in the making. */
export interface Entry {
  readonly code: FindingCode;
  readonly message: string;
  readonly origin: Origin | undefined;
  readonly conditional: boolean;
  /** The resolved, absolute path concerned. */
  readonly path: ByteString | undefined;
  readonly cause?: Effect | NotFollowed | undefined;
}

/** How the analysis came to a command. */
export interface Route {
  /** It depends on the host or on an answer. */
  readonly conditional: boolean;
  /** Only command-line arguments lead here. */
  readonly needsOptions: boolean;
  /** An argument, or a variable of the user's environment, has replaced what the script would have chosen. */
  readonly isSupplied: boolean;
  /** Only an accident leads here, such as a failure of `mktemp`. */
  readonly isMishap: boolean;
  /** The command runs through sudo or the like. */
  readonly root: boolean;
  /** The command stands in text that is left for later, or that the script decoded. */
  readonly isLater: boolean;
  readonly isHidden: boolean;
  /** Tells apart the calls of one function. */
  readonly calls: string;
}

/** A fact, with where and how the script came to it. */
export interface Recorded {
  readonly fact: Fact;
  readonly origin: Origin | undefined;
  readonly conditional: boolean;
  readonly prose: boolean;
  /** Absent for what an exact interpreter did. */
  readonly route: Route | undefined;
  /** Set if an entry of a tar or a zip is the cause. */
  readonly isEntry?: boolean | undefined;
}

export interface TracedCommand {
  readonly command: ByteString;
  readonly origin: Origin;
  readonly conditional: boolean;
}

/** A hostile loop could otherwise make a report of any size. */
const MOST_PER_CODE = 1000;
/** One command with a thousand files must not crowd out what is said of the next. */
const MOST_PER_COMMAND = 5;
const MOST_FACTS_PER_COMMAND = 1000;

/** Entries, each once, and not too many of one code or from one command. */
export class EntryList {
  readonly entries: Entry[] = [];
  private readonly seen = new Set<string>();
  private readonly counts = new Map<string, number>();

  add(entry: Entry): void {
    const { code, message, origin, conditional } = entry;
    const command = `${code} ${conditional} ${commandKey(origin)}`;
    const ofCode = this.counts.get(code) ?? 0;
    const ofCommand = this.counts.get(command) ?? 0;
    if (ofCode >= MOST_PER_CODE || ofCommand >= MOST_PER_COMMAND || this.seen.has(`${command} ${message}`)) return;
    this.seen.add(`${command} ${message}`);
    this.counts.set(code, ofCode + 1).set(command, ofCommand + 1);
    this.entries.push(entry);
  }
}

/** Names a command, in the same way in every run of its script. */
export function commandKey(origin: Origin | undefined): string {
  const part = origin?.part;
  return `${origin?.offset} ${part?.start} ${part?.bytes.length} ${part?.member} ${part?.input}`;
}

/** Everything notable that a script did, or would do on another host. */
export class Journal {
  /** The warnings and notes. */
  private readonly notes = new EntryList();
  readonly entries = this.notes.entries;
  readonly facts: Recorded[] = [];
  /** How often the path taken has started a program that is not simulated. */
  programRuns = 0;
  /** Filled only if it is set. */
  trace: TracedCommand[] | undefined;
  /** The command being simulated. Interpreters keep it up to date. */
  origin: Origin | undefined;
  /** True on a path that the fake host did not take. Only facts are kept there. */
  conditional = false;
  /** True where the path is taken, but only on some hosts or after some answer. */
  assumed = false;
  /** True in a preamble or a signature. */
  prose = false;
  /** True while the entries of a tar or a zip are made. */
  isUnpacking = false;
  /** Set in the analysis. */
  route: (() => Route) | undefined;
  private readonly seen = new Set<string>();
  private readonly counts = new Map<string, number>();

  /** Records something that the script did. Whether it is a danger is for the audit to say. */
  record(fact: Fact): void {
    const { origin, prose, isUnpacking: isEntry } = this;
    if (fact.kind === "program" && !this.conditional) this.programRuns++;
    const route = this.route?.();
    const conditional = route?.conditional ?? (this.conditional || this.assumed);
    const how = route ? Object.values(route).join() : "";
    const command = `${fact.kind} ${conditional} ${prose} ${how} ${commandKey(origin)}`;
    const key = `${command} ${Object.values(fact).join("\0")}`;
    if (this.seen.has(key)) return;
    const ofCommand = this.counts.get(command) ?? 0;
    if (ofCommand > MOST_FACTS_PER_COMMAND) return;
    this.seen.add(key);
    this.counts.set(command, ofCommand + 1);
    const rest = {
      kind: "not-followed",
      subject: "the rest of one command",
      reason: "which does too much to list",
    } as const;
    this.facts.push({
      fact: ofCommand < MOST_FACTS_PER_COMMAND ? fact : rest,
      origin,
      conditional,
      prose,
      route,
      isEntry,
    });
  }

  /** Notes damage, or something worth knowing. `message` is one sentence; archive text goes into it through `quote`. */
  note(code: FindingCode, message: string, path?: ByteString): void {
    if (this.prose || this.conditional) return;
    this.notes.add({ code, message, origin: this.origin, conditional: false, path });
  }

  /** Call this only if `trace` is set, so that an ordinary run never builds the text. */
  command(command: ByteString): void {
    if (this.origin) this.trace?.push({ command, origin: this.origin, conditional: this.conditional });
  }
}
