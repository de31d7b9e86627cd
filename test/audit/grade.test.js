import { expect, test } from "vitest";
import { gradeOf } from "../../src/audit/grade.ts";
import { statementOf } from "../../src/index.ts";
import { effect } from "../report/support.js";
import { inspectScript } from "./support.js";

const key = effect("read", "~/.ssh/id_rsa", { risks: ["secrets"] });

test.each([
  ["contained", []],
  ["user", [effect("write", "~/.tool/*"), effect("profile", "~/.bashrc"), effect("remove", "build")]],
  ["user", [effect("run-download", "https://example.invalid/a"), effect("unknown", "frob")]],
  ["user", [effect("remove", "/tmp/tool")]],
  ["user", [key]],
  ["user", [effect("upload", "https://example.invalid/a")]],
  ["system", [effect("write", "/opt/tool")]],
  ["system", [effect("write", "*/bin")]],
  ["system", [effect("write", "~/../other")]],
  ["system", [effect("remove", "[-]A.TXT")]],
  ["system", [effect("write", "SYS$SYSTEM:A.EXE")]],
  ["system", [effect("write", "~other/a")]],
  ["system", [effect("write", "~/a", { root: true })]],
  ["system", [effect("read", "/etc/shadow")]],
  ["system", [effect("package", "jq", { needsOptions: true })]],
  ["harmful", [effect("remove", "~", { risks: ["wipes"] })]],
  ["harmful", [key, effect("upload", "https://example.invalid/a")]],
])("the grade is %s for %j", (grade, effects) => {
  expect(gradeOf({ effects })).toBe(grade);
});

test("what was not followed, or a danger without an effect, is not contained", () => {
  expect(gradeOf({ notFollowed: [{ subject: "a", reason: "a binary" }] })).toBe("user");
  expect(gradeOf({ findings: [{ code: "outside-remove", severity: "danger" }] })).toBe("system");
  expect(gradeOf({ findings: [{ code: "startup-command", severity: "danger" }] })).toBe("contained");
});

test("an inspection has a grade only if effects were sought", async () => {
  expect((await inspectScript("touch /opt/a")).grade).toBe("system");
  expect((await inspectScript("touch /opt/a", { effects: false })).grade).toBeUndefined();
});

test("the statement leads with the gravest risk, its condition and its place", () => {
  const effects = [
    effect("run-download", "https://example.invalid/a", { risks: ["unverified"], line: 78 }),
    effect("remove", "/*", { risks: ["wipes"], when: "APP_ROOT is empty", line: 59 }),
  ];
  const { headline, risks } = statementOf({ verdict: "dangerous", grade: gradeOf({ effects }), findings: [], effects });
  expect([headline, ...risks.map(({ sentence, place }) => `${sentence} (${place})`)]).toEqual([
    "Harmful: it can remove everything under /.",
    "if APP_ROOT is empty, it removes /* (setup.sh:59)",
    "it runs a download that it does not verify: https://example.invalid/a (setup.sh:78)",
  ]);
});

const piped = effect("run-download", "https://example.invalid/a");

test.each([
  ["User-level: it keeps to your own folders. It can write files.", [effect("write", "~/a")]],
  ["User-level: as far as it was followed, it keeps to your own folders. It can run downloaded code.", [piped]],
  [
    "System-wide: it can write files in a folder that may be anywhere and run downloaded code.",
    [piped, effect("write", "*/a")],
  ],
  [
    "System-wide with options: it can then change packages. Without them, it keeps to your own folders.",
    [effect("write", "~/a"), effect("package", "a", { needsOptions: true })],
  ],
  [
    "Harmful: it can change the owner of all of /usr.",
    [effect("write", "/usr", { how: ["owner", "recursive"], risks: ["wipes"] })],
  ],
])("the headline says why: %s", (headline, effects) => {
  expect(statementOf({ verdict: "dangerous", grade: gradeOf({ effects }), findings: [], effects }).headline).toBe(
    headline,
  );
});

test.each([
  ["Suspect", ["runs-member"]],
  ["Contained", ["runs-member", "installer-branches"]],
])("with no effects, the first word is %s for the dangers %j", (label, codes) => {
  const findings = codes.map((code) => ({ code, severity: "danger" }));
  expect(statementOf({ verdict: "dangerous", grade: gradeOf({ findings }), findings }).label).toBe(label);
});
