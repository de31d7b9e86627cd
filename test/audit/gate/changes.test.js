import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { EFFECT_KINDS } from "../../../src/core/effects.ts";
import { finding } from "../../../src/core/findings.ts";
import { audit, checkAllowed, compareAudits, parseAllowFile, writeAllowFile } from "../../../src/index.ts";
import { auditWith, effect, passes, rulesFrom } from "./support.js";

const H = "https://example.invalid";
const saying = (line, text) => effect(line, { text });
const file = (name, text) => ({ type: "file", name, content: Buffer.from(text) });
const unseen = (subject, more) => ({ subject, reason: "unknown", input: "a.sh", line: 1, ...more });
const CUT = unseen("the rest", { cutShort: true });

describe("fails both gates:", () => {
  test.each([
    ["root", ["write /a"], ["write /a root"]],
    ["a risk", [`download ${H}/a`], [`download ${H}/a insecure`]],
    ["a stronger how", ["remove ~/.a/b", "remove ~/.a/c"], ["remove ~/.a/b recursive"]],
    ["a mode that becomes a write", ["write /opt/a/b mode", "write /opt/a/c mode"], ["write /opt/a/b replace"]],
    ["a link in its own folder", ["write ~/.a folder", "write ~/.a/b"], ["write ~/.a/c link"]],
    ["a lost verification", [`run-download ${H}/a verified`], [`run-download ${H}/a`]],
    ["what no longer needs options", ["remove /a with-options"], ["remove /a"]],
    ["another text", [saying("profile ~/.zshrc append", "a")], [saying("profile ~/.zshrc append", "b")]],
    ["a text that was unknown", ["profile ~/.zshrc append"], [saying("profile ~/.zshrc append", "b")]],
    ["a text that is now unknown", [saying("profile ~/.zshrc append", "a")], ["profile ~/.zshrc append"]],
    ["the end of a long text", [saying("write /etc/a", "a".repeat(3000))], [saying("write /etc/a", "a".repeat(3001))]],
    ["new arguments", ["unknown a"], [saying("unknown a", "--purge")]],
    ["a known target for an unknown one", ["package *"], ["package a"]],
    ["a known host for an unknown one", ["download https://*/a"], [`download ${H}/a`]],
    ["a third file in a shared folder", ["write ~/.local/bin/a", "write ~/.local/bin/b"], ["write ~/.local/bin/ls"]],
    ["a third file among the keys", ["write ~/.ssh folder", "write ~/.ssh/known_hosts"], ["write ~/.ssh/config"]],
    [
      "another text in a file that a start-up file reads",
      ["write ~/.a folder", saying("write ~/.a/env", "a"), saying("profile ~/.zshrc append", ". $HOME/.a/env")],
      [saying("write ~/.a/env", "b")],
    ],
    [
      "a text in a folder that held only downloads",
      ["write ~/.a/b", saying("write ~/.a/c mode", "755")],
      [saying("write ~/.a/b", "a")],
    ],
    ["a changed binary", ["run ./bin/a", file("bin/a", "1")], ["run ./bin/a", file("bin/a", "2")]],
    ["a changed binary whose name is unknown", ["run *", file("a", "1")], ["run *", file("a", "2")]],
    ["a second thing not followed", [unseen("eval", { text: "a" })], [unseen("eval", { text: "b" })]],
    ["any change to what was cut short", [CUT, file("a", "1")], [CUT, file("a", "2")]],
    ["a danger that is no effect", ["write /a"], ["write /a", finding("deceptive-name", "The name 'a' is odd.")]],
    ["damage", ["write /a"], ["write /a", finding("check-failed", "")]],
  ])("%s", (_, before, after) => {
    expect(passes(before, after)).toEqual({ allow: false, against: false });
  });

  test.each([
    ["download", "https://10.0.0.1/a", "https://10.0.0.2/a"],
    ["download", "https://v1.2.example.invalid/a", "https://v1.3.example.invalid/a"],
    ["download", `${H}/acme-1.2/get`, `${H}/acme-1.3/get`],
    ["download", `${H}/a/b/acme-1.2.3`, `${H}/a/b/acme-1.2.3-evil`],
    ["download", "https://github.com/a/b-1.2.3/get", "https://github.com/a/b-1.2.4/get"],
    ["download", `${H}/a/b/v1.2.3/get`, `${H}/a/b/vendor/get`],
    ["download", "10.0.0.1:80", "10.0.0.2:80"],
    ["download", "r.invalid/a-1.2/b:1.0", "r.invalid/a-1.3/b:1.0"],
    ["package", "python3.11", "python2.7"],
    ["unknown", "a-1.2", "a-1.3"],
  ])("%s of %s that becomes %s", (kind, before, after) => {
    expect(passes([[kind, before]], [[kind, after]]).allow).toBe(false);
  });

  test.each(["ping 10.0.0.1", "nc n-1.0.1.example.invalid 80", "a=https://10.0.1/x", "a 10.0.0.1/8"])(
    "another address in %j",
    (text) => {
      const [before, after] = [text, text.replace(/\.1\b/, ".2")].map((one) => [saying("unknown a", one)]);
      expect(passes(before, after).allow).toBe(false);
    },
  );
});

