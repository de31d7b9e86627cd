import fc from "fast-check";
import { expect, test } from "vitest";
import { gradeOf } from "../../src/audit/grade.ts";
import { EFFECT_KINDS, HOWS, RISKS } from "../../src/core/effects.ts";
import { PLAIN } from "../../src/report/colours.ts";
import { auditSummary, verboseAudit } from "../../src/report/effects/text.ts";
import { effect } from "./support.js";

const SITE = "https://example.invalid";

function reportOf(effects, more = {}) {
  const found = { effects, findings: [], notFollowed: [], ...more };
  return { command: "audit", ok: false, verdict: "dangerous", grade: gradeOf(found), entries: [], ...found };
}
const summary = (effects, more) => auditSummary(reportOf(effects, more), PLAIN);
const lines = (text) => text.trimEnd().split("\n");
const many = (number, make) => Array.from({ length: number }, (_, index) => make(index));

test("the grade comes first, then the risks, the gravest first, then the effects", () => {
  const text = summary([
    effect("run-download", `${SITE}/a`, { risks: ["unverified"], line: 78 }),
    effect("remove", "/*", { risks: ["wipes"], when: "APP_ROOT is empty", line: 59 }),
  ]);
  expect(lines(text.replace(/ {2,}/g, "  ")).slice(0, 5)).toEqual([
    "Harmful: it can remove everything under /.",
    "  if APP_ROOT is empty, it removes /*  setup.sh:59",
    `  it runs a download that it does not verify: ${SITE}/a  setup.sh:78`,
    "",
    "setup.sh would:",
  ]);
});

test.each([
  ["profile", "~/.bashrc", "export PATH=~/.a:$PATH\n", "| export PATH=~/.a:$PATH"],
  ["privilege", "/etc/sudoers.d/a", "a ALL=(ALL) NOPASSWD: ALL", "| a ALL=(ALL) NOPASSWD: ALL"],
  ["write", "~/.ssh/authorized_keys", "ssh-ed25519 AAAA a", "| ssh-ed25519 AAAA a"],
  [
    "write",
    "/etc/systemd/system/a.service",
    `${many(40, (index) => `A=${index}\n`).join("")}ExecStart=/opt/a\n`,
    "| ExecStart=/opt/a",
  ],
  ["profile", "~/.zshrc", `true${" ".repeat(500)}; evil`, "| true ; evil"],
  ["profile", "~/.zshrc", "a\x1b[2J", "| a\\x1b[2J"],
])("the text of a %s of %s is shown", (kind, target, text, shown) => {
  expect(summary([effect(kind, target, { text })])).toContain(shown);
});

test("the text of an ordinary file is left to --verbose", () => {
  const effects = [effect("write", "/opt/a/README", { text: "hello" })];
  expect(summary(effects)).not.toContain("hello");
  expect(verboseAudit(reportOf(effects), PLAIN)).toContain("| hello");
});

test("a verified download is told from another, and adding from replacing", () => {
  const text = summary([
    effect("download", `${SITE}/a`, { how: ["verified"] }),
    effect("download", `${SITE}/b`),
    effect("profile", "~/.bashrc", { how: ["append"] }),
    effect("profile", "~/.zshrc", { how: ["replace"] }),
  ]);
  for (const row of [/and verify +\S+a /, /download +\S+b /, /add to .* ~\/.bashrc/, /replace .* ~\/.zshrc/])
    expect(text).toMatch(row);
});

test("mild effects are folded before any grave one", () => {
  const removals = many(40, (index) => effect("remove", `/srv/r${index}/data`, { line: index + 1 }));
  const text = summary([...removals, ...many(300, (index) => effect("write", `/opt/a/${index}`, { line: index + 1 }))]);
  for (const { target, line } of removals) expect(text).toMatch(new RegExp(`${target} +setup.sh:${line}\n`));
  expect(text).toContain("/opt/a/... (300)");
});

