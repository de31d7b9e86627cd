import type { Archive, Part } from "../core/archive.js";
import { toByteString } from "../core/bytes.js";
import type { Inspection } from "../core/members.js";
import { remark } from "../sandbox/remarks.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { LONGEST_HEADER } from "./formats.js";
import { passGates, reportAssumptions, stopAtGate } from "./gates.js";
import { Ledger } from "./ledger.js";
import { Remainder } from "./remainder.js";
import type { Run } from "./run.js";

/** How a script cuts out a payload that is plain text, which nothing else gives away. */
const CUTS_ITSELF =
  /^[^#\n]{0,200}\b(?:tail|sed|awk|dd)\b[^\n]{0,200}\$\{?(?:0|BASH_SOURCE)[^\n]{0,200}(?:> *[^&\s]|\| *(?:tar|sh|bash)\b)/m;
/** How a script writes files that it holds as text: a here-document for a relative name, or a decoder. */
const HOLDS_FILES =
  /^(?![ \t]*#).{0,200}\b(?:cat *(?:<<-? *\S+ *)?> *["']?(?:[\w.]|\$\{?\w+\}?"?\/)|base64 +(?:-d|--decode)|uudecode|xxd +-r)/m;
/** Each try runs every script again, so only this many of a set have their gates tried. */
const MOST_GATED = 4;

/** Takes each of the `installers`, and each script that `stopped`, through its gates, and accounts for the payloads. */
export async function openPayloads(
  first: Sandbox,
  installers: readonly Part[],
  stopped: readonly Part[],
  archives: readonly Archive[],
  run: Run,
): Promise<Inspection> {
  let sandbox = first;
  const ledgers = new Map<Part, Ledger>();
  const ledgerOf = (part: Part): Ledger => {
    const known = ledgers.get(part);
    const ledger = known?.sandbox === sandbox ? known : new Ledger(part, sandbox);
    ledgers.set(part, ledger);
    return ledger;
  };
  const gated = [...new Set([...installers, ...stopped])].filter(
    (part) => stopAtGate(sandbox, part) || isKeptBack(ledgerOf(part)),
  );
  for (const part of gated.slice(0, MOST_GATED)) {
    const ledger = await passGates(ledgerOf(part), (prepare) => run.simulate(archives, prepare));
    ledgers.set(part, ledger);
    sandbox = ledger.sandbox;
  }
  const accounted = new Set<string | undefined>();
  for (const ledger of installers.map(ledgerOf)) {
    const bySignature = await new Remainder(ledger, run.options.nested === true).settle();
    if (bySignature || (ledger.tookSome && sandbox.assumptions.isInForce)) accounted.add(ledger.part.input);
  }
  reportAssumptions(sandbox);
  const inspection = await run.conclude(sandbox, archives);
  // With every byte of the payload among the members, what is left in /tmp is a log or a copy.
  const findings = inspection.findings.filter(({ code, input }) => code !== "left-in-tmp" || !accounted.has(input));
  return { ...inspection, findings };
}

/** For a script that could not be interpreted within the limit on steps. Gives nothing if it has no payload. */
export async function openWithoutScript(
  part: Part,
  archives: readonly Archive[],
  run: Run,
): Promise<Inspection | undefined> {
  const sandbox = await run.simulate([]);
  sandbox.journal.origin = { part, offset: part.start };
  sandbox.journal.record(remark("unsupported", "step-limit"));
  const isFound = await new Remainder(new Ledger(part, sandbox), run.options.nested === true).settle();
  return isFound ? run.conclude(sandbox, archives) : undefined;
}

function isKeptBack(ledger: Ledger): boolean {
  const { part, sandbox, gaps, files, tookSome } = ledger;
  if (sandbox.assumptions.gates.length === 0 || ledger.isSettled) return false;
  if (gaps.length > 0 || tookSome) return true;
  if (files.length > 0) return false;
  const text = toByteString(part.bytes, part.start, part.start + LONGEST_HEADER);
  // A script that asks nothing and runs to its end has only left out what this host does not need.
  const isStopped =
    !sandbox.watch.unfinished.has(part) || sandbox.assumptions.gates.some(({ kind }) => kind === "prompt");
  return CUTS_ITSELF.test(text) || (isStopped && HOLDS_FILES.test(text));
}
