import { Proof } from "../analysis/proof/proof.js";
import type { OtherPaths } from "../audit/evidence.js";
import { judge } from "../audit/judge.js";
import type { Archive } from "../core/archive.js";
import { encodeText } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import type { Inspection } from "../core/members.js";
import type { InspectOptions } from "../core/options.js";
import { PayloadWatch } from "../installer/payload.js";
import { collect } from "../members/collect.js";
import { listMade } from "../members/made.js";
import { Sandbox } from "../sandbox/sandbox.js";
import { noteLetter, runPart, withinLimits } from "../sh/script/run.js";
import { UTILITIES } from "../utilities/registry.js";

const proofs = new WeakMap<Sandbox, Proof>();

/** Runs archives one after another in one sandbox, and says what they left there. `complete` may add to it first. */
export async function interpret(
  archives: readonly Archive[],
  options: InspectOptions,
  budget: Budget,
  complete?: (sandbox: Sandbox) => Promise<void>,
): Promise<Inspection> {
  const sandbox = await simulate(archives, options, budget);
  await complete?.(sandbox);
  return conclude(sandbox, archives, options);
}

/** Runs archives one after another in a new sandbox, which `prepare` may first set up. */
export async function simulate(
  archives: readonly Archive[],
  options: InspectOptions,
  budget: Budget,
  prepare?: (sandbox: Sandbox) => void,
): Promise<Sandbox> {
  const sandbox = new Sandbox(budget, [...UTILITIES.keys(), "sh"]);
  const payload = new PayloadWatch(sandbox);
  const args = options.scriptArguments?.map(encodeText) ?? [];
  if (options.trace) sandbox.journal.trace = [];
  prepare?.(sandbox);
  const proof = new Proof(budget);
  proofs.set(sandbox, proof);
  for (const { parts } of archives) {
    if (parts[0]?.dialect === "dcl") await (await import("../dcl/run.js")).runDcl(parts, sandbox, options);
    else {
      for (const part of parts) {
        if (options.scripts) noteLetter(part, sandbox);
        const audience = sandbox.assumptions.isTrial ? undefined : proof.of(part);
        const running = runPart(part, sandbox, args, payload, audience);
        await (options.scripts ? withinLimits(running, part, sandbox, options.limits) : running);
        audience?.end();
      }
    }
  }
  payload.finish();
  return sandbox;
}

/** Says what the archives left in the sandbox, and what the audit makes of all that they did. */
export async function conclude(
  sandbox: Sandbox,
  archives: readonly Archive[],
  options: InspectOptions,
): Promise<Inspection> {
  const made = listMade(sandbox);
  const lacksParts = archives.some(({ findings }) => findings.some(({ code }) => code === "missing-part"));
  const paths =
    (await proved(sandbox)) ?? (await (await import("./effects.js")).analyseAll(sandbox, archives, made, options));
  const { effects, notFollowed, ...judgement } = judge(sandbox, made, paths, lacksParts);
  const inspection = collect(sandbox, archives, made, judgement);
  return options.effects === false || effects.length + notFollowed.length + paths.reached.size === 0
    ? inspection
    : { ...inspection, effects, notFollowed };
}

/** Gives nothing unless the quick proof shows that the analysis would find nothing. */
async function proved(sandbox: Sandbox): Promise<OtherPaths | undefined> {
  const { facts, trace } = sandbox.journal;
  const proof = proofs.get(sandbox);
  if (!proof?.holds || trace || facts.some(({ origin }) => origin?.part.dialect === "sh")) return undefined;
  const words = [...proof.proseWords].filter((word) => /^[a-z]/.test(word));
  if (words.length > 0 && words.some((await import("../audit/programs/index.js")).isKnownProgram)) return undefined;
  return { facts: [], reached: new Set(), everMade: proof.names.everMade };
}
