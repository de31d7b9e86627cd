import { SafesharError } from "../core/errors.js";
import type { Budget } from "../core/limits.js";
import { openEncoded } from "./encoded/open.js";
import { findFlat } from "./flat/detect.js";
import { subjectOf } from "./labels.js";
import { loaded } from "./large.js";
import { Cursor } from "./scan/cursor.js";
import { findScripts, type Script } from "./scan/scripts.js";
import { beginsAsScript } from "./scan/start.js";
import type { Text, Unwrapper } from "./text.js";
import type { Unwrapped } from "./unwrapped.js";
import { undoControlZ, undoLineEnds, undoScriptLineEnds, undoUnicode } from "./wrappers/characters.js";
import { undoCompression } from "./wrappers/compressed.js";
import { encodedAfter, openEmbedded, scanPosting } from "./wrappers/embedded.js";
import { splitMailbox, splitMailFile, splitNewsBatch } from "./wrappers/mailbox.js";
import { undoMarkdown } from "./wrappers/markdown.js";
import { openMessage } from "./wrappers/mime.js";
import { undoPage } from "./wrappers/page.js";
import { undoQuoting } from "./wrappers/quoting.js";
import { scriptBeforeZip } from "./zip-header.js";

const STEPS_PER_TEXT = 16;
const ENCODINGS: readonly Unwrapper[] = [undoCompression, undoUnicode, undoControlZ, undoLineEnds];
/** Never tried on a text that begins as a script: there, what `sh FILE` would run is what must be audited. */
const CONTAINERS: readonly Unwrapper[] = [
  splitMailbox,
  splitMailFile,
  splitNewsBatch,
  undoPage,
  undoMarkdown,
  openMessage,
  undoScriptLineEnds,
];
/** Tried only where there is no script, since a member can look like any of these. */
const LAST_RESORTS: readonly Unwrapper[] = [undoQuoting, openEncoded];

/** Peels wrappers, each known by its content, and adds the texts inside to `found` in their order. */
export async function unwrap(text: Text, budget: Budget, found: Unwrapped[] = [], depth = 0): Promise<Unwrapped[]> {
  budget.check("layers", depth);
  budget.step(STEPS_PER_TEXT);
  await budget.pause();
  for (const piece of await open(text, budget)) {
    if ("scripts" in piece) found.push(piece);
    else if (piece.message === text.message) await unwrap(piece, budget, found, depth + 1);
    else await unwrapMessage(piece, budget, found, depth + 1);
  }
  return found;
}

/** One message that cannot be read costs no other. A limit on the whole input still stops the next one. */
async function unwrapMessage(message: Text, budget: Budget, found: Unwrapped[], depth: number): Promise<void> {
  const { length } = found;
  try {
    await unwrap(message, budget, found, depth);
  } catch (error) {
    if (!(error instanceof SafesharError) || depth > budget.max.layers) throw error;
    budget.step();
    const damage = `The message at line ${message.userLine(1)} was not read: ${error.message}`;
    found.length = length;
    found.push({ text: { ...message, bytes: Buffer.alloc(0), content: undefined, damage }, scripts: [] });
  }
}

type Peeled = readonly (Text | Unwrapped)[];

async function open(text: Text, budget: Budget): Promise<Peeled> {
  const header = await scriptBeforeZip(text, budget);
  if (header) return [{ text, scripts: [header] }];
  if (text.fragment || text.encoded) return [{ text, scripts: [] }];
  if (text.decoder === undefined) return (text.content ? peelLarge : peel)(text, budget);
  const whole = { from: 0, start: 0, end: text.bytes.length, followsStrayQuote: false };
  return [{ text, scripts: [{ ...whole, dialect: "sh", remarks: [], outline: [text.decoder] }] }];
}

/** A large installer stays where it is, and so does compressed data. */
async function peelLarge(text: Text, budget: Budget): Promise<Peeled> {
  const decompressed = await undoCompression(text, budget);
  if (decompressed) return decompressed;
  const isPlain = beginsAsScript(new Cursor(text.bytes, budget)) && !text.bytes.subarray(0, 256).includes("\r\n");
  const scripts = isPlain ? findScripts(text.bytes, budget) : [];
  const [script] = scripts;
  const runsIntoPayload = scripts.length === 1 && script?.end === text.bytes.length && !script.unclosed;
  return runsIntoPayload ? [{ text, scripts }] : peel(loaded(text, budget), budget);
}

async function peel(text: Text, budget: Budget): Promise<Peeled> {
  const decoded = await firstOf(ENCODINGS, text, budget);
  if (decoded) return decoded;
  const isBare = beginsAsScript(new Cursor(text.bytes, budget));
  const opened = isBare ? undefined : await firstOf(CONTAINERS, text, budget);
  if (opened) return opened;
  const flat = findFlat(text.bytes, budget);
  if (flat) return [{ text, scripts: [], flat }];
  if (isBare && !text.isPosted) {
    const scripts = findScripts(text.bytes, budget);
    return [{ text, scripts }, ...encodedAfter(text, scripts.at(-1) as Script, budget)];
  }
  const scanned = scanPosting(text, budget);
  const { scripts, stop } = scanned;
  if (stop !== undefined) return openEmbedded(text, scanned, budget);
  if (scripts.length > 0) return [{ text, scripts }];
  const titled = { ...text, subject: subjectOf(text, text.bytes.length) };
  return (await firstOf(LAST_RESORTS, titled, budget)) ?? [{ text, scripts }];
}

async function firstOf(unwrappers: readonly Unwrapper[], text: Text, budget: Budget): Promise<Text[] | undefined> {
  for (const unwrapper of unwrappers) {
    const inner = await unwrapper(text, budget);
    if (inner) return inner;
  }
  return undefined;
}
