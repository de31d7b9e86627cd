import { signatureOf } from "../codecs/signature.js";
import type { Part } from "../core/archive.js";
import { type Assumption, type Gate, isSameGate } from "../sandbox/assumptions.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { Ledger } from "./ledger.js";
import { digestsTaken } from "./payload-checks.js";
import { hitsStepLimit } from "./run.js";
import { affirmsUsualHost, describe, learnAnswers, probesFor, waysThrough } from "./ways.js";

const MOST_TRIES = 24;
/** A script that this many tries in a row do not move is stopped by something else, such as a missing argument. */
const MOST_IN_VAIN = 8;
/** An `exit` follows the test that leads to it within this many bytes, unless it is in a function. */
const NEARBY = 600;

/** One run of the script. */
interface Attempt {
  readonly ledger: Ledger;
  readonly given: readonly Assumption[];
  /** The gates that may have kept it from its payload. */
  readonly gates: readonly Gate[];
  /** How far into the script a shell would have got. */
  readonly reach: number;
  /** A shell would have stopped, though the rest was unpacked all the same. */
  readonly stopped: boolean;
}

/** A run that is yet to be made, with one assumption more than `base`. */
interface Try {
  readonly base: Attempt;
  readonly given: readonly Assumption[];
}

type Attempter = (given: readonly Assumption[]) => Promise<Attempt>;

/** Interprets a script again under assumptions, until it gets to its payload. Gives the best run, which may be the first. */
export async function passGates(
  first: Ledger,
  interpret: (prepare: (sandbox: Sandbox) => void) => Promise<Sandbox>,
): Promise<Ledger> {
  const { budget, payloads } = first.sandbox;
  const attempt = async (given: readonly Assumption[], isTrial: boolean): Promise<Attempt> => {
    const sandbox = await interpret((fresh) => {
      Object.assign(fresh.assumptions, { given, isTrial });
      fresh.payloads.shareResults(payloads);
    });
    return attemptOf(new Ledger(first.part, sandbox));
  };
  const start = attemptOf(first);
  try {
    const best = await search(start, (given) => attempt(given, true));
    return best === start ? first : (await attempt(best.given, false)).ledger;
  } catch (error) {
    if (hitsStepLimit(error, budget) && budget.renewSteps()) return first;
    throw error;
  }
}

/** Depth first: a try that gets further is built on, and one that does not is dropped. */
async function search(start: Attempt, attempt: Attempter): Promise<Attempt> {
  let best = start;
  const tried: (readonly Assumption[])[] = [];
  const probed: Gate[] = [];
  const pending = await triesAfter(start, attempt, probed);
  const met = [...start.gates];
  for (let inVain = 0; tried.length < MOST_TRIES && inVain < MOST_IN_VAIN && !isFinal(best); ) {
    const { base, given } = pending.shift() ?? {};
    if (!base || !given) break;
    if (tried.some((other) => isSameTry(other, given))) continue;
    tried.push(given);
    const last = await attempt(given);
    const isBetter = isBetterThan(last, best);
    const fresh = last.gates.filter((gate) => !met.some((other) => isSameGate(other, gate)));
    const isFurther =
      last.reach > base.reach || (last.reach === base.reach && fresh.length > 0) || last.ledger.improvesOn(base.ledger);
    const losesNothing = !base.ledger.improvesOn(last.ledger) && (!best.ledger.tookSome || last.ledger.tookSome);
    if (isBetter) best = last;
    if (isBetter || (isFurther && losesNothing)) {
      met.push(...fresh);
      pending.unshift(...(await triesAfter(last, attempt, probed)));
      inVain = 0;
    } else inVain++;
  }
  return best;
}

/** Where a shell would have stopped at a gate, though members follow. */
export function stopAtGate({ journal, assumptions }: Sandbox, part: Part): { at: number; gates: Gate[] } | undefined {
  const index = journal.entries.findIndex(({ code, origin }) => code === "stopped-early" && origin?.part === part);
  const at = journal.entries[index]?.origin?.offset;
  const gates = assumptions.gates.filter(({ noted, origin }) => noted <= index && origin.part === part);
  const gate = gates.at(-1);
  return at !== undefined && gate && at - gate.origin.offset < NEARBY ? { at, gates } : undefined;
}

