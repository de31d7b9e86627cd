import type { Part } from "../core/archive.js";
import type { FindingCode } from "../core/findings.js";
import { parentOf } from "../core/names.js";
import { placeOf } from "../core/place.js";
import { SCRATCH_FOLDERS, SCRIPT, zoneOf } from "../sandbox/host.js";
import type { Entry } from "../sandbox/journal.js";

/** These dangers name no particular file or service of the host. */
const VAGUE: ReadonlySet<FindingCode> = new Set(["not-simulated", "unresolved-command", "runs-member", "sweep"]);
/** What clean-up code seems to remove, when it is followed with every value that its variables could have. */
const CLEANED_UP: ReadonlySet<string> = new Set([...SCRATCH_FOLDERS, SCRIPT, parentOf(SCRIPT)]);
/** Fewer than this are easy enough to read one by one. */
const FEWEST = 8;
const MOST_LINES = 40;

/**
 * An installer's header has dozens of branches for options and odd hosts, and would bury its own start-up command.
 * So the vague dangers on paths not taken become one danger, which gives their lines. Concrete ones stay as they are.
 */
export function foldBranches(entries: readonly Entry[]): readonly Entry[] {
  const installers = entries.flatMap(({ code, origin }) => (code.startsWith("payload-") && origin ? origin.part : []));
  return [...new Set(installers)].reduce(foldPart, entries);
}

function foldPart(entries: readonly Entry[], part: Part): readonly Entry[] {
  const own = entries.filter(({ origin }) => origin?.part === part);
  // Where the real path stopped short of the start-up command, this is the only finding that names it.
  const startup = own.find(({ code }) => code === "startup-command") ?? own.find(({ code }) => code === "runs-member");
  const folded = new Set(own.filter((entry) => entry.conditional && entry !== startup && isVague(entry)));
  if (folded.size < FEWEST) return entries;
  const origins = [...folded].flatMap(({ origin }) => origin ?? []).sort((a, b) => a.offset - b.offset);
  const lines = [...new Set(origins.map((origin) => placeOf(origin).line))];
  const list = lines.slice(0, MOST_LINES).join(", ") + (lines.length > MOST_LINES ? " and more" : "");
  const message = `With other options, or on another host, it could run or remove other things (lines ${list}); audit --trace lists each.`;
  return [
    ...entries.filter((entry) => !folded.has(entry)),
    { code: "installer-branches", message, origin: origins[0], conditional: true, path: undefined },
  ];
}

function isVague({ code, path = "" }: Entry): boolean {
  if (code === "host-read") return zoneOf(path) === "scratch";
  return VAGUE.has(code) || (code === "outside-remove" && CLEANED_UP.has(path));
}
