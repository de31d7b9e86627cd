import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { expect, test } from "vitest";
import { lineHashes } from "../../src/report/sarif/line-hashes.js";
import { sarifReport } from "../../src/report/sarif.js";
import { collection, DAMAGED, DANGEROUS } from "../collection/support.js";
import { effect } from "./support.js";

const path = createRequire(import.meta.url).resolve("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(JSON.parse(readFileSync(path)));
const resultsOf = (text) => {
  const log = JSON.parse(text);
  expect(validate(log) || validate.errors).toBe(true);
  return log.runs[0].results;
};
const everyLine = (...pieces) => [
  ...lineHashes(pieces.map(Buffer.from), new Set(Array.from({ length: 99 }, (_, index) => index + 1))).values(),
];

test("the schema refuses what is not SARIF", () => {
  expect(validate({ version: "2.1.0", runs: [{ tool: { driver: { name: "a" } }, results: [{}] }] })).toBe(false);
});

// The values are those in the tests of github/codeql-action.
test("lines have the hashes that GitHub gives them", () => {
  expect(everyLine("")).toEqual(["c129715d7a2bc9a3:1"]);
  const four = ["271789c17abda88f:1", "54703d4cd895b18:1", "180aee12dab6264:1", "a23a3dc5e078b07b:1"];
  expect(everyLine(" a\nb\n  \t\tc\n d")).toEqual(four);
  expect(everyLine(" a\r", "\nb\r  \t", "\tc\r\n d")).toEqual(four);
  expect(everyLine("Lorem ipsum dolor sit amet.\n".repeat(10)).slice(4, 8)).toEqual([
    "a7f2ff13bc495cf2:5",
    "a7f2ff13bc495cf2:6",
    "a7f2ff1481e87703:1",
    "a9cf91f7bbf1862b:1",
  ]);
});

test("a hash does not depend on the pieces in which the file is read", () => {
  const bytes = Buffer.from(`${"é".repeat(150)}\nshort\r\n${"x".repeat(99)}\n\nend`);
  expect(everyLine(...[...bytes].map((byte) => [byte]))).toEqual(everyLine(bytes));
});

test("check and audit give valid SARIF, with the hash of each finding's line", () => {
  const { run } = collection({ "in/a": DANGEROUS, "in/b": DAMAGED });
  const outputs = [
    run(["check", "--format", "sarif", "in"]),
    run(["audit", "--format", "sarif"], { input: DANGEROUS }),
  ];
  for (const { stdout } of outputs) {
    const [{ locations, partialFingerprints }] = resultsOf(stdout);
    const { startLine } = locations[0].physicalLocation.region;
    expect(partialFingerprints.primaryLocationLineHash).toBe(everyLine(DANGEROUS)[startLine - 1]);
  }
});

const sarif = (subject, options) => resultsOf(sarifReport(subject, { version: "1", firstInput: "a", ...options }));
const levelsOf = (subject) => sarif(subject).map(({ ruleId, level }) => `${level} ${ruleId}`);

const write = effect("write", "/etc/motd", { line: 7 });
const piped = effect("run-download", "https://example.invalid/a", { risks: ["unverified"], line: 8 });
const wipe = effect("remove", "/*", { risks: ["wipes"], how: ["recursive"], when: "D is empty", line: 9 });
const restated = { code: "outside-write", severity: "danger", message: "It writes.", input: "setup.sh", cause: write };

test("a script's risks are the errors, the gravest first, and a danger does not repeat an effect", () => {
  const subject = { findings: [restated], effects: [write, piped, wipe] };
  expect(levelsOf(subject)).toEqual(["error risk/wipes", "error risk/unverified", "warning effect/write"]);
  expect(sarif(subject)[0]).toMatchObject({
    message: { text: "If D is empty, it removes /*" },
    properties: { how: ["recursive"], risks: ["wipes"], when: "D is empty" },
  });
});

test("an archive should only unpack, so its dangers are errors", () => {
  const subject = { findings: [restated], effects: [write], unpacks: true };
  expect(levelsOf(subject)).toEqual(["error outside-write", "note effect/write"]);
});

test("with a gate, just what it does not cover is an error, with the rule that would", () => {
  const uncovered = [{ effect: write, reason: "no rule covers it", rule: "write /etc/motd" }];
  expect(sarif({ findings: [], effects: [write, piped], gate: { uncovered } })).toMatchObject([
    { ruleId: "effect/write", level: "error", message: { text: expect.stringContaining("it: write /etc/motd") } },
  ]);
});

test("an effect inside a member stands at the top of its input", () => {
  const results = sarif({ findings: [], effects: [write, { ...write, member: "inner.sh" }] });
  expect(results.map(({ locations }) => locations[0].physicalLocation.region.startLine)).toEqual([7, 1]);
  expect(results[1]).toMatchObject({
    message: { text: expect.stringContaining("/etc/motd (inner.sh:7)") },
    partialFingerprints: { primaryLocationLineHash: expect.stringMatching(/^[0-9a-f]+:1$/) },
  });
});

test("of more than 25,000 results the gravest are kept, and the last says what is left out", () => {
  const subject = { findings: [], effects: [...Array(25_000).fill(write), wipe] };
  const { results } = JSON.parse(sarifReport(subject, { version: "1", firstInput: "a" })).runs[0];
  expect([results.length, results[0].ruleId]).toEqual([25_000, "risk/wipes"]);
  expect(results.at(-1).message.text).toMatch(/^2 more results were left out.*2 warnings/);
});

test.each([
  [".\\in\\a b.sh", true, "in/a%20b.sh"],
  ["C:\\in\\a.sh", true, "file:///C:/in/a.sh"],
  ["\\\\host\\share\\a.sh", true, "file://host/share/a.sh"],
  ["in\\a.sh", false, "in%5Ca.sh"],
])("the path %s, on Windows: %s, is %s", (input, isWindows, uri) => {
  const [{ locations }] = sarif({ findings: [], effects: [{ ...write, input }] }, { isWindows });
  expect(locations[0].physicalLocation.artifactLocation.uri).toBe(uri);
});
