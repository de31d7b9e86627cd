import { expect, test } from "vitest";
import { plan } from "../../src/index.ts";
import { scratch } from "../support/cli.js";
import { file, folder, inspection, outcomes, writeTree } from "../support/members.js";

const TREE = ["README", "src/main.c", "src/main.o", "src/lib/README", "srcs", "a[1]", "caf\xe9"];

async function written(options, members = TREE.map((name) => file(name))) {
  const { entries } = await plan(inspection(...members), options);
  return entries.filter(({ action }) => action === "write").map(({ name }) => name);
}

test.each([
  [["README"], ["README"]],
  [["./src/lib/"], ["src/lib/README"]],
  [["src"], ["src/main.c", "src/main.o", "src/lib/README"]],
  [["*.c"], ["src/main.c"]],
  [["s*/li?"], ["src/lib/README"]],
  [["a[1]"], ["a[1]"]],
  [["café"], ["café"]],
  [[], []],
])("members %j takes %j", async (members, expected) => {
  expect(await written({ members })).toEqual(expected);
});

test.each([
  ["README", ["README", "src/lib/README"]],
  ["./README", ["README"]],
  ["*.o", ["src/main.o"]],
  ["lib/", ["src/lib/README"]],
  ["main", []],
])("exclude %s leaves out %j", async (pattern, expected) => {
  const kept = await written({ exclude: [pattern] });
  expect((await written({})).filter((name) => !kept.includes(name))).toEqual(expected);
});

test("members that stripping brings together collide, unless they are the same", async () => {
  const members = [file("a/x", "1"), file("b/x", "2"), file("c/x", "1"), file("d/x/y")];
  expect(outcomes(await plan(inspection(...members), { stripComponents: 1 }))).toEqual([
    "write new",
    "withhold name-collision",
    "skip identical",
    "withhold name-collision",
  ]);
});

test("the top-level folder is not doubled", async () => {
  const members = [folder("top"), file("top/a"), file("topic")];
  expect(await written({ topLevel: "top" }, members)).toEqual(["top", "top/a", "top/topic"]);
});

test.each([{ check: "failed" }, { check: "incomplete" }, { approximate: true }])(
  "a member with %o is written and needs attention, unless it is left out",
  async (damage) => {
    const damaged = inspection(file("bad", "", damage), file("good"));
    expect(await plan(damaged)).toMatchObject({ ok: false, entries: [{ action: "write" }, { action: "write" }] });
    expect((await plan(damaged, { exclude: ["bad"] })).ok).toBe(true);
  },
);

test("findings about a member that is left out do not count, though a danger is still shown", async () => {
  const about = (code, severity, member) => ({ code, severity, message: "", member });
  const members = [file("a"), file("b")];
  const findings = [about("check-failed", "warning", "a"), about("set-id", "danger", "a")];
  expect(await plan({ members, findings }, { members: ["b"] })).toMatchObject({ ok: true, findings: [findings[1]] });
  expect((await plan({ members, findings: [about("network", "danger")] }, { members: ["b"] })).ok).toBe(false);
});

test("an installer's start-up command and untaken branches are shown, and need no attention", async () => {
  const danger = (code, more) => ({ code, severity: "danger", message: "", input: "a.run", ...more });
  const payload = { code: "payload-interpreted", severity: "info", message: "", input: "a.run" };
  const usual = [payload, danger("startup-command"), danger("network", { conditional: true })];
  expect(await plan({ members: [], findings: usual })).toMatchObject({ ok: true, findings: usual });
  for (const other of [danger("network"), danger("network", { conditional: true, input: "b.shar" })]) {
    expect((await plan({ members: [], findings: [...usual, other] })).ok).toBe(false);
  }
});

test("approval is asked for files and empty folders, and other folders follow their contents", async () => {
  const members = [folder("yes"), file("yes/a"), folder("no"), folder("no/deep"), file("no/deep/a"), folder("empty")];
  const asked = [];
  const approve = async ({ name }) => asked.push(name) && name !== "no/deep/a";
  expect(await written({ approve }, members)).toEqual(["yes", "yes/a", "empty"]);
  expect(asked).toEqual(["yes/a", "no/deep/a", "empty"]);
});

test.each([
  [true, "skip exists", false],
  [false, "skip not-approved", true],
  ["replace", "write replace", true],
  [{ rename: "b" }, "write new", true],
])("with a file in the way, the approval %j gives: %s", async (answer, outcome, ok) => {
  const destination = writeTree(scratch(), { a: "mine" });
  const planned = await plan(inspection(file("a")), { destination, approve: () => answer });
  expect([outcomes(planned), planned.ok]).toEqual([[outcome], ok]);
});

test("a folder is never replaced, and nothing is replaced by one", async () => {
  const destination = writeTree(scratch(), { "d/mine": "", f: "" });
  const planned = await plan(inspection(file("d"), folder("f"), file("f/x")), { destination, existing: "overwrite" });
  expect(outcomes(planned)).toEqual(Array(3).fill("withhold path-blocked"));
});

test("a backup never takes a member's name", async () => {
  const destination = writeTree(scratch(), { a: "mine" });
  const { entries } = await plan(inspection(file("a"), file("a~")), { destination, backup: "simple" });
  expect(entries[0].backup).toBe("a.~1~");
});
