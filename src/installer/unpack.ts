import type { Archive, Part } from "../core/archive.js";
import { quote } from "../core/bytes.js";
import { type Finding, finding } from "../core/findings.js";
import { namingStackLimit } from "../core/limits.js";
import type { Inspection } from "../core/members.js";
import { isPythonProgram, wholeOf } from "../core/part.js";
import { WORK } from "../sandbox/host.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { namesItself } from "./formats.js";
import { findInnerArchives, type InnerArchive } from "./nested/inner.js";
import { filesOf, madeBelow } from "./payload-tree.js";
import { hitsStepLimit, type Run } from "./run.js";
import { withUnseenContent } from "./unseen.js";

const MOST_POINTED_OUT = 20;

/** Interprets archives, then opens the payloads and inner archives that interpreting did not reach. */
export async function unpack(archives: readonly Archive[], run: Run): Promise<Inspection> {
  const outer = await interpret(archives, run).catch((error) => Promise.reject(namingStackLimit(error)));
  const inspection = await withInnerArchives(outer, archives, run);
  // The findings of inner archives are among those of the outermost.
  return run.depth === 0 && run.options.effects !== false ? withUnseenContent(inspection) : inspection;
}

async function withInnerArchives(inspection: Inspection, archives: readonly Archive[], run: Run): Promise<Inspection> {
  const part = archives[0]?.parts[0];
  if (run.options.nested && part) {
    const { openNested } = await import("./nested/open.js");
    return openNested(inspection, run, { part, offset: part.start });
  }
  return { ...inspection, findings: [...inspection.findings, ...pointOut(findInnerArchives(inspection.members))] };
}

async function interpret(archives: readonly Archive[], run: Run): Promise<Inspection> {
  const scripts = archives.flatMap(({ parts }) => parts.filter(({ dialect }) => dialect === "sh"));
  const [only, second] = archives.flatMap(({ parts }) => parts.filter(({ start, bytes }) => start < bytes.length));
  if (second && scripts.some(hasBinaryPayload)) return interpretApart(archives, hasBinaryPayload, run);
  if (only && isPythonProgram(only) && hasBinaryPayload(only))
    return (await import("./zip-program.js")).openZipProgram(only, archives, run);
  let sandbox: Sandbox;
  try {
    sandbox = await run.simulate(archives);
  } catch (error) {
    // The members of any other script would be lost, so this is only for an installer on its own.
    const isInstaller = only?.dialect === "sh" && !second && namesItself(only);
    if (!isInstaller || !hitsStepLimit(error, run.budget) || !run.budget.renewSteps()) throw error;
    const inspection = await (await import("./open.js")).openWithoutScript(only, archives, run);
    if (!inspection) throw error;
    return inspection;
  }
  const { selfReaders, folders } = sandbox.payloads;
  const unpacksItself = (part: Part): boolean =>
    !part.isPosting && part.number === undefined && (selfReaders.has(part) || folders.has(part));
  if (second && scripts.some(unpacksItself)) return interpretApart(archives, unpacksItself, run);
  const installers = scripts.filter((part) => mayHoldPayload(part, sandbox));
  const stopped = scripts.filter((part) => mayStopAtGate(part, sandbox));
  if (installers.length + stopped.length === 0) return run.conclude(sandbox, archives);
  return (await import("./open.js")).openPayloads(sandbox, installers, stopped, archives, run);
}

async function interpretApart(
  archives: readonly Archive[],
  isInstaller: (part: Part) => boolean,
  run: Run,
): Promise<Inspection> {
  const { joinInspections, setApart } = await import("./apart.js");
  const inspections: Inspection[] = [];
  for (const group of setApart(archives, isInstaller)) inspections.push(await interpret(group, run));
  return joinInspections(inspections);
}

/** This shows without interpreting. A NUL in a posting is an accident. */
function hasBinaryPayload(part: Part): boolean {
  return part.start === 0 && !part.isPosting && part.bytes.includes(0) && (namesItself(part) || isPythonProgram(part));
}

/** What follows the script of a plain archive is a signature, not a payload. */
function mayHoldPayload(part: Part, sandbox: Sandbox): boolean {
  const { payloads } = sandbox;
  if (payloads.selfReaders.has(part) || payloads.folders.has(part)) return true;
  const { bytes, start } = part;
  const reached = payloads.reached.get(part) ?? start;
  if (bytes.includes(0, reached) && namesItself(part)) return true;
  return wholeOf(part).length - start > 64 && filesOf(madeBelow(sandbox, WORK, part)).length === 0;
}

function mayStopAtGate(part: Part, { assumptions, journal }: Sandbox): boolean {
  if (assumptions.gates.length === 0) return false;
  return journal.entries.some(({ code, origin }) => code === "stopped-early" && origin?.part === part);
}

function pointOut(archives: readonly InnerArchive[]): Finding[] {
  const findings = archives.slice(0, MOST_POINTED_OUT).map(({ kind, pieces }) => {
    const [{ path, name, origin }] = pieces;
    const what = pieces.length > 1 ? `the first of ${pieces.length} pieces of ${kind.label}` : kind.label;
    return finding("nested-archive", `${quote(path)} is ${what}; --nested opens it.`, { origin, member: name });
  });
  const more = archives.length - findings.length;
  return more > 0 ? [...findings, finding("nested-archive", `Further members that are archives: ${more}.`)] : findings;
}
