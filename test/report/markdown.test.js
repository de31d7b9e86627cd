import { expect, test } from "vitest";
import { auditMarkdown } from "../../src/report/markdown.ts";
import { collection, DAMAGED, DANGEROUS, GOOD } from "../collection/support.js";
import { effect } from "./support.js";

const HOSTILE = "`EVIL`` \\`[a](b) <img src=x>\n\n# @EVIL | \x1b[2J`";
/** As in CommonMark: a run of backticks, up to the next run of the same length. */
const CODE_SPAN = /(?<!`)(`+)(?!`).*?(?<!`)\1(?!`)/g;

const found = {
  effects: [
    effect("remove", HOSTILE, { risks: ["wipes"], when: HOSTILE, input: HOSTILE }),
    effect("profile", HOSTILE, { text: HOSTILE, member: HOSTILE }),
  ],
  notFollowed: [{ subject: HOSTILE, reason: HOSTILE, input: HOSTILE, line: 1 }],
  findings: [{ code: "deceptive-name", severity: "danger", message: HOSTILE, input: HOSTILE }],
};
const report = { command: "audit", verdict: "dangerous", grade: "harmful", entries: [], ...found };
const uncovered = [{ effect: found.effects[1] }, { notFollowed: found.notFollowed[0] }, { finding: found.findings[0] }];
const gate = {
  by: "allow",
  file: HOSTILE,
  uncovered: uncovered.map((one) => ({ ...one, reason: HOSTILE, rule: HOSTILE })),
  unused: [{ line: 1, text: HOSTILE }],
};

test.each([
  ["an audit", report],
  ["a gate", { ...report, gate }],
])("in the report of %s, a stranger's text stands only in code spans", (_, one) => {
  const text = auditMarkdown(one);
  expect(text).toContain("EVIL");
  expect(text).not.toContain("\x1b");
  expect(text.replace(CODE_SPAN, "")).not.toMatch(/EVIL|[`<[\\]/);
});

test("a long report fits a comment, keeps its risks, and says that it was cut", () => {
  const writes = Array.from({ length: 5000 }, (_, index) => effect("write", `/opt/a/${index}`));
  const text = auditMarkdown({ ...report, effects: [...writes, effect("remove", "/usr", { risks: ["wipes"] })] });
  expect(text.length).toBeLessThan(65_536);
  expect(text).toMatch(/\*\*wipes\*\*: it removes `\/usr`[\s\S]*\n\d+ more lines had no room/);
});

test("audit and check give it, with their usual status", () => {
  const { run } = collection({ "in/a": DAMAGED, "in/b": DANGEROUS, "in/good": GOOD });
  expect(run(["audit", "--format", "markdown", "in/b"])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/^### System-wide[\s\S]*`\/etc\/motd` at `b:\d+`/),
  });
  const { status, stdout } = run(["check", "--format", "markdown", "in"]);
  expect([status, ...stdout.match(/^#.*/gm)]).toEqual([
    1,
    expect.stringMatching(/^### Failed/),
    "#### dangerous (grade: system): `in/b`",
    "#### damaged: `in/a`",
  ]);
});

test("a JUnit report of no archives has one passing case", () => {
  const { stdout, status } = collection({ "in/NOTES": "Nothing yet.\n" }).run(["check", "--format", "junit", "in"]);
  expect([status, stdout.match(/<testcase|<failure/g)]).toEqual([0, ["<testcase"]]);
  expect(stdout).toContain('tests="1" failures="0"');
});
