import { detectCompression } from "../codecs/compression.js";
import { signatureOf } from "../codecs/signature.js";
import type { Part } from "../core/archive.js";
import { type ByteString, decodeText, toByteString } from "../core/bytes.js";
import type { Check, Inspection, Installer, Member } from "../core/members.js";
import { wholeOf } from "../core/part.js";
import { HOME, WORK } from "../sandbox/host.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import type { Utterance } from "../sandbox/watch.js";
import { Declarations } from "./declared.js";
import { LONGEST_HEADER } from "./formats.js";
import type { Run } from "./run.js";

const ASKS_CONSENT = /\b(?:accept|agree)\b/i;
const NAMES_LICENCE = /\blicen[cs]e|\bEULA\b|\bterms\b/i;
/** A question is asked within this many bytes of where its answer is read. */
const QUESTION_LENGTH = 400;
const TITLE = /\b(?:installer|installation|setup|welcome to|self-extracting)\b(?![./]\w)/i;
const LONGEST_LABEL = 200;

/** The same run, whose inspection also says what each installer is. */
export function describing(run: Run): Run {
  return {
    ...run,
    simulate: (archives, prepare) =>
      run.simulate(archives, (sandbox) => {
        sandbox.watch.dialogue = [];
        prepare?.(sandbox);
      }),
    async conclude(sandbox, archives) {
      // Concluding analyses other paths, which must not add to what was said.
      const { dialogue = [] } = sandbox.watch;
      sandbox.watch.dialogue = undefined;
      const inspection = await run.conclude(sandbox, archives);
      const all = archives.flatMap(({ parts }) => parts);
      const installers = all
        .filter((part) => isInstaller(part, sandbox))
        .map((part) => ({
          ...describe(part, sandbox, inspection, dialogue),
          generator: part === all[0] ? inspection.generator : undefined,
        }));
      return { ...inspection, installers };
    },
  };
}

function isInstaller(part: Part, { payloads, journal }: Sandbox): boolean {
  if (payloads.selfReaders.has(part)) return true;
  if (part.start > 0) return false;
  const hasPayload = journal.entries.some(({ code, origin }) => origin?.part === part && code.startsWith("payload-"));
  return hasPayload || payloads.folders.has(part);
}

function describe(part: Part, { payloads }: Sandbox, { members }: Inspection, all: readonly Utterance[]): Installer {
  const whole = wholeOf(part);
  const files = members.filter(({ type, origin }) => type === "file" && origin?.part === part);
  const dialogue = all.filter((one) => one.part === part).map(({ shown }) => shown && shownText(shown));
  const declared = new Declarations(toByteString(part.bytes, 0, LONGEST_HEADER));
  const licence = licenceIn(dialogue);
  const label = declared.label ?? titleIn(dialogue, licence);
  const startup = payloads.startups.findLast(
    ({ origin, conditional }) => origin.part === part && !conditional,
  )?.command;
  // Of several installers, each has the payload that comes from its own bytes.
  const own = payloads.readings.filter(({ input }) => payloads.selfReaders.size < 2 || input.comesFrom(whole));
  const compression = own.flatMap(({ input }) =>
    signatureOf(input) === "zip" ? "zip" : (detectCompression(input) ?? []),
  );
  return {
    input: part.input,
    label: label && decodeText(label),
    compression: [...new Set(compression)],
    size: whole.length,
    files: files.length,
    unpackedSize: files.reduce((sum, { size }) => sum + size, 0),
    checks: checksOf(files),
    startup: startup && decodeText(startup),
    licence: licence && decodeText(licence),
  };
}

/** The fake host's folders are not the user's. */
function shownText(shown: Buffer): ByteString {
  return toByteString(shown).replaceAll(WORK, ".").replaceAll(HOME, "~");
}

function checksOf(files: readonly Member[]): Check[] {
  const byKind = new Map<Check["kind"], Check>();
  for (const { checks } of files) {
    for (const check of checks) if (byKind.get(check.kind)?.passed !== false) byKind.set(check.kind, check);
  }
  return [...byKind.values()];
}

/**
 * What is shown before the first question that asks for consent, or else before one that follows talk of a licence.
 * `dialogue` has a text for each write to the terminal, and a gap for each read. A document is written at one go,
 * which tells it from the greetings around it.
 */
function licenceIn(dialogue: readonly (ByteString | undefined)[]): ByteString | undefined {
  const questions: { at: number; asked: ByteString }[] = [];
  let asked = "";
  for (const [at, text] of dialogue.entries()) {
    if (text === undefined) questions.push({ at, asked });
    asked = text === undefined ? "" : asked + text;
  }
  const question =
    questions.find((one) => ASKS_CONSENT.test(one.asked.slice(-QUESTION_LENGTH))) ??
    questions.findLast((one) => NAMES_LICENCE.test(one.asked));
  const shown = dialogue.slice(0, question?.at).filter((text) => text !== undefined);
  if (!question) return shown.find((text) => isDocument(text) && NAMES_LICENCE.test(text))?.trimEnd();
  const said = shown.slice(0, shown.findLastIndex((text) => text.trim() !== "") + 1);
  const last = said.at(-1) ?? "";
  const terms = isDocument(last) && last.length > QUESTION_LENGTH ? said : said.slice(0, -1);
  const first = terms.findIndex(isDocument);
  const text = (first < 0 ? terms : terms.slice(first, terms.findLastIndex(isDocument) + 1)).join("");
  return (text.trim() === "" && isDocument(last) ? last : text).replace(/^\n+/, "").trimEnd() || undefined;
}

function isDocument(text: ByteString): boolean {
  return text.trim().includes("\n");
}

/** The first line that it prints, if that reads as a title. */
function titleIn(dialogue: readonly (ByteString | undefined)[], licence = ""): ByteString | undefined {
  const line = /^.*[a-z]{2}.*/im.exec(dialogue.join("").slice(0, 4 * LONGEST_LABEL))?.[0].trim();
  return line && TITLE.test(line) && !licence.startsWith(line) ? line.slice(0, LONGEST_LABEL) : undefined;
}
