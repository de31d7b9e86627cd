// Real processes and real signals. crash.test.js goes through more kinds of commit, in one process.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect, onTestFinished, test } from "vitest";
import { commit, plan, recover } from "../../src/index.ts";
import { ROOT, readTree, safeshar, scratch } from "../support/cli.js";
import { file, inspection, writeTree } from "../support/members.js";
import { hasPeer } from "../support/peers.js";
import { CHANGING_CALLS } from "./faults.js";

const ENTRY = join(ROOT, "bin/safeshar.js");
const archive = (...names) => `#!/bin/sh\n${names.map((name) => `cat > ${name} <<'END'\nnew\nEND\n`).join("")}`;
const BEFORE = { a: "mine" };
const AFTER = { a: "new\n", "a~": "mine", b: "new\n" };

/** A folder with an archive, and a hook that sends the command a signal at some call that changes the disk. */
function rigged(isDue, signal = "SIGKILL") {
  const hook = `const fs = require("node:fs"), write = fs.writeSync; let count = 0;
    for (const name of ${JSON.stringify(CHANGING_CALLS)}) {
      const real = fs[name];
      fs[name] = (place, ...rest) => {
        const isOurs = typeof place === "number" ? place > 2 : String(place).includes("/out");
        if (isOurs && ++count && (${isDue})) write(1, "now"), process.kill(process.pid, "${signal}");
        return real(place, ...rest);
      };
    }`;
  const files = { "a.shar": archive("a", "b"), "c.shar": archive("c"), "hook.cjs": hook, "out/a": "mine" };
  const cwd = writeTree(scratch(), files);
  const args = ["-r", "./hook.cjs", ENTRY, "extract", "--backup", "-C", "out", "a.shar"];
  return { cwd, args, out: join(cwd, "out"), kill: () => spawnSync(process.execPath, args, { cwd }).signal };
}

test("after SIGKILL at any step, no file is missing, and the next run ends the commit one way or the other", async () => {
  const outcomes = new Set();
  for (let step = 1; ; step++) {
    const { out, kill } = rigged(`count === ${step}`);
    if (kill() !== "SIGKILL") break;
    expect([BEFORE.a, AFTER.a]).toContain(readTree(out).a);
    await recover(out);
    expect([BEFORE, AFTER], `step ${step}`).toContainEqual(readTree(out));
    outcomes.add(readTree(out).a);
  }
  expect(outcomes.size).toBe(2);
});

test.each([
  ["extract", "writeSync", BEFORE, /undone.*commit-recovered/],
  ["extract --continue", "linkSync", AFTER, /finished.*commit-recovered/],
  ["safe-unshar", "linkSync", AFTER, /finished.*commit-recovered/],
])("%s of another archive, after a kill at %s, says what it did", (command, call, tree, said) => {
  const { cwd, out, kill } = rigged(`name === "${call}"`);
  expect(kill()).toBe("SIGKILL");
  const { status, stdout } = command.startsWith("extract")
    ? safeshar([...command.split(" "), "-C", "out", "c.shar"], { cwd })
    : safeshar(["-d", "out", "c.shar"], { cwd, bin: command });
  expect([status, stdout, readTree(out)]).toEqual([0, expect.stringMatching(said), { ...tree, c: "new\n" }]);
});

test("a run that is only stopped is left alone, and goes on to its end", async () => {
  const { cwd, out, args } = rigged('name === "linkSync"', "SIGSTOP");
  const child = spawn(process.execPath, args, { cwd });
  onTestFinished(() => child.kill("SIGKILL"));
  await once(child.stdout, "data");
  const other = safeshar(["extract", "-C", "out", "c.shar"], { cwd });
  expect([other.status, other.stdout]).toEqual([0, expect.not.stringContaining("commit-")]);
  child.kill("SIGCONT");
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(readTree(out)).toEqual({ ...AFTER, c: "new\n" });
});

// Only Linux shows that a process is stopped. Elsewhere each refusal would take five seconds.
test.runIf(process.platform === "linux")(
  "with a pause at any step, two runs on one file take turns or one is refused",
  async () => {
    const theirs = { a: "theirs\n", b: "theirs\n" };
    const outcomes = new Set();
    for (let step = 1; ; step++) {
      const { cwd, out, args } = rigged(`count === ${step}`, "SIGSTOP");
      writeTree(cwd, { "d.shar": archive("a", "b").replaceAll("new", "theirs") });
      const child = spawn(process.execPath, [...args.with(args.indexOf("--backup"), "--overwrite"), "--quiet"], {
        cwd,
      });
      onTestFinished(() => child.kill("SIGKILL"));
      const exit = once(child, "exit");
      if (await Promise.race([once(child.stdout, "data").then(() => false), exit])) break;
      while (!/\) T /.test(readFileSync(`/proc/${child.pid}/stat`, "utf8"))) await setTimeout(1);
      const second = await plan(inspection(file("a", theirs.a), file("b", theirs.b)), {
        destination: out,
        existing: "overwrite",
      });
      const refusal = await commit(second).catch((error) => error);
      child.kill("SIGCONT");
      const [status] = await exit;
      if (refusal)
        expect([status, refusal.message]).toEqual([0, expect.stringMatching(/another run.*nothing was written/)]);
      const possible = [...(status === 0 ? [{ a: "new\n", b: "new\n" }] : []), ...(refusal ? [] : [theirs])];
      expect(possible, `step ${step}`).toContainEqual(readTree(out));
      outcomes.add(`${status} ${Boolean(refusal)}`);
    }
    // The first is refused while it stages, the second while the first moves, and neither before or after.
    expect([...outcomes].sort()).toEqual(["0 false", "0 true", "2 false"]);
  },
);

const SMALL_DISK = "--unshare-all --ro-bind / / --dev /dev --size 65536 --tmpfs /mnt".split(" ");
const canMount = hasPeer("bwrap") && spawnSync("bwrap", [...SMALL_DISK, "true"]).status === 0;

// A machine that forbids namespaces has no small disk to offer; commit.test.js fails each call with ENOSPC anyway.
test.runIf(canMount)("a full disk is exit 2, with nothing written", () => {
  const big = `${archive("a")}cat > big <<'END'\n${"0123456789\n".repeat(20_000)}END\n`;
  const extract = (flags) => `"$0" "$1" extract ${flags} big.shar; echo $?;`;
  const runs = ["--overwrite -C /mnt/out", "-C /mnt/new/er", "--to-tar /mnt/out/a --overwrite"].map(extract);
  const script = `mkdir /mnt/out; echo mine > /mnt/out/a; ${runs.join(" ")} find /mnt; cat /mnt/out/a`;
  const { stdout, stderr } = spawnSync("bwrap", [...SMALL_DISK, "sh", "-c", script, process.execPath, ENTRY], {
    cwd: writeTree(scratch(), { "big.shar": big }),
    encoding: "utf8",
  });
  expect(stdout).toBe("2\n2\n2\n/mnt\n/mnt/out\n/mnt/out/a\nmine\n");
  expect(stderr.match(/no space left on device; nothing was written/g)).toHaveLength(3);
});
