import { readZip } from "../codecs/zip/read.js";
import type { Archive, Part } from "../core/archive.js";
import { lineEnd, toByteString } from "../core/bytes.js";
import type { Inspection } from "../core/members.js";
import { wholeOf } from "../core/part.js";
import { placeOf } from "../core/place.js";
import { WORK } from "../sandbox/host.js";
import { unpackEntries } from "../sandbox/unpack-entries.js";
import { isBlank } from "./formats.js";
import { saveLeftover, saveUnopened } from "./leftovers.js";
import type { Run } from "./run.js";
import { noteStartup } from "./startup.js";

const MAIN = "__main__.py";

/** Opens a zip behind Python's `#!` line, as zipapp, shiv and pex make it. Python runs the zip's `__main__.py`. */
export async function openZipProgram(part: Part, archives: readonly Archive[], run: Run): Promise<Inspection> {
  const sandbox = await run.simulate([]);
  const { journal, payloads } = sandbox;
  const origin = { part, offset: 0 };
  journal.origin = origin;
  const whole = wholeOf(part);
  const listing = await readZip(whole, run.budget);
  const { start = 0, end = whole.length, unreadable } = listing ?? {};
  const data = whole.slice(start, end);
  if (!listing || unreadable) saveUnopened(sandbox, part, { data, unreadable });
  else {
    payloads.opened(data, data.length, true);
    unpackEntries(sandbox, listing, { folder: WORK });
    journal.note("payload-by-signature", "It is a Python program in a zip, which was unpacked.");
  }
  if (!isBlank(whole.slice(end))) saveLeftover(sandbox, part, { data: whole.slice(end) }, run.options.nested === true);
  const interpreter = toByteString(part.bytes, 2, Math.min(lineEnd(part.bytes, 0), start)).trim();
  noteStartup(sandbox, `${interpreter} ${MAIN}`);
  // The archives give only their findings, since no part of them is sh.
  const inspection = await run.conclude(
    sandbox,
    archives.map((archive) => ({ ...archive, parts: [] })),
  );
  if (run.options.effects === false) return inspection;
  const { input, line } = placeOf(origin);
  const place = { input, line, needsOptions: false };
  return {
    ...inspection,
    effects: [{ kind: "run", target: MAIN, conditional: false, root: false, ...place }],
    notFollowed: [{ subject: MAIN, reason: "a Python program", ...place }],
  };
}
