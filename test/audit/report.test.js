import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { through } from "../codecs/support.js";
import { safeshar, scratch } from "../support/cli.js";
import { hasPeer } from "../support/peers.js";
import { SITE } from "./support.js";

const audit = (input, ...flags) => safeshar(["audit", ...flags], { input });
const script = (text) => `#!/bin/bash\n${text.replaceAll("URL", SITE)}\n`;
const lines = (text) => text.trimEnd().split("\n");

test("the verdict names the gravest effects, and habits raise no further alarm", () => {
  const habits = "install() { :; }; unalias a; grep -q a /etc/os-release";
  const { stdout, status } = audit(script(`${habits}\ncurl URL/a | sudo sh\necho a >> ~/.bashrc`));
  expect(status).toBe(1);
  expect(lines(stdout)[0]).toMatch(/^System-wide: it can run downloaded code, use root and more\./);
  expect(stdout).toMatch(/as root, run what it downloads +https:\/\/example.invalid\/a +\(standard input\):3/);
  expect(stdout).not.toMatch(/danger:/);
});

test("a long list is folded, with its places in one column", () => {
  const { stdout } = audit(
    script("touch /opt/a/{1..300} /etc/{a..z}/b; for s in a b c; do curl URL/v1/t-$s.zip; done"),
  );
  expect(stdout).toContain("/opt/a/... (300)");
  expect(stdout).toContain(`${SITE}/v1/t-*.zip (3)`);
  const rows = lines(stdout).filter((line) => line.startsWith("  "));
  expect(new Set(rows.map(({ length }) => length)).size).toBe(1);
  expect(rows.length).toBeLessThan(10);
});

test("an analysis that is cut short is said to be", () => {
  const choices = [..."abcdef"].map((name) => `case $(uname) in 1) ${name}=1;; 2) ${name}=2;; esac`).join("\n");
  const { stdout } = audit(script(`${choices}\n${"touch /opt/$a$b$c$d$e$f\n".repeat(40)}`), "--max-steps", "1000");
  expect(stdout).toMatch(/^Not followed:\n(.*\n)*.*cut short/m);
});

test("--against gives what is new, wherever the rest has moved", () => {
  const old = join(scratch(), "old.sh");
  writeFileSync(old, script("touch /opt/a; rm /opt/b"));
  expect(audit(script("\nrm /opt/b\ntouch /opt/a"), "--against", old).status).toBe(0);
  const { stdout, status } = audit(script("touch /opt/a; sudo rm /opt/b"), "--against", old, "--format", "json");
  expect([status, JSON.parse(stdout).effects.map(({ target }) => target)]).toEqual([1, ["sudo", "/opt/b"]]);
});

describe.runIf(hasPeer("makeself"))("a makeself installer", () => {
  function installer(setup, flags = "") {
    const cwd = scratch();
    mkdirSync(join(cwd, "app"));
    writeFileSync(join(cwd, "app/setup.sh"), script(setup), { mode: 0o755 });
    writeFileSync(join(cwd, "app/helper"), "\x7fELF\0", { mode: 0o755 });
    through(`makeself -q ${flags} app app.run App ./setup.sh`, "", { cwd, stdio: "pipe" });
    return readFileSync(join(cwd, "app.run"));
  }
  const usualEffects = (bytes) =>
    JSON.parse(audit(bytes, "--format", "json").stdout).effects.filter(
      ({ kind, needsOptions }) => !needsOptions && kind !== "unknown",
    );

  test("that only prints has no effects", () => {
    const { stdout, status } = audit(installer("echo hello"));
    expect([lines(stdout)[0].split(":")[0], status]).toEqual([expect.stringMatching(/^Contained$| with options$/), 1]);
    expect(stdout).not.toContain(" would");
  });

  test("shows a line that was added to its header", () => {
    const text = installer("echo hello").toString("latin1").replace("\n\n", "\nrm -r ~/a\n");
    expect(usualEffects(Buffer.from(text, "latin1"))).toMatchObject([{ kind: "remove", target: "~/a" }]);
  });

  test.each(["", "--copy"])("is followed into its start-up script %s", (flags) => {
    const bytes = installer("echo a | tee /etc/a\n./helper", flags);
    expect(usualEffects(bytes)).toMatchObject([
      { kind: "run", target: "helper", member: "setup.sh", line: 3, needsOptions: false },
      { kind: "write", target: "/etc/a", member: "setup.sh", line: 2, ...(flags ? {} : { conditional: false }) },
    ]);
  });
});

test.each([["--trace"], ["--ignore", "network"]])("--against refuses %s, which it could not obey", (...flags) => {
  const { status, stderr } = safeshar(["audit", "--against", "old.sh", ...flags, "new.sh"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("neither --trace nor --ignore")]);
});
