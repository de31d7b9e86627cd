import { decodeText, quote } from "../core/bytes.js";
import { type Finding, finding } from "../core/findings.js";
import type { Made } from "../members/made.js";
import { isTemporaryName } from "../sandbox/bookkeeping.js";
import { shownPath, zoneOf } from "../sandbox/host.js";
import type { Entry } from "../sandbox/journal.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { judgeName } from "./names.js";

/** Dangers to files that a real folder may hold and the fake one does not. Only the whole run can tell. */
export function judgeAbsences({ watch, files }: Sandbox, lacksParts: boolean): Entry[] {
  const entries: Entry[] = [];
  for (const { path, use, origin, conditional } of watch.absences.values()) {
    const name = shownPath(path);
    // Clearing the way for a file of one's own is a habit; emptying a folder first is not.
    const isOwn = watch.everMade.has(path) && !(use === "remove-folder" && files.stat(path)?.type === "directory");
    if (isOwn || isTemporaryName(name)) continue;
    // A missing part may have made the file that a branch would tidy away.
    if (lacksParts && conditional && use === "remove") continue;
    const place = { origin, conditional, path };
    if (use !== "read") {
      entries.push({ code: "sweep", message: `It removes ${quote(name)}, which it did not make.`, ...place });
    } else if (zoneOf(path) === "scratch") {
      entries.push({ code: "host-read", message: `It reads the host's file ${quote(name)}.`, ...place });
    }
  }
  return entries;
}

/** Dangers in the names of files that only a branch not taken would write. */
export function judgeOtherNames({ watch, files, payloads }: Sandbox): Finding[] {
  const findings: Finding[] = [];
  for (const [path, origin] of watch.writtenElsewhere) {
    if (zoneOf(path) !== "inside" || files.stat(path, false)) continue;
    const danger = judgeName(shownPath(path), { origin, conditional: true });
    // Read as commands, an installer's binary payload redirects to names of random bytes.
    const isInPayload =
      origin && payloads.selfReaders.has(origin.part) && origin.part.bytes.lastIndexOf(0, origin.offset) >= 0;
    if (danger && !(isInPayload && danger.code === "deceptive-name")) findings.push(danger);
  }
  return findings;
}

/** A link that stayed inside when it was made may lead outside once it, or another link, has moved. */
export function judgeMovedLinks(sandbox: Sandbox, made: readonly Made[], dangers: readonly Entry[]): Finding[] {
  const noted = new Set(dangers.filter(({ code }) => code === "outside-link").map(({ path }) => path));
  return made
    .filter(({ path, zone, node }) => zone === "inside" && node.type === "symlink" && !noted.has(path))
    .filter(({ path }) => sandbox.isOutside(path))
    .map(({ path, node: { origin } }) =>
      finding("outside-link", `The link ${quote(shownPath(path))} ends up leading outside its folder.`, {
        origin,
        about: decodeText(shownPath(path)),
      }),
    );
}
