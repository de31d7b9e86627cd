import { decodeText, quote } from "../core/bytes.js";
import { type Finding, finding } from "../core/findings.js";
import type { Made } from "../members/made.js";
import { shownPath, zoneOf } from "../sandbox/host.js";
import type { Entry } from "../sandbox/journal.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { withStars } from "../sandbox/wildcard.js";
import type { OtherPaths } from "./evidence.js";
import { judgeName } from "./names.js";

/** Dangers in the names of files that only another path would write. */
export function judgeOtherNames({ files, payloads }: Sandbox, everMade: OtherPaths["everMade"]): Finding[] {
  const findings: Finding[] = [];
  for (const [path, { origin }] of everMade) {
    const name = zoneOf(path) === "inside" && !origin?.part.member ? withStars(shownPath(path)) : undefined;
    const danger = name === undefined ? undefined : judgeName(name, { origin, conditional: true });
    if (!danger || files.stat(path, false)) continue;
    // Read as commands, an installer's binary payload redirects to names of random bytes.
    const isInPayload =
      origin && payloads.selfReaders.has(origin.part) && origin.part.bytes.lastIndexOf(0, origin.offset) >= 0;
    if (!(isInPayload && danger.code === "deceptive-name")) findings.push(danger);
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
