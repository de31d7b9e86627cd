import type { Budget } from "../core/limits.js";
import { type Flat, findFlat } from "./flat/detect.js";
import { subjectOf } from "./labels.js";
import { loaded } from "./large.js";
import { Cursor } from "./scan/cursor.js";
import { findScripts, type Script } from "./scan/scripts.js";
import { beginsAsScript } from "./scan/start.js";
import type { Text, Unwrapper } from "./text.js";
import { undoControlZ, undoLineEnds, undoScriptLineEnds, undoUnicode } from "./wrappers/characters.js";
import { undoCompression } from "./wrappers/compressed.js";
import { splitMailbox, splitNewsBatch } from "./wrappers/mailbox.js";
import { openMessage } from "./wrappers/mime.js";
import { undoPage } from "./wrappers/page.js";
import { undoQuoting } from "./wrappers/quoting.js";
import { openEarlyUuencoded, openUuencoded, splitFromScripts } from "./wrappers/uuencoded.js";
import { scriptBeforeZip } from "./zip-header.js";

/** A text with no wrapper left. */
export interface Unwrapped {
  readonly text: Text;
  readonly scripts: readonly Script[];
  readonly flat?: Flat;
}

const STEPS_PER_TEXT = 16;
const ENCODINGS: readonly Unwrapper[] = [undoCompression, undoUnicode, undoControlZ, undoLineEnds];
/** Never tried on a text that begins as a script: there, what `sh FILE` would run is what must be audited. */
const CONTAINERS: readonly Unwrapper[] = [
  splitMailbox,
  splitNewsBatch,
  undoPage,
  openMessage,
  undoScriptLineEnds,
  openEarlyUuencoded,
];
/** Tried only where there is no script, since a member can look like any of these. */
const LAST_RESORTS: readonly Unwrapper[] = [undoQuoting, openUuencoded];

/** Peels wrappers, each known by its content, and adds the texts inside to `found` in their order. */
export async function unwrap(text: Text, budget: Budget, found: Unwrapped[] = [], depth = 0): Promise<Unwrapped[]> {
  budget.check("layers", depth);
  budget.step(STEPS_PER_TEXT);
  await budget.pause();
  const header = await scriptBeforeZip(text, budget);
  if (header) {
    found.push({ text, scripts: [header] });
    return found;
  }
  const inner =
    text.fragment || text.encoded ? { text, scripts: [] } : await (text.content ? peelLarge : peel)(text, budget);
  if (!Array.isArray(inner)) found.push(inner);
  else for (const piece of inner) await unwrap(piece, budget, found, depth + 1);
  return found;
}

/** A large installer stays where it is, and so does compressed data. */
async function peelLarge(text: Text, budget: Budget): Promise<Text[] | Unwrapped> {
  const decompressed = await undoCompression(text, budget);
  if (decompressed) return decompressed;
  const isPlain = beginsAsScript(new Cursor(text.bytes, budget)) && !text.bytes.subarray(0, 256).includes("\r\n");
  const scripts = isPlain ? findScripts(text.bytes, budget) : [];
  const [script] = scripts;
  const runsIntoPayload = scripts.length === 1 && script?.end === text.bytes.length && !script.unclosed;
  return runsIntoPayload ? { text, scripts } : peel(loaded(text, budget), budget);
}

async function peel(text: Text, budget: Budget): Promise<Text[] | Unwrapped> {
  const decoded = await firstOf(ENCODINGS, text, budget);
  if (decoded) return decoded;
  const isBare = beginsAsScript(new Cursor(text.bytes, budget));
  const opened = isBare ? undefined : await firstOf(CONTAINERS, text, budget);
  if (opened) return opened;
  const flat = findFlat(text.bytes, budget);
  if (flat) return { text, scripts: [], flat };
  const scripts = findScripts(text.bytes, budget);
  if (scripts.length > 0) return (isBare ? undefined : splitFromScripts(text, scripts, budget)) ?? { text, scripts };
  const titled = { ...text, subject: subjectOf(text, text.bytes.length) };
  return (await firstOf(LAST_RESORTS, titled, budget)) ?? { text, scripts };
}

async function firstOf(unwrappers: readonly Unwrapper[], text: Text, budget: Budget): Promise<Text[] | undefined> {
  for (const unwrapper of unwrappers) {
    const inner = await unwrapper(text, budget);
    if (inner) return inner;
  }
  return undefined;
}
