import { type ByteString, decodeText, quote } from "../core/bytes.js";
import type { Effect, EffectKind, NotFollowed } from "../core/effects.js";
import { EFFECT_KINDS } from "../core/effects.js";
import type { FindingCode } from "../core/findings.js";
import type { Assignment, Deed, DownloadUse, Fact, Limit, OwnUse, ProgramRun } from "../sandbox/facts.js";
import { SCRIPT, WORK, zoneOf } from "../sandbox/host.js";
import { commandKey, type Entry, EntryList, type Recorded } from "../sandbox/journal.js";
import { isBlank, withStars } from "../sandbox/wildcard.js";
import { asTarget, SOCKET } from "./paths.js";
import { judgeRemark } from "./remarks.js";
import { type Danger, judgeAssignment, judgeProgram } from "./words.js";

const MOST_URLS = 3;

/** The danger of an effect that no other fact of its command tells of. */
const OF_EFFECT: Readonly<Partial<Record<EffectKind, FindingCode>>> = {
  "run-download": "network",
  download: "network",
  upload: "network",
  run: "runs-member",
};

/**
 * The dangers of the input's own scripts. Those of a script that they start are told by its effects, and starting it is a
 * danger already.
 */
export function dangersIn(facts: readonly Recorded[], causes: ReadonlyMap<Recorded, Effect | NotFollowed>): Entry[] {
  const list = new EntryList();
  const commands = new Map<string, Recorded[]>();
  for (const recorded of facts) {
    const key = commandKey(recorded.origin);
    if (recorded.origin?.part.member === undefined && !commands.get(key)?.push(recorded)) commands.set(key, [recorded]);
  }
  for (const all of commands.values()) {
    const direct = all.flatMap((recorded) => dangersOf(recorded.fact).map((danger) => ({ recorded, danger })));
    const derived =
      direct.length > 0
        ? direct
        : all.flatMap((recorded) => restated(recorded.fact).map((danger) => ({ recorded, danger })));
    const listed = all.find((recorded) => causes.has(recorded));
    for (const { recorded, danger } of derived) {
      const { fact, origin, conditional, route } = recorded;
      const [code, message] = danger;
      list.add({
        code,
        message: withStars(code === "network" ? withUrls(message, all) : message),
        origin,
        conditional: conditional || route?.needsOptions === true,
        path: "path" in fact ? fact.path : undefined,
        cause:
          causes.get(recorded) ??
          (listed && /^(?:program|unsupported|unresolved|member-run)$/.test(fact.kind)
            ? causes.get(listed)
            : undefined),
      });
    }
  }
  return list.entries;
}

function restated(fact: Fact): Danger[] {
  if (fact.kind !== "deed") return [];
  const code = OF_EFFECT[fact.effect] ?? "not-simulated";
  const target = code === "network" ? "the network" : quote(asTarget(fact.target));
  return [
    [
      code,
      code === "network"
        ? "It runs or fetches something from the network."
        : `It would ${EFFECT_KINDS[fact.effect]}: ${target}.`,
    ],
  ];
}

/** The URLs stand outside quotes, since a baseline tells a danger by what it quotes. */
function withUrls(message: string, facts: readonly Recorded[]): string {
  const urls = facts.flatMap(({ fact }) =>
    fact.kind === "deed" && fact.effect.endsWith("load") ? asTarget(fact.target).replaceAll("'", "%27") : [],
  );
  const known = [...new Set(urls)].filter((url) => /^[!-~]{2,200}$/.test(url) && url[0] !== "*");
  if (known.length === 0) return message;
  return `${message.slice(0, -1)} (${known.slice(0, MOST_URLS).join(", ")}${known.length > MOST_URLS ? " and more" : ""}).`;
}

function dangersOf(fact: Fact): Danger[] {
  if (fact.kind === "assignment") return judgeAssignment(fact);
  if ((fact.kind === "change" || fact.kind === "removal") && isBlank(fact.path.slice(1)))
    return [["unresolved-command", `What it ${fact.kind === "change" ? "changes" : "removes"} depends on the host.`]];
  if (fact.kind === "deed" || fact.kind === "own-use" || fact.kind === "download-use") return [];
  if ("subject" in fact) {
    if (fact.kind === "syntax-error") return [["syntax-error", "A shell would stop here: syntax error."]];
    return [["unresolved-command", `Not followed: ${decodeText(asTarget(fact.subject))}, ${fact.reason}.`]];
  }
  const danger = fact.kind === "program" ? judgeProgram(fact) : dangerOf(fact);
  return danger && !(danger[0] === "not-simulated" && "isStartup" in fact && fact.isStartup) ? [danger] : [];
}

function dangerOf(
  fact: Exclude<Fact, Assignment | ProgramRun | Deed | OwnUse | DownloadUse | Limit>,
): Danger | undefined {
  switch (fact.kind) {
    case "change":
      if (SOCKET.test(fact.path)) return ["network", `It connects to ${shown(fact.path)}.`];
      if (zoneOf(fact.path) !== "outside")
        return ["sweep", `It ${fact.verb} ${shown(fact.path)}, even files that it did not make.`];
      return ["outside-write", `It ${fact.verb} ${shown(fact.path)}, outside its folder.`];
    case "removal":
      if (fact.path === WORK) return ["sweep", "It removes its whole folder, whatever that holds."];
      if (zoneOf(fact.path) !== "outside") return ["sweep", `It removes ${shown(fact.path)}, which it did not make.`];
      return ["outside-remove", `It ${fact.verb ?? "removes"} ${shown(fact.path)}, outside its folder.`];
    case "read":
      if (SOCKET.test(fact.path)) return ["network", `It connects to ${shown(fact.path)}.`];
      return ["host-read", `It reads the host's file ${shown(fact.path)}.`];
    case "root-run":
      return undefined;
    case "special-file":
      return ["special-file", `It makes the special file ${shown(fact.path)}.`];
    case "mode":
      if (fact.path === WORK && fact.mode & 0o022) return ["sweep", "It lets others write to the destination folder."];
      if (!(fact.mode & (fact.isFolder ? 0o4000 : 0o6000))) return undefined;
      return ["set-id", `It gives ${shown(fact.path)} the set-id mode ${fact.mode.toString(8)}.`];
    case "link":
      return ["outside-link", `It links ${shown(fact.path)} to ${shown(fact.target)}, outside its folder.`];
    case "stray-entry": {
      const entry = `The ${fact.format} entry ${quote(fact.name)}`;
      return fact.target === undefined
        ? ["outside-write", `${entry} lies outside the archive's folder; it is left out.`]
        : ["outside-link", `${entry} links to ${shown(fact.target)}, outside the archive's folder; it is left out.`];
    }
    case "member-run":
      return [
        "runs-member",
        `It runs its own file ${shown(fact.path)}${fact.hidesProgram ? " in place of a program" : ""}.`,
      ];
    default:
      return judgeRemark(fact);
  }
}

function shown(path: ByteString): string {
  return path === SCRIPT ? "the script itself" : quote(asTarget(path));
}
