import type { Knowledge } from "../analysis/analysis.js";
import type { Analysed } from "../analysis/index.js";
import { analyseArchive } from "../analysis/index.js";
import type { OtherPaths } from "../audit/evidence.js";
import { asTarget, laterText } from "../audit/paths.js";
import { describeProgram } from "../audit/programs/index.js";
import type { Archive } from "../core/archive.js";
import type { InspectOptions } from "../core/options.js";
import type { Part } from "../core/part.js";
import type { Made } from "../members/made.js";
import { shownPath } from "../sandbox/host.js";
import { commandKey } from "../sandbox/journal.js";
import type { Sandbox } from "../sandbox/sandbox.js";

/** Follows every path through the scripts of some archives, which the exact interpreter has run in `sandbox`. */
export async function analyseAll(
  sandbox: Sandbox,
  archives: readonly Archive[],
  made: readonly Made[],
  options: InspectOptions,
): Promise<OtherPaths> {
  const { journal } = sandbox;
  const knowledge = knowledgeOf(made, sandbox, options);
  const all: Analysed[] = [];
  for (const { parts } of archives)
    all.push(
      await analyseArchive(
        parts.filter(({ dialect }) => dialect === "sh"),
        knowledge,
      ),
    );
  const ran = new Set(journal.trace?.map(({ origin }) => commandKey(origin)));
  const others = all
    .flatMap(({ trace }) => trace)
    .filter(({ origin }) => !origin.part.member && !ran.has(commandKey(origin)));
  for (const one of new Map(others.map((each) => [`${commandKey(each.origin)} ${each.command}`, each])).values())
    journal.trace?.push({ ...one, command: asTarget(one.command), conditional: true });
  const facts = all.flatMap((one) => one.facts);
  const covered = new Set(all.flatMap(({ reached }) => [...reached]));
  // The fake host is not the one that the user named, so where it alone leads does not count.
  const isNamed = options.host !== undefined || Object.keys(options.environment ?? {}).length > 0;
  if (isNamed && facts.every(({ fact }) => fact.kind !== "cut-short"))
    for (const { origin } of journal.facts) if (origin?.part.dialect === "sh") covered.add(commandKey(origin));
  for (const { unpackers } of all) for (const key of unpackers) covered.delete(key);
  return {
    facts,
    reached: covered,
    everMade: new Map(all.flatMap(({ everMade }) => [...everMade])),
  };
}

function knowledgeOf(made: readonly Made[], sandbox: Sandbox, options: InspectOptions): Knowledge {
  const installers = sandbox.journal.entries.filter(({ code }) => /^payload-(?:interpreted|by-signature)$/.test(code));
  const payloadOf = (part: Part | undefined) =>
    new Map(
      made
        .filter(({ zone, node }) => zone === "inside" && node.origin?.part === part)
        .map(({ path, node }) => [shownPath(path), node]),
    );
  const payloads = new Map(installers.map(({ origin }) => [origin?.part, payloadOf(origin?.part)]));
  const startups = new Set(
    sandbox.payloads.startups.filter(({ conditional }) => !conditional).map(({ origin }) => commandKey(origin)),
  );
  return {
    programs: describeProgram,
    laterText,
    payloadOf: (part) => payloads.get(part),
    isStartup: (origin) => startups.has(commandKey(origin)),
    options,
  };
}
