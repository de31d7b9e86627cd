import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { applyDiff } from "../../src/codecs/diff/apply.js";
import { readDiffs } from "../../src/codecs/diff/read.js";
import { Budget } from "../../src/core/limits.js";
import { scratch } from "../support/cli.js";
import { hasPeer } from "../support/peers.js";

const CASES = Number(process.env.PATCH_CASES ?? 250);
/** Not `-C0`, whose deletions GNU patch cannot read. */
const FORMS = ["-u", "-c", "-U0", "-U1", "-C1", "-U5", "--normal"];
/** What news and mail do to a diff. */
const DRESSINGS = [
  (diff) => diff,
  (diff) => `Subject: a fix\n\nSome prose.\n${diff}-- \nA signature\n`,
  (diff) => indented(diff, "    "),
  (diff) => indented(diff, "X"),
  (diff) => diff.replace(/^ +$/gm, ""),
  (diff) => diff.replaceAll("\n", "\r\n"),
];

/** GNU patch overlooks an indented `\ No newline`, where safeshar does what the author meant. */
function indented(diff, prefix) {
  return diff.includes("\\") ? diff : diff.replace(/^(?=.)/gm, prefix);
}

function generator(seed) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  // With few different lines, a hunk fits in several places.
  const line = () => ["", "\tx", "a", "b", `n${below(9)}`, `n${below(99)}`, `n${below(99)}`][below(7)];
  const edit = (lines, count) => {
    const edited = [...lines];
    for (let left = count; left > 0; left--)
      edited.splice(below(edited.length + 1), below(2), ...Array.from({ length: below(3) }, line));
    return edited;
  };
  return { below, edit, file: () => Array.from({ length: below(30) }, line) };
}

function apply(diff, text) {
  const budget = new Budget(0);
  const { diffs } = readDiffs(diff, budget);
  return diffs.length === 1 ? applyDiff(diffs[0], text, budget) : { reason: `${diffs.length} diffs` };
}

test.runIf(hasPeer("patch") && hasPeer("diff"))("hunks go where GNU patch puts them, or fail where it does", () => {
  const { below, edit, file } = generator(26);
  const cwd = scratch();
  const put = (name, text) => writeFileSync(join(cwd, name), text);
  const get = (name) => (existsSync(join(cwd, name)) ? readFileSync(join(cwd, name), "latin1") : undefined);
  const each = (command) => spawnSync("bash", ["-c", `for ((n = 0; n < ${CASES}; n++)); do ${command}; done`], { cwd });
  const targets = Array.from({ length: CASES }, (_, n) => {
    const old = file();
    const fresh = edit(old, 1 + below(4));
    const end = below(8) === 0 ? "" : "\n";
    const textOf = (lines, last = end) => (lines.length > 0 ? lines.join("\n") + last : "");
    put(`${n}.old`, textOf(old));
    put(`${n}.new`, textOf(fresh, below(8) === 0 ? "" : "\n"));
    put(`${n}.form`, `${FORMS[below(FORMS.length)]}\n`);
    const target = textOf(below(8) === 0 ? fresh : edit(old, below(4)));
    put(`${n}.file`, target);
    return target;
  });
  each("read -r form < $n.form; diff $form $n.old $n.new > $n.diff");
  const diffs = targets.map(
    (_, n) => get(`${n}.diff`) && DRESSINGS[below(DRESSINGS.length)](`Index: f\n${get(`${n}.diff`)}`),
  );
  for (const [n, diff] of diffs.entries()) put(`${n}.diff`, diff);
  each("patch -s -N -r - $n.file $n.diff && : > $n.ok");
  const seen = new Set();
  for (const [n, diff] of diffs.entries()) {
    if (diff === "") continue;
    const { text, reason, fuzz, hasMoved } = apply(diff, targets[n]);
    expect
      .soft(text, `${JSON.stringify(targets[n])} ${reason}\n${diff}`)
      .toBe(get(`${n}.ok`) === "" ? get(`${n}.file`) : undefined);
    seen.add(reason?.replace(/^hunk \d+ /, "") ?? (fuzz > 0 ? `fuzz ${fuzz}` : hasMoved ? "moved" : "exact"));
  }
  const kinds = ["exact", "moved", "fuzz 1", "fuzz 2", "does not match", "is reversed, or already applied"];
  expect([...seen]).toEqual(expect.arrayContaining(kinds));
});

test.each([
  [
    "the context form of 1985",
    "*** f\n--- g\n***************\n*** 1,2\n  a\n! b\n\n--- 1,2 -----\n  a\n! B\n",
    "a\nB\n",
  ],
  ["RFC 934", "- --- f\tMon Jan  1 00:00:00 1990\n+++ f\n@@ -2 +2 @@\n- -b\n+B\n", "a\nB\n"],
  ["a comment in a hunk", "@@ -1,2 +1 @@\n a\n# Not needed.\n-b\n", "a\n"],
  ["a version that is there", "Prereq: b\n1d0\n< a\n", "b\n"],
])("reads %s", (_, diff, text) => {
  expect(apply(diff, "a\nb\n").text).toBe(text);
});

test.each([
  ["a hunk that is cut off", "@@ -1,9 +1,9 @@\n-a\n+A\n", "hunk 1 is malformed"],
  ["a change whose one new line is lost", "***************\n*** 1 ****\n! a\n--- 1 ----\n", "hunk 1 is malformed"],
  ["a count beyond all reason", "1,999999999d0\n< a\n", "hunk 1 is malformed"],
  ["another version", "Prereq: c\n1d0\n< a\n", "not the version 'c'"],
  ["an ed script", "1c\nA\n.\n!touch ran\n", "ed script"],
  ["an ed script that only deletes", "Index: f\n2d\n", "ed script"],
  ["a rename", "diff --git a/f b/g\nrename from f\nrename to g\n", "'rename from'"],
  ["a new link", "diff --git a/f b/f\nnew file mode 120000\n--- /dev/null\n+++ b/f\n@@ -0,0 +1 @@\n+/etc\n", "git's"],
  ["a new file that exists", "--- /dev/null\n+++ f\n@@ -0,0 +1 @@\n+a\n", "already exists"],
  ["the removal of a longer file", "--- f\n+++ /dev/null\n@@ -1 +0,0 @@\n-a\n", "holds more"],
])("refuses %s", (_, diff, reason) => {
  expect(apply(diff, "a\nb\n").reason).toContain(reason);
});