function attemptOf(ledger: Ledger): Attempt {
  const { sandbox, part } = ledger;
  const { given, gates, beforeUnpacking } = sandbox.assumptions;
  const stop = ledger.files.length > 0 ? stopAtGate(sandbox, part) : undefined;
  const reach = stop ? (stop.gates.at(-1)?.origin.offset ?? 0) : (sandbox.payloads.reached.get(part) ?? 0);
  const passed = ledger.unpacked > 0 ? beforeUnpacking : 0;
  const later = gates.slice(passed);
  // Once the payload's own program starts, only a question can have kept a further payload back.
  const isInstalling = ledger.tookSome && later.some((gate) => gate.kind === "run" && gate.isMember);
  const ahead = isInstalling ? later.filter(({ kind }) => kind === "prompt") : later;
  const open = stop?.gates ?? [...ahead, ...deniedHost(gates.slice(0, passed))];
  return { ledger, given, gates: open.filter(({ origin }) => origin.part === part), reach, stopped: Boolean(stop) };
}

function isFinal({ ledger, stopped }: Attempt): boolean {
  return (ledger.isSettled && !stopped) || failsCheck(ledger);
}

/** No other way would mend a payload that fails the script's own check, and the failure must not be lost. */
function failsCheck({ sandbox, part }: Ledger): boolean {
  return digestsTaken(sandbox, part).some(({ check }) => !check.passed);
}

/** Counts the script's comparisons. Its own decoder counts too, if it rejects a payload that has no signature. */
function checksMade({ sandbox, part, gaps }: Ledger): number {
  const isRejected = sandbox.journal.entries.some(
    ({ code, origin }) => code === "bad-encoding" && origin?.part === part,
  );
  const isLost = isRejected && !gaps.some((gap) => signatureOf(gap.decode().data));
  return sandbox.checks.recorded.length + Number(isLost);
}

/** The fake host is x86-64, but it denies that where it is asked through a program that is not simulated. */
function deniedHost(gates: readonly Gate[]): Gate[] {
  const tests = gates.filter((gate) => gate.kind === "test");
  if (tests.some((gate) => affirmsUsualHost({ gate, way: gate.held }))) return [];
  return tests.filter((gate) => affirmsUsualHost({ gate, way: !gate.held }));
}

function takesUsualPayload({ ledger, given }: Attempt, best: Attempt): boolean {
  const last = given.at(-1);
  const denied = deniedHost(best.ledger.sandbox.assumptions.gates);
  return ledger.tookSome && last !== undefined && denied.some((gate) => isSameGate(gate, last.gate));
}

function isBetterThan(attempt: Attempt, best: Attempt): boolean {
  if (failsCheck(attempt.ledger)) return true;
  if (attempt.stopped) return false;
  if (attempt.ledger.improvesOn(best.ledger) || takesUsualPayload(attempt, best)) return true;
  if (best.ledger.files.length === 0 && checksMade(attempt.ledger) > checksMade(best.ledger)) return true;
  return (
    best.stopped && attempt.ledger.files.length >= best.ledger.files.length && !best.ledger.improvesOn(attempt.ledger)
  );
}

/** Each way at each gate that comes after the last one assumed. `probed` keeps the prompts as earlier probes met them. */
async function triesAfter(base: Attempt, attempt: Attempter, probed: Gate[]): Promise<Try[]> {
  const assumed = base.given.at(-1)?.gate;
  const later = base.gates.slice(assumed ? base.gates.findIndex((gate) => isSameGate(gate, assumed)) + 1 : 0);
  const open = later.filter((gate) => !base.given.some((one) => isSameGate(one.gate, gate)));
  const probes = isFinal(base) ? [] : probesFor(open.filter((gate) => !probed.some((one) => isSameGate(one, gate))));
  if (probes.length > 0) {
    const { gates } = (await attempt([...base.given, ...probes])).ledger.sandbox.assumptions;
    probed.push(...gates.filter((gate) => probes.some((probe) => isSameGate(probe.gate, gate))));
  }
  learnAnswers(open, probed);
  return waysThrough(open, base.ledger.gaps.length > 0).map((way) => ({ base, given: [...base.given, way] }));
}

function isSameTry(a: readonly Assumption[], b: readonly Assumption[]): boolean {
  const isInB = (one: Assumption): boolean => b.some(({ gate, way }) => way === one.way && isSameGate(gate, one.gate));
  return a.length === b.length && a.every(isInB);
}

export function reportAssumptions({ journal, assumptions }: Sandbox): void {
  for (const assumption of assumptions.uses.keys()) {
    const { origin } = assumption.gate;
    const unanswered = journal.entries.findIndex(
      (entry) =>
        entry.code === "asks-user" && entry.origin?.part === origin.part && entry.origin.offset === origin.offset,
    );
    if (unanswered >= 0 && assumption.gate.kind === "prompt") journal.entries.splice(unanswered, 1);
    journal.origin = origin;
    journal.note("assumed", describe(assumption));
  }
}