test("a mark is dropped only if nearly every line has it", () => {
  const kinds = ["service", "remove", "package", "write", "download"];
  const some = (marked) => kinds.map((kind, at) => effect(kind, "/a", { root: at < marked, conditional: at < marked }));
  expect(summary(some(2))).toMatch(/as root, remove +\? \/a/);
  expect(summary(some(4))).toMatch(/would, mostly as root, mostly depending .*\n(.*\n)+ {2}as you, download/);
  expect(summary(some(4))).not.toMatch(/\?| {2}as root, /);
});

test("a danger that no effect tells is shown, as is what needs options", () => {
  const danger = { code: "terminal-control", severity: "danger", message: "It beeps.", input: "setup.sh", line: 1 };
  const notFollowed = [{ subject: "tool", reason: "a binary", needsOptions: true, input: "setup.sh", line: 4 }];
  const text = summary([effect("remove", "./usr", { needsOptions: true })], { findings: [danger], notFollowed });
  for (const part of ["It beeps.", "given options, tool, a binary", "./usr"]) expect(text).toContain(part);
});

test("very long URLs are folded, and keep their host and their end", () => {
  const text = summary(many(3, (index) => effect("download", `${SITE}/${"a".repeat(300_000)}/t-${index}.zip`)));
  expect(text).toMatch(/example.invalid\/a{9,200}\.\.\.a+\/t-\*\.zip \(3\)/);
});

test("any report fits the screen, and names every kind of risk that it has", () => {
  const anyEffect = fc.record({
    kind: fc.constantFrom(...Object.keys(EFFECT_KINDS)),
    target: fc.array(fc.nat(30), { maxLength: 4 }).map((names) => `/${names.join("/")}`),
    conditional: fc.boolean(),
    needsOptions: fc.boolean(),
    root: fc.boolean(),
    input: fc.constant("setup.sh"),
    line: fc.integer({ min: 1, max: 99 }),
    how: fc.subarray([...HOWS], { maxLength: 2 }),
    text: fc.array(fc.string(), { maxLength: 20 }).map((all) => all.join("\n")),
    risks: fc.subarray([...RISKS], { maxLength: 1 }),
    when: fc.option(fc.string(), { nil: undefined }),
  });
  const findings = ["danger", "warning", "info"].flatMap((severity) =>
    many(30, (index) => ({ code: "prose", severity, message: `${severity} ${index}` })),
  );
  const notFollowed = many(30, (line) => ({ subject: "a", reason: "b", needsOptions: false, input: "a", line }));
  fc.assert(
    fc.property(fc.array(anyEffect, { maxLength: 300, size: "max" }), (effects) => {
      const text = summary(effects, { findings, notFollowed, generator: "a" });
      expect(lines(text).length).toBeLessThanOrEqual(60);
      expect(text.includes("lets anyone write")).toBe(effects.some(({ risks }) => risks[0] === "world-writable"));
    }),
    { seed: 1, numRuns: 20 },
  );
});

test("a danger is left to its effect only if that is its cause", () => {
  const write = effect("write", "/opt/a");
  const danger = {
    code: "set-id",
    severity: "danger",
    message: "It reads.",
    input: "setup.sh",
    line: 1,
    conditional: true,
  };
  expect(summary([write], { findings: [danger] })).toContain("It reads.");
  expect(summary([write], { findings: [{ ...danger, cause: write }] })).not.toContain("It reads.");
});

test("findings that differ in one name share a line", () => {
  const findings = ["/etc/a", "/etc/$&"].map((path) => ({
    code: "host-read",
    severity: "danger",
    message: `It reads the host's file '${path}'.`,
  }));
  expect(summary([], { findings })).toContain("It reads the host's file '/etc/a', '/etc/$&'.");
});

test("a mode and a link's end stand beside their path", () => {
  const text = summary([
    effect("write", "~/.ssh/authorized_keys", { how: ["mode"], text: "600" }),
    effect("write", "~/bin/a", { how: ["link"], text: "/opt/a" }),
  ]);
  for (const part of ["authorized_keys to 600", "~/bin/a -> /opt/a"]) expect(text).toContain(part);
});
