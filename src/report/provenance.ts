import type { Finding } from "../core/findings.js";
import type { Inspection, Installer } from "../core/members.js";
import type { PartSet, Posting } from "../core/provenance.js";
import type { Colours } from "./colours.js";
import { escapeLines, escapeText, toJson } from "./escape.js";
import { findingJson, postingJson } from "./json.js";
import { count } from "./report.js";

type Row = readonly [label: string, value: string | undefined];

/** Of the whole archive, or with a title, of one posting or installer. Nothing in it is escaped. */
export interface InfoSection {
  readonly title?: string | undefined;
  readonly rows: readonly (readonly [label: string, value: string])[];
  /** A covering letter or a licence. */
  readonly quoted?: string | undefined;
}

const LABEL_WIDTH = "Archive name: ".length;

/** Every field is named here on purpose: each is a promise, and schema/report.schema.json describes it. */
export function infoJson(inspection: Inspection, findings: readonly Finding[], ok: boolean): string {
  const { generator, postings = [], sets = [], installers = [] } = inspection;
  return toJson({
    schemaVersion: 1,
    command: "info",
    ok,
    generator,
    ...sizeOf(inspection),
    postings: postings.map(postingJson),
    sets: sets.map(({ name, present, missing, total }) => ({ name, present, missing, total })),
    installers: installers.map(installerJson),
    findings: findings.map(findingJson),
  });
}

function installerJson(installer: Installer): object {
  const { input, label, generator, compression, size, files, unpackedSize, startup, licence } = installer;
  const checks = installer.checks.map(({ kind, declared, actual, passed }) => ({ kind, declared, actual, passed }));
  return { input, label, generator, compression, size, files, unpackedSize, checks, startup, licence };
}

/** A summary, and then each posting and installer. A letter that every part repeats is given once. */
export function infoSections(inspection: Inspection): InfoSection[] {
  const { generator, postings = [], sets = [], installers = [] } = inspection;
  const { files, bytes } = sizeOf(inspection);
  const rows = stated([
    ["Generator", generator],
    ["Contents", `${count(files, "file")}, ${count(bytes, "byte")}`],
    ...sets.map((set): Row => ["Parts", describeSet(set)]),
  ]);
  const isSummedUp = installers.length === 1 && installers[0]?.files === files && sets.length === 0;
  return [
    ...(isSummedUp ? [] : [{ rows }]),
    ...postings.map((posting, index) => postingSection(posting, postings[index - 1])),
    ...installers.map(installerSection),
  ];
}

export function infoText(inspection: Inspection, colours: Colours): string {
  const textOf = (section: InfoSection): string => {
    const title = section.title === undefined ? "" : `${colours.bold(escapeText(section.title))}\n`;
    const rows = section.rows.map(([label, value]) => `${`${label}:`.padEnd(LABEL_WIDTH)}${escapeText(value)}\n`);
    return `${title}${rows.join("")}${quoted(section.quoted)}`;
  };
  return infoSections(inspection).map(textOf).join("\n");
}

function sizeOf({ members }: Inspection): { files: number; bytes: number } {
  const files = members.filter(({ type }) => type === "file");
  return { files: files.length, bytes: files.reduce((sum, { size }) => sum + size, 0) };
}

function describeSet({ name, present, missing, total }: PartSet): string {
  const have = `${ranges(present)}${total === undefined ? "" : ` of ${total}`} present`;
  return `${have}, ${missing.length > 0 ? ranges(missing) : "none"} missing${name ? ` (${name})` : ""}`;
}

/** Such as "1-3, 5". */
function ranges(numbers: readonly number[]): string {
  const runs: [number, number][] = [];
  for (const number of numbers) {
    const last = runs.at(-1);
    if (last?.[1] === number - 1) last[1] = number;
    else runs.push([number, number]);
  }
  return runs.map(([from, to]) => (from === to ? `${from}` : `${from}-${to}`)).join(", ");
}

function postingSection(posting: Posting, previous: Posting | undefined): InfoSection {
  const { input, line, subject, author, from, date, newsgroups, messageId, archiveName, letter } = posting;
  const rows = stated([
    ["Subject", subject],
    ["Author", author],
    ["From", from === author ? undefined : from],
    ["Date", date],
    ["Newsgroups", newsgroups?.join(", ")],
    ["Message-ID", messageId],
    ["Archive name", archiveName],
  ]);
  const title = line > 1 ? `${input}:${line}` : input;
  return { title, rows, quoted: letter === previous?.letter ? undefined : letter };
}

function installerSection(installer: Installer): InfoSection {
  const { input, label, generator, compression, size, files, unpackedSize, checks, startup, licence } = installer;
  const rows = stated([
    ["Label", label],
    ["Generator", generator],
    ["Compression", compression.join(", ") || "none"],
    ["Size", `${count(size, "byte")}; unpacks ${count(files, "file")}, ${count(unpackedSize, "byte")}`],
    ["Checks", checks.map(({ kind, passed }) => `${kind} ${passed ? "passed" : "FAILED"}`).join(", ") || "none"],
    ["Start-up", startup ?? "none"],
    ["Licence", licence === undefined ? "none was shown on the way to the payload" : "it would show this"],
  ]);
  return { title: input, rows, quoted: licence };
}

function stated(rows: readonly Row[]): InfoSection["rows"] {
  return rows.flatMap(([label, value]) => (value ? [[label, value] as const] : []));
}

/** Behind a bar, so that no line of it can pose as a line of the report. */
function quoted(text: string | undefined): string {
  const lines = text === undefined ? [] : escapeLines(text).split("\n");
  return lines.map((line) => `${`  | ${line}`.trimEnd()}\n`).join("");
}
