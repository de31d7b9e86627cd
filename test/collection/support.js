import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import Ajv from "ajv";
import { expect } from "vitest";
import { ROOT, safeshar, scratch } from "../support/cli.js";

/** The published schema allows new fields. This copy does not, so that a field left out of it fails the tests. */
const schema = JSON.parse(readFileSync(join(ROOT, "schema/collection.schema.json"), "utf8"));
for (const part of [schema, schema.properties.totals, ...Object.values(schema.definitions)]) {
  if (part.properties) part.additionalProperties = false;
}
const validate = new Ajv().compile(schema);

/** An archive of `{ name: text }` that checks each size. `more` is run before it exits. */
export function shar(files, more = "") {
  const members = Object.entries(files).map(
    ([name, text]) => `sed 's/^X//' > '${name}' << 'END'\n${text.replace(/^(?=.)/gm, "X")}END
if test ${text.length} -ne \`wc -c < '${name}'\`; then echo 'wrong size'; fi\n`,
  );
  return `#!/bin/sh\n# This is a shell archive.\n${members.join("")}${more}\nexit 0\n`;
}

export function part(title, number, total, files) {
  return `From: author@example.invalid\nSubject: ${title}, Part0${number}/0${total}\n\n${shar(files)}`;
}

export function mailbox(...messages) {
  return messages.map((text) => `From author@example.invalid Mon Jan  7 23:59:27 1985\n${text}\n`).join("");
}

export const GOOD = shar({ README: "hello\n" });
export const DAMAGED = GOOD.replace("Xhello", "Xhell");
export const DANGEROUS = shar({ README: "hello\n" }, "echo x > /etc/motd");
export const ENDLESS = shar({ README: "hello\n" }, "while :; do :; done");

/** One archive of each status, a set of parts, and a file that is no archive. */
export const MIXED = {
  "in/NOTES": "These are the postings that we keep.\n",
  "in/one/good.shar": GOOD,
  "in/one/damaged.shar": DAMAGED,
  "in/one/set/part1": part("tool", 1, 2, { "a.c": "a\n" }),
  "in/one/set/part2": part("tool", 2, 2, { "b.c": "b\n" }),
  "in/two/dangerous.shar": DANGEROUS,
  "in/two/endless.shar": ENDLESS,
  "in/two/lone/part2": part("game", 2, 3, { "c.c": "c\n" }),
  "in/two/unsupported.shar": shar({ README: "hello\n" }, "echo $'a\\tb' > tabbed"),
};

/** A scratch folder with these files, and ways to run the command in it. */
export function collection(files) {
  const folder = scratch();
  const write = (more) => {
    for (const [name, content] of Object.entries(more)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), content, "latin1");
    }
  };
  const run = (args, options) => safeshar(args, { cwd: folder, ...options });
  const json = (args, options) => {
    const { stdout, stderr, status } = run([...args, "--format", "json"], options);
    expect(stderr).toBe("");
    const report = JSON.parse(stdout);
    expect(validate(report) || validate.errors).toBe(true);
    expect(report.ok).toBe(status === 0);
    return report;
  };
  write(files);
  return { folder, write, run, json, path: (name) => join(folder, name) };
}

export function statuses({ archives }) {
  return Object.fromEntries(archives.map(({ name, status }) => [name, status]));
}
