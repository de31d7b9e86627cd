import { isRestated } from "../../audit/gate/claims.js";
import { shortened } from "../../audit/gate/terms.js";
import type { Deed } from "../../audit/gate/types.js";
import { SafesharError } from "../../core/errors.js";
import type { Finding } from "../../core/findings.js";
import { statusOf } from "../status.js";
import type { ArchiveRecord, MemberRecord } from "../types.js";

const FORMAT = "safeshar-baseline";
/** Version 1 has no `effects` and no `sha256`. */
const VERSION = 2;

/** The known state of a collection. Its paths are relative to the collection's root. */
export interface Baseline {
  /** The way from the folder of the baseline file to the root. */
  readonly root: string;
  readonly archives: readonly KnownArchive[];
}

export interface KnownArchive {
  readonly name: string;
  readonly inputs: readonly string[];
  readonly members: readonly KnownMember[];
  readonly findings: readonly KnownFinding[];
  /** Its effects, and what was not followed. Absent if the baseline is too old to say. */
  readonly effects?: readonly Deed[] | undefined;
  /** Of its files, if it has any effect or danger. */
  readonly sha256?: string | undefined;
}

export type KnownMember = Pick<MemberRecord, "name" | "sha256" | "target">;

/** What identifies a finding. Line numbers move and sentences get reworded, so neither is part of it. */
export interface KnownFinding {
  /** Any string: a later release may have written it. */
  readonly code: string;
  readonly member?: string | undefined;
  readonly source?: string | undefined;
  /** What a danger's message quotes, since one line such as `rm $x` can come to mean something else. */
  readonly values?: readonly string[] | undefined;
}

export function knownFinding({ code, severity, member, source, message }: Finding): KnownFinding {
  const values = severity === "danger" ? quotedValues(message) : [];
  return { code, member, source, values: values.length > 0 ? values : undefined };
}

/** An apostrophe inside a word opens nothing. */
function quotedValues(message: string): string[] {
  return Array.from(message.matchAll(/(?<!\w)'([^']*)'/g), (match) => match[1] as string);
}

const EMPTY = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855";

/** Any redirection makes an empty file, so only a member with content shows that something was packed. */
export function hasContent({ sha256 = EMPTY }: KnownMember): boolean {
  return sha256 !== EMPTY;
}

export function knownMembers(members: readonly MemberRecord[]): KnownMember[] {
  return members
    .filter(({ type }) => type !== "directory")
    .map(({ name, sha256, target }) => ({ name, sha256, target }));
}

/** Sorted, with one line for each input, member, effect and finding. `placeOf` makes a path relative to the root. */
export function formatBaseline(
  root: string,
  archives: readonly ArchiveRecord[],
  placeOf: (path: string) => string,
  digestOf: (inputs: readonly string[]) => string | undefined,
): string {
  const entries = archives.map(({ name, inputs, members, findings, claims }) => {
    const noted = findings.filter((one) => one.severity !== "info" && !isRestated(one)).map(knownFinding);
    const deeds = new Set(claims.map(({ deed }) => json(storedDeed(deed))));
    const digest =
      deeds.size > 0 || findings.some(({ severity }) => severity === "danger") ? digestOf(inputs) : undefined;
    return block("{}", 2, [
      `"name": ${json(placeOf(name))}`,
      `"status": ${json(statusOf(findings))}`,
      `"inputs": ${sortedList(inputs.map(placeOf))}`,
      ...(digest ? [`"sha256": ${json(digest)}`] : []),
      ...(deeds.size > 0 ? [`"effects": ${block("[]", 3, [...deeds].sort())}`] : []),
      `"members": ${sortedList(knownMembers(members))}`,
      `"findings": ${sortedList(noted)}`,
    ]);
  });
  const fields = [`"format": "${FORMAT}"`, `"version": ${VERSION}`, `"root": ${json(root)}`];
  return `${block("{}", 0, [...fields, `"archives": ${block("[]", 1, entries.sort())}`])}\n`;
}

function storedDeed(deed: Deed): object {
  const { kind, target, words, text, sha256 } = shortened(deed);
  return { kind, target, words: words.length > 0 ? words : undefined, text, sha256 };
}

function sortedList(items: readonly unknown[]): string {
  return block("[]", 3, items.map(json).sort());
}

function block(brackets: "{}" | "[]", depth: number, lines: readonly string[]): string {
  if (lines.length === 0) return brackets;
  const indent = `\n${"  ".repeat(depth)}`;
  return `${brackets[0]}${indent}  ${lines.join(`,${indent}  `)}${indent}${brackets[1]}`;
}

/** Plain ASCII, so that archive text cannot steer the terminal in which a diff of the file is read. */
function json(value: unknown): string {
  const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(value).replace(/[^ -~]/g, escaped);
}

/** Reads a baseline as untrusted input. `file` names it in errors. */
export function parseBaseline(text: string, file: string): Baseline {
  const refuse = (reason: string): SafesharError =>
    new SafesharError("unreadable", `cannot use the baseline ${file}: ${reason}`);
  let data: unknown;
  try {
    data = JSON.parse(text.replace(/^\ufeff/, ""));
  } catch {
    throw refuse("it is not valid JSON");
  }
  if (!isObject(data) || data.format !== FORMAT) throw refuse("it was not made by --write-baseline");
  if (data.version !== 1 && data.version !== VERSION)
    throw refuse(`its version is neither 1 nor ${VERSION}; a later release of safeshar may read it`);
  if (!isText(data.root) || !Array.isArray(data.archives)) throw refuse("its root or its list of archives is missing");
  const malformed = data.archives.findIndex((archive) => !isKnownArchive(archive));
  if (malformed >= 0) throw refuse(`its archive number ${malformed + 1} is malformed`);
  const archives: readonly KnownArchive[] = data.archives;
  if (data.version === 1) return { root: data.root, archives };
  const whole = (deeds: readonly Deed[] = []): Deed[] => deeds.map((deed) => ({ ...deed, words: deed.words ?? [] }));
  return { root: data.root, archives: archives.map((archive) => ({ ...archive, effects: whole(archive.effects) })) };
}

function isKnownArchive(value: unknown): value is KnownArchive {
  return (
    isObject(value) &&
    isText(value.name) &&
    isListOf(value.inputs, isText) &&
    isListOf(value.members, isKnownMember) &&
    isListOf(value.findings, isKnownFinding) &&
    isListOf(value.effects ?? [], isDeed) &&
    isText(value.sha256 ?? "")
  );
}

function isDeed(value: unknown): boolean {
  if (!isObject(value)) return false;
  return (
    [value.kind, value.target, value.text ?? "", value.sha256 ?? ""].every(isText) &&
    isListOf(value.words ?? [], isText)
  );
}

function isKnownMember(value: unknown): boolean {
  return isObject(value) && [value.name, value.sha256 ?? "", value.target ?? ""].every(isText);
}

function isKnownFinding(value: unknown): boolean {
  if (!isObject(value)) return false;
  return [value.code, value.member ?? "", value.source ?? ""].every(isText) && isListOf(value.values ?? [], isText);
}

function isListOf(value: unknown, accepts: (item: unknown) => boolean): boolean {
  return Array.isArray(value) && value.every(accepts);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

function isText(value: unknown): value is string {
  return typeof value === "string";
}
