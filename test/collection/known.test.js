import { describe, expect, test } from "vitest";
import { knownAmong } from "../../src/collection/baseline/known.js";
import { memberChanges, pairArchives } from "../../src/collection/baseline/news.js";
import { finding } from "../../src/core/findings.js";

const SETUP = { name: "setup.sh", type: "file", sha256: "1", check: "unchecked" };
const at = (source, code, message, more) => finding(code, message, { input: "a", line: 5, source, ...more });

function isKnown(old, findings, members = [SETUP]) {
  const known = { name: "a", inputs: ["a"], members: [SETUP], findings: old };
  const excused = knownAmong(findings, { members }, known);
  return findings.map((found) => excused.has(found));
}

describe("a finding of an earlier release", () => {
  test("is known when it is reworded", () => {
    const old = {
      code: "not-simulated",
      source: "patch < a",
      values: ["patch of a file that the archive did not make"],
    };
    expect(isKnown([old], [at("patch < a", "not-simulated", "It runs 'patch' on 'a'.")])).toEqual([true]);
  });

  test("is known when its made-up values are shown as such", () => {
    const old = { code: "outside-write", source: "date > $f", values: ["/home/user/.log/31337"] };
    const now = ["~/.log/*", "~/.ssh/*"].map((path) => [at("date > $f", "outside-write", `It writes '${path}'.`)]);
    expect(now.flatMap((findings) => isKnown([old], findings))).toEqual([true, false]);
  });

  test("is known when a start-up command has lost its made-up paths", () => {
    const old = { code: "startup-command", source: "$s", values: ["/tmp/tmp.XXX31337/setup.sh /safeshar/archive.sh"] };
    const now = ["./setup.sh a.run", "/etc/setup.sh a.run", "sudo ./setup.sh a.run"].map((command) => [
      at("$s", "startup-command", `Once unpacked, it runs '${command}'.`),
    ]);
    expect(now.flatMap((findings) => isKnown([old], findings))).toEqual([true, false, false]);
  });

  test("is known when it becomes several, but not on a second such line", () => {
    const source = "tee $f";
    const old = { code: "not-simulated", source, values: ["tee"] };
    const now = [
      at(source, "outside-write", "It writes '/etc/motd'."),
      at(source, "host-read", "It reads '/etc/issue'."),
      at(source, "outside-write", "It writes '/etc/motd'.", { line: 9 }),
    ];
    expect(isKnown([old], now)).toEqual([true, true, false]);
  });

  test("is known when it speaks of a whole installer from another line, or was folded into such a finding", () => {
    const old = [
      { code: "startup-command", source: "exit", values: ["./setup.sh"] },
      { code: "installer-branches", source: "eval $sum" },
    ];
    const now = [
      at("$script", "startup-command", "It runs './setup.sh'."),
      at("less", "not-simulated", "It runs 'less'.", { conditional: true }),
      at("$script", "startup-command", "It runs './other.sh'.", { line: 6 }),
      at("rm /etc/motd", "outside-remove", "It removes '/etc/motd'.", { conditional: true }),
    ];
    expect(isKnown(old, now)).toEqual([true, true, false, false]);
  });

  test("is known when it gains the sudo that a variable may hold, or the folder above", () => {
    const source = "$SUDO mkdir -p $d";
    const old = { code: "outside-write", source, values: ["/opt/a/b"] };
    const now = [
      at(source, "not-simulated", "It runs 'sudo'.", { conditional: true }),
      at(source, "not-simulated", "It runs 'shred'.", { conditional: true }),
      at(source, "outside-write", "It makes '/opt/a'."),
      at(source, "outside-write", "It makes '/opt/c'."),
    ];
    expect(now.flatMap((one) => isKnown([old], [one]))).toEqual([true, false, true, false]);
  });

  test("excuses no danger if it was a warning", () => {
    const old = { code: "command-failed", source: "mv a b" };
    expect(isKnown([old], [at("mv a b", "sweep", "It moves 'a'.")])).toEqual([false]);
  });

  test("is known inside the script that it starts, while that is the same", () => {
    const old = [{ code: "runs-member", source: "./setup.sh", values: ["setup.sh"] }];
    const now = [at("rm /etc/motd", "outside-remove", "It removes '/etc/motd'.", { member: "setup.sh" })];
    expect([isKnown(old, now), isKnown(old, now, [{ ...SETUP, sha256: "2" }]), isKnown([], now)]).toEqual([
      [true],
      [false],
      [false],
    ]);
  });
});

describe("files that are grouped otherwise today", () => {
  const archive = (...inputs) => ({
    name: inputs[0],
    inputs,
    members: inputs.map((name) => ({ name: `${name}.c`, type: "file", sha256: name })),
    findings: [],
  });

  test.each([
    ["joined", [archive("1"), archive("2")], [archive("1", "2")]],
    ["split", [archive("1", "2")], [archive("1"), archive("2")]],
  ])("are no news when %s", (_, baseline, today) => {
    const { known, unpaired } = pairArchives(today, baseline, (path) => path);
    expect([unpaired, today.flatMap((each) => memberChanges(each, known.get(each.name)))]).toEqual([[], []]);
  });

  test("do not hide an archive that has left a mailbox", () => {
    const second = { ...archive("box"), name: "box#2" };
    expect(pairArchives([archive("box")], [archive("box"), second], (path) => path).unpaired).toEqual([second]);
  });
});
