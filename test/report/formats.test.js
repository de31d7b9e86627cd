import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compare, plan, toTar } from "../../src/index.ts";
import { PLAIN } from "../../src/report/colours.ts";
import { diffForPipe, diffLines } from "../../src/report/diff.ts";
import { escapeName, toJson } from "../../src/report/escape.ts";
import { sarifReport } from "../../src/report/sarif.ts";
import { parseSha256sum, sha256sumReport } from "../../src/report/sha256sum.ts";
import { textReport } from "../../src/report/text.ts";
import { readTree, scratch } from "../support/cli.js";
import { file, folder, inspection, link, utf8, writeTree } from "../support/members.js";
import { hasPeer } from "../support/peers.js";

const HOSTILE = "\x1b[2J\r\x9b\x7f\u202e\u200b\u{e0041}";
const UNSAFE = /[\0-\x09\x0b-\x1f\x7f-\x9f\u202e\u200b\u{e0041}]/u;
const AWKWARD_NAMES = [
  "a b",
  "new\nline",
  "back\\slash",
  "caf\xe9",
  utf8("日本"),
  "-",
  '"q"',
  `${"long/".repeat(40)}x`,
];

test("a name cannot pose as the escaped form of another", () => {
  expect(escapeName("a\nb\x1b\u202eé")).toBe("a\\nb\\x1b\\u{202e}é");
  expect(escapeName("a\\nb")).toBe("a\\\\nb");
});

test("no field of a report reaches the terminal unescaped", async () => {
  const { entries } = await plan(inspection(file(utf8(HOSTILE)), link("l", utf8(HOSTILE))));
  const findings = [{ code: "network", severity: "danger", message: HOSTILE, input: HOSTILE, source: HOSTILE }];
  const trace = [{ input: HOSTILE, line: 1, command: HOSTILE }];
  const facts = { entries, findings, trace, generator: HOSTILE, destination: HOSTILE, verdict: "dangerous" };
  expect(textReport({ command: "extract", ...facts }, PLAIN)).not.toMatch(UNSAFE);
  expect(sarifReport({ findings }, { version: "1", firstInput: HOSTILE })).not.toMatch(UNSAFE);
  expect(toJson(HOSTILE)).not.toMatch(UNSAFE);
  expect(JSON.parse(toJson(HOSTILE))).toBe(HOSTILE);
});

test("SARIF text makes no link, and every result has a place and its own fingerprint", () => {
  const found = { code: "network", severity: "danger", message: "[click](x) {0}" };
  const { results } = JSON.parse(sarifReport({ findings: [found, found] }, { version: "1", firstInput: "./a b#.shar" }))
    .runs[0];
  expect(results[0].message.text).toBe("\\[click\\](x) {{0}}");
  expect(results[0].locations[0].physicalLocation).toEqual({
    artifactLocation: { uri: "a%20b%23.shar" },
    region: { startLine: 1 },
  });
  expect(results[0].partialFingerprints).not.toEqual(results[1].partialFingerprints);
});

test("a sha256sum list gives its names back", async () => {
  const { entries } = await plan(inspection(...AWKWARD_NAMES.map((name) => file(name))));
  expect(parseSha256sum(sha256sumReport(entries), "list").map(({ path }) => path)).toEqual(AWKWARD_NAMES);
});

test.each(["tar", "bsdtar"].filter(hasPeer))("%s unpacks a tar with its names, modes and times", async (program) => {
  const target = `${"./".repeat(60)}d/run`;
  const members = [folder("d"), file("d/run", "x".repeat(512), { mode: 0o4755, mtime: 5e8 }), link("l", target)];
  const planned = await plan(inspection(...members, ...AWKWARD_NAMES.map((name) => file(name))), {
    allowSymlinks: true,
  });
  const cwd = scratch();
  const { status } = spawnSync(program, ["-xpf", "-"], { cwd, input: Buffer.concat([...toTar(planned)]) });
  expect(status).toBe(0);
  const files = Object.fromEntries(AWKWARD_NAMES.map((name) => [name, "text\n"]));
  expect(readTree(cwd)).toMatchObject({ ...files, "d/run": "x".repeat(512), l: `-> ${target}` });
  expect(statSync(join(cwd, "d/run"))).toMatchObject({ mode: 0o100755, mtimeMs: 5e11 });
});

async function patched(before, after, name = "a file") {
  const cwd = writeTree(scratch(), { [name]: before });
  for (const difference of compare(await plan(inspection(file(name, after))), cwd)) {
    const { bytes } = diffForPipe(await diffLines(difference));
    spawnSync("patch", ["-p1", "--binary", "--force"], { cwd, input: bytes });
  }
  return readTree(cwd)[name];
}

test.skipIf(!hasPeer("patch"))("patch turns the old file into the member", async () => {
  const text = fc.array(fc.constantFrom("a\n", "b\n", "\n", "\tc\xe9\f\n", "d\r\n", "e")).map((all) => all.join(""));
  const property = fc.asyncProperty(text, text, async (before, after) => {
    expect(await patched(before, after)).toBe(after);
  });
  await fc.assert(property, { seed: 6, numRuns: 60 });
});

test.skipIf(!hasPeer("patch"))("past the bound on its search, a diff is still right", async () => {
  const lines = (word) => Array.from({ length: 1500 }, (_, index) => `${word} ${index}`).join("\n");
  expect(await patched(lines("old"), lines("new"))).toBe(lines("new"));
});