describe("passes the allow file:", () => {
  test.each([
    ["download", `${H}/acme/releases/v@/acme-@-*`],
    ["download", `${H}/@/acme-@.tar.gz`],
    ["download", `${H}/go@.linux.tgz?v=@`],
    ["download", "https://github.com/a/b/archive/v@.7z"],
    ["download", "r.invalid/a/b:@"],
    ["package", "acme=@"],
    ["write", "/opt/acme-@/bin"],
    ["profile", "~/.zshrc", "export PATH=$HOME/.acme/@/bin:$PATH # acme @\n"],
  ])("a new version in %s %s", (kind, target, text) => {
    const at = (version) => [saying([kind, target.replaceAll("@", version)], text?.replaceAll("@", version))];
    expect(passes(at("1.9.3"), at("2.0.10-rc1"))).toEqual({ allow: true, against: false });
  });

  test("another file in its own folder", () => {
    expect(passes(["write /opt/a folder", "write /opt/a/b"], ["write /opt/a/c/d"])).toEqual({
      allow: true,
      against: false,
    });
  });
});

test("doing less passes both gates", () => {
  const before = ["write /a root", "remove /b recursive", `run-download ${H}/a unverified`, "package c"];
  const after = ["write /a append", "remove /b with-options", `run-download ${H}/a verified`];
  expect(passes(before, after)).toEqual({ allow: true, against: true });
});

test("rules are few", () => {
  const rules = rulesFrom(
    ...["privilege sudo", "package b root", "package a root", `download ${H}/1.2/a`, `run-download ${H}/1.2/a`],
    ...["write ~/.a folder", "write ~/.a/b", "write ~/.a/b mode", "remove /c", "remove /c with-options"],
    ...["~/.zshrc", "~/.bashrc"].map((path) => saying(`profile ${path} append`, 'A="1"\n')),
  );
  expect(rules).toEqual([
    `run-download ${H}/<version>/a`,
    String.raw`profile ~/{.bashrc,.zshrc} append text="A=\"1\"\n"`,
    "remove /c",
    "package {a,b} root",
    "write ~/.a/** replace text=unknown",
  ]);
});

test("whatever a script does passes its own allow file, which is plain ASCII", () => {
  const pieces = [
    ..."*/\\\"' #{},<>[]\n\r\t\0.@:?=é\u202e\ud800😀",
    "..",
    "~/.a/",
    "/opt/a/",
    "1.2",
    "1.2.3",
    "-rc1",
    "https://",
    "<version>",
    "<unknown>",
    "A",
    "%2e",
  ];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 7 }).map((parts) => parts.join(""));
  const words = fc.subarray(["append", "link", "recursive", "stop", "verified", "root", "wipes", "with-options"]);
  const one = fc.tuple(fc.constantFrom(...Object.keys(EFFECT_KINDS)), text, words, fc.option(text, { nil: undefined }));
  const property = fc.property(fc.array(one, { maxLength: 5 }), (all) => {
    const effects = all.map(([kind, target, more, said]) => saying([kind, target, ...more], said));
    expect(passes(effects, effects)).toEqual({ allow: true, against: true });
    expect(writeAllowFile(auditWith(...effects))).toMatch(/^[\n -~]*$/);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

describe("a script fails both gates once", () => {
  const fetched = (file) => `curl -o ${file} ${H}/a`;
  const checked = (file) => `${fetched(file)}\necho '${"a".repeat(64)}  ${file}' | sha256sum -c || exit 1`;
  const sources = (host) => `echo '# ${"a".repeat(200)}\ndeb https://${host} a b' > /etc/apt/sources.list.d/a.list`;

  test.each([
    ["a download that it keeps is not checked", checked("/opt/a"), fetched("/opt/a")],
    [
      "a download that it installs is not checked",
      `${checked("a")}\nmv a /opt/a\nexit`,
      `${fetched("a")}\nmv a /opt/a\nexit`,
    ],
    ["a long file in /etc has another text", sources("example.invalid"), sources("other.invalid")],
    ["an edit differs", "sed -i s/a/b/ ~/.bashrc", "sed -i s/a/c/ ~/.bashrc"],
    ["rmdir is rm -rf", "rmdir ~/.a", "rm -rf ~/.a"],
  ])("%s", async (_, ...scripts) => {
    const [old, fresh] = await Promise.all(
      scripts.map((text) => audit([{ name: "a.sh", bytes: Buffer.from(`#!/bin/sh\n${text}\n`) }])),
    );
    const rules = parseAllowFile(writeAllowFile(old));
    expect([checkAllowed(old, rules).ok, checkAllowed(fresh, rules).ok, compareAudits(fresh, old).ok]).toEqual([
      true,
      false,
      false,
    ]);
  });
});
