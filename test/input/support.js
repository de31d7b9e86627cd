import { readFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "../../src/library/inspect.js";
import { ROOT } from "../support/cli.js";

/** A sample from corpus/arrivals, in Latin-1. */
const sample = (name) => readFileSync(join(ROOT, "corpus/arrivals", name), "latin1");
const expected = (...names) => Object.fromEntries(names.map((name) => [name, sample(`expected/${name}`)]));

export const NOTES = sample("notes.shar");
export const NOTES_FILES = expected("NOTES", "Makefile");
export const SIGHTINGS = [1, 2, 3].map((number) => sample(`sightings.${number}`));
export const SIGHTINGS_FILES = expected("INTRO", "herons", "geese", "week");

export const bytes = (text) => (typeof text === "string" ? Buffer.from(text, "latin1") : text);

/** Inspects one text, a list of them, or an object of them by name. */
export async function open(texts, options) {
  const list = typeof texts === "string" || Buffer.isBuffer(texts) ? [texts] : texts;
  const named = Array.isArray(list) ? list.map((text, index) => [`input-${index + 1}`, text]) : Object.entries(list);
  const inputs = named.map(([name, text]) => ({ name, bytes: bytes(text) }));
  const { members, findings } = await inspect(inputs, options);
  const written = members.filter(({ type, withheld }) => type === "file" && !withheld);
  return {
    members,
    findings,
    files: Object.fromEntries(written.map(({ name, content }) => [name, content.toString("latin1")])),
    /** The codes that would make the exit status 1. */
    alarms: findings.filter(({ severity }) => severity !== "info").map(({ code }) => code),
    note: (code) => findings.find((finding) => finding.code === code),
  };
}

/** A script with no headers that writes one file. */
export const script = (name, text) => `#!/bin/sh\ncat > ${name} << 'EOF'\n${text}EOF\nexit 0\n`;

export const message = (body, headers = "") => `From: poster@example.invalid\nMIME-Version: 1.0\n${headers}\n${body}`;

export const ENVELOPE = "From poster Tue May 10 11:43:47 1988\n";
export const mailbox = (...messages) =>
  messages.map((text) => `${ENVELOPE}${text.replace(/^(?=>*From )/gm, ">")}\n`).join("");

export const base64 = (text) => `${bytes(text).toString("base64").replace(/.{76}/g, "$&\n")}\n`;

export const multipart = (boundary, ...pieces) =>
  message(
    `${pieces.map((piece) => `--${boundary}\n${piece}\n`).join("")}--${boundary}--\n`,
    `Content-Type: multipart/mixed;\n boundary="${boundary}"\n`,
  );

export const attachment = (text) =>
  multipart("b", "\nSee the attachment.", `Content-Transfer-Encoding: base64\n\n${base64(text)}`);

export function quotedPrintable(text) {
  const hex = (character) => `=${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  const body = text.replace(/=|[ \t]$/gm, hex).replace(/^(?:=..|[^=\n]){40}(?=.)/gm, "$&=\n");
  return message(body, "Content-Transfer-Encoding: quoted-printable\n");
}

export const escapeHtml = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
export const page = (body) =>
  `<!DOCTYPE html>\n<html><head><title>A posting</title>\n<style>p { margin: 0 }</style></head>\n<body>${body}</body></html>\n`;

/** Gives a function for whole numbers below a bound, the same ones for the same seed. */
export function seeded(seed) {
  let state = seed;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}
