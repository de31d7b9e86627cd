import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { LIMITS } from "../../src/core/limits.ts";
import * as library from "../../src/index.ts";
import { FILES, SAMPLE, shar, workspace } from "../cli/workspace.js";
import { ROOT } from "../support/cli.js";
import { writeTree } from "../support/members.js";
import { needsBuild } from "../support/quick.js";

const { commit, inspect, plan, SafesharError } = library;
const page = (name) => readFileSync(join(ROOT, "docs", name), "utf8").replace(/ +/g, " ");
const inputs = (text) => [{ name: "a.shar", bytes: Buffer.from(text) }];

test("the exports are those that the manual lists", () => {
  const table = page("library.md").split("| Export |")[1].split("\n\n")[0];
  const listed = [...table.matchAll(/^\| `(?:await )?(\w+)/gm)].map(([, name]) => name);
  expect(Object.keys(library).sort()).toEqual(listed.sort());
});

test("the manual's example runs against the built package, and the library prints nothing", () => {
  needsBuild();
  const { shell, tree, path } = workspace({ "node_modules/safeshar": `-> ${ROOT}` });
  writeTree(path("."), { "example.mjs": /```js\n(.*?)```/s.exec(page("library.md"))[1] });
  expect(shell(`'${process.execPath}' example.mjs`)).toMatchObject({ status: 0, stdout: "", stderr: "" });
  expect(tree("out")).toEqual({ README: FILES.README, "src/": "", "src/run": FILES["src/run"] });
});

test.each(Object.values(LIMITS))("the manual gives the default of $flag", ({ flag, base, perInputByte }) => {
  const [, cell] = new RegExp(`^\\| \`${flag}\` \\|.*\\| (.*) \\|$`, "m").exec(page("extracting.md"));
  const [, amount, unit, plus = 0, each = 1] = /^(\d+)(?: ([MG])B)?(?: plus (\d+) for each (\d+)?)?/.exec(
    cell.replaceAll(",", ""),
  );
  expect([amount * ({ M: 2 ** 20, G: 2 ** 30 }[unit] ?? 1), plus / each]).toEqual([base, perInputByte]);
});

test("failures are SafesharErrors with a code", async () => {
  await expect(inspect(inputs("Dear reader,\n"))).rejects.toBeInstanceOf(SafesharError);
  await expect(inspect(inputs(SAMPLE), { limits: { files: 1 } })).rejects.toMatchObject({
    code: "limit",
    limit: "files",
  });
  const inspection = await inspect(inputs(SAMPLE));
  await expect(plan(inspection, { stripComponents: -1 })).rejects.toMatchObject({ code: "usage" });
  await expect(commit(await plan(inspection))).rejects.toMatchObject({ code: "usage" });
});

test("a signal ends an endless script", async () => {
  const options = { limits: { steps: Number.POSITIVE_INFINITY }, signal: AbortSignal.timeout(20) };
  const endless = inputs(shar(FILES, "while :; do :; done"));
  await expect(inspect(endless, options)).rejects.toMatchObject({ name: "TimeoutError" });
});

test("a signal ends a plan between approvals", async () => {
  const controller = new AbortController();
  const options = { signal: controller.signal, approve: () => controller.abort("enough") };
  await expect(plan(await inspect(inputs(SAMPLE)), options)).rejects.toBe("enough");
});

test.each([
  [{ limits: { stepz: 1 } }, "unknown limit 'stepz'"],
  [{ limits: { steps: "many" } }, "must be a number"],
  [{ limits: { steps: Number.NaN } }, "must be a number"],
  [{ script: true, nestd: true }, "unknown option 'nestd'"],
  [{ ignore: ["netwrk"] }, "no finding has the code"],
])("the options %j are refused", async (options, reason) => {
  const refusal = { code: "usage", message: expect.stringContaining(reason) };
  await expect(inspect(inputs(SAMPLE), options)).rejects.toMatchObject(refusal);
  await expect(plan({ members: [], findings: [] }, options)).rejects.toMatchObject(refusal);
});

test("one object may hold the options of several functions", async () => {
  const options = { limits: { files: 100, steps: undefined }, exclude: ["src"] };
  expect((await plan(await inspect(inputs(SAMPLE), options), options)).ok).toBe(true);
});

test("a script can be audited, gated and reported", async () => {
  const { audit, checkAllowed, compareAudits, parseAllowFile, toSarif, writeAllowFile } = library;
  const old = await audit(inputs("#!/bin/sh\ntouch ~/a\n"));
  const fresh = await audit(inputs("#!/bin/sh\ntouch ~/a\nrm /opt/b\n"));
  expect([old.verdict, old.grade, fresh.grade]).toEqual(["dangerous", "user", "system"]);
  const rules = parseAllowFile(writeAllowFile(old));
  expect([checkAllowed(old, rules).ok, compareAudits(old, fresh).ok]).toEqual([true, true]);
  for (const result of [checkAllowed(fresh, rules), compareAudits(fresh, old)]) {
    expect(result).toMatchObject({ ok: false, uncovered: [{ rule: "remove  /opt/b", effect: { line: 3 } }] });
    const { results } = JSON.parse(toSarif(fresh, result)).runs[0];
    expect(results).toMatchObject([{ level: "error", message: { text: expect.stringContaining("/opt/b") } }]);
  }
  expect(toSarif(fresh)).toContain("~/a");
});
