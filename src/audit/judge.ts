import { quote } from "../core/bytes.js";
import type { Judgement } from "../members/collect.js";
import type { Made } from "../members/made.js";
import { zoneOf } from "../sandbox/host.js";
import { type Entry, EntryList } from "../sandbox/journal.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { foldBranches } from "./branches.js";
import { dangersIn } from "./dangers.js";
import type { Findings } from "./effects.js";
import { effectsIn } from "./effects.js";
import type { OtherPaths } from "./evidence.js";
import { evidenceOf } from "./evidence.js";
import { judgeMovedLinks, judgeOtherNames } from "./existing-files.js";
import { judgeNames } from "./names.js";
import { asTarget } from "./paths.js";

/** The effects of a run, and the dangers that follow from them and from what it left behind. */
export function judge(
  sandbox: Sandbox,
  made: readonly Made[],
  paths: OtherPaths,
  lacksParts: boolean,
): Judgement & Pick<Findings, "effects" | "notFollowed"> {
  const { journal } = sandbox;
  const evidence = evidenceOf(sandbox, paths, lacksParts);
  const { effects, notFollowed, causes } = effectsIn(evidence);
  // The exact interpreter says more of a syntax error, where it came to one.
  const isNoted = ({ code, origin }: Entry): boolean =>
    code === "syntax-error" &&
    journal.entries.some(
      (entry) => /^(?:syntax-error|cut-off)$/.test(entry.code) && entry.origin?.part === origin?.part,
    );
  // An archive has no business with the host's files, but an install script may look at those that are public.
  const isPublic = ({ code, path = "", cause }: Entry): boolean =>
    code === "host-read" && !cause && zoneOf(path) === "outside" && effects.length > 0;
  const dangers = dangersIn(evidence, causes).filter((entry) => !isNoted(entry) && !isPublic(entry));
  const entries = [
    ...journal.entries,
    ...startups(sandbox),
    ...dangers,
    ...(dangers.length > 0 ? [] : guesses(sandbox, made)),
  ];
  return {
    effects,
    notFollowed,
    // A trace keeps every danger apart.
    entries: journal.trace ? entries : foldBranches(entries),
    findings: [
      ...judgeNames(made),
      ...judgeOtherNames(sandbox, paths.everMade),
      ...judgeMovedLinks(sandbox, made, entries),
    ],
  };
}

function startups({ payloads }: Sandbox): Entry[] {
  const list = new EntryList();
  for (const { command, origin, conditional } of payloads.startups) {
    const message = `Once unpacked, it runs ${quote(command)}; that was not run.`;
    list.add({ code: "startup-command", message, origin, conditional, path: undefined });
  }
  return list.entries;
}

/** A program that only looks is no danger. But the exact interpreter took it to fail, and its members may turn on that. */
function guesses({ journal }: Sandbox, made: readonly Made[]): Entry[] {
  const isInstaller = journal.entries.some(({ code }) => code.startsWith("payload-"));
  const { fact, origin } = journal.facts.find((one) => one.fact.kind === "program") ?? {};
  if (fact?.kind !== "program" || isInstaller || !made.some(({ zone }) => zone === "inside")) return [];
  const message = `It runs ${quote(asTarget(fact.words[0] ?? ""))}, which is not simulated and was taken to fail.`;
  return [{ code: "guessed-status", message, origin, conditional: false, path: undefined }];
}
