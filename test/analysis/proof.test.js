import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { Proof } from "../../src/analysis/proof/proof.js";
import { Budget } from "../../src/core/limits.js";
import { pack } from "../../src/index.js";
import { isProgram } from "../../src/sh/programs/dispatch.js";
import { Statements } from "../../src/sh/script/statements.js";
import { hasPeer } from "../support/peers.js";

function isProved(script) {
  const bytes = Buffer.from(script, "latin1");
  const part = { bytes, start: 0, dialect: "sh" };
  const budget = new Budget(bytes.length);
  const proof = new Proof(budget);
  const audience = proof.of(part);
  const statements = new Statements(part, budget, false, isProgram);
  for (let next = statements.next(); next && audience.read(next, statements); ) next = statements.next();
  audience.end();
  return proof.holds;
}

describe("the quick proof holds for the first script, and not for its twin", () => {
  const either = "if test -f a; then d=FAILED; else d=/usr/bin; fi";
  test.each([
    [
      `${either}; if test "$d" = FAILED; then :; else $d/echo; fi`,
      `${either}; if test "$d" != FAILED; then :; else $d/echo; fi`,
    ],
    [
      `${either}; if [ "$e" = x ] || [ "$d" = FAILED ]; then :; else $d/echo; fi`,
      `${either}; if [ "$e" = x ] && [ "$d" = FAILED ]; then :; else $d/echo; fi`,
    ],
    [
      `${either}; if [ "$d" = FAILED ]; then :; else $d/echo; fi`,
      `${either}; if [ "$d" = FAILED x; then :; else $d/echo; fi`,
    ],
    ['n=`cat count`; test "$n" != 2', "n=`cat count`; test $n != 2"],
    ['test "`cat count`" = 2', 'test "`cat /etc/passwd`" = 2'],
    ["f=a; touch $f; f=b; touch $f", "f=a; touch $f; f=../b; touch $f"],
    ["f=a:../b; echo $f; touch x$f", 'f=a:/b; touch x$f; IFS="$IFS:"; touch x$f'],
    ['set a; touch "$1"; set b; touch "$1"', 'set a; touch "$1"; set /b; touch "$1"'],
    ["xz -dc a > b", "xz -dc ../a > b"],
    [": >a.xz; xz -d a.xz", ": >a.xz; XZ_OPT=--files=list xz -d a.xz"],
    ["test -f a && x=true || x=false; $x", "test -f a && x=true && x=false; $x"],
    ['f() { touch "$1"; }; g() { f "$@"; }; g a', 'f() { touch "$1"; }; g() { f "$@"; }; g ../a'],
    ['set a; f() { :; }; f /b; touch "$1"', 'set /b; f() { :; }; f a; touch "$1"'],
    ["f() { touch a; }", "f() { touch /a; }"],
    ["f() { :; }; f", "test -f a && f() { :; }; f"],
    ["f() { :; }; f", "f() { :; }; unset f; f"],
    ["f() { :; }; f", "f() { f; }; f"],
    ["put() { :; }; put", "cat() { :; }; cat"],
    [
      "d=a; f() { test -f x && return; d=b; }; f; touch $d",
      "d=a; f() { d=/a; test -f x && return; d=b; }; f; touch $d",
    ],
    ["f() { touch a; }; f", "f() { touch /a; }; trap f 0"],
    ["{ echo begin 600 a; echo end; } | uudecode", "{ echo begin 600 /a; echo end; } | uudecode"],
    ["{ echo begin 600 a; cat <<E\nE\n} | uudecode", "{ echo -n beg; echo in 600 /a; } | uudecode"],
    ["{ echo begin 600 a; } | uudecode", "{ echo begin 600 a; cat b; } | uudecode"],
    ["e=echo; $e a; e=touch; $e a", "e=echo; $e /a; e=touch; $e /a"],
    ["e=echo; $e '\\033[1m'", "e=echo; $e '\\033]0;a'"],
    ["printf '%s' a", "printf '%n' PATH"],
  ])("%s", (harmless, twin) => {
    expect(isProved(`${harmless}\n`)).toBe(true);
    expect(isProved(`${twin}\n`)).toBe(false);
  });
});

describe("the quick proof holds for an archive of a folder with text and data", () => {
  const folder = mkdtempSync(join(tmpdir(), "safeshar-proof-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "docs"));
  writeFileSync(join(folder, "docs/text"), "a line\n".repeat(10_000));
  writeFileSync(join(folder, "data"), Buffer.alloc(50_000, 1));
  test.runIf(hasPeer("shar")).each(["--mixed-uuencode", "--uuencode", "--gzip", "--vanilla-operation", "--no-i18n"])(
    "shar %s",
    (flag) => {
      const script = execFileSync("shar", ["--quiet", flag, "docs", "data"], { cwd: folder, encoding: "latin1" });
      expect(isProved(script)).toBe(true);
    },
  );
  test("safeshar pack", async () => {
    const { parts } = await pack(["docs", "data"], { directory: folder });
    const archive = Buffer.concat([...parts[0]]).toString("latin1");
    expect(isProved(archive)).toBe(true);
  });
});
