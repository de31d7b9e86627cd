import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { digestTree, requireTree } from "../../bench/verify.js";
import { ROOT, scratch } from "../support/cli.js";

// No time is judged here: a scaled run has no targets.
test.skipIf(process.platform !== "linux")("the benchmark unpacks its own archives rightly and prints ratios", () => {
  const flags = ["--only", "collection,parts", "--scale", "0.01", "--runs", "1", "--no-unshar", "--release", ROOT];
  const { status, stdout } = spawnSync(process.execPath, [join(ROOT, "bench/run.js"), ...flags], { encoding: "utf8" });
  expect(stdout).toMatch(
    /10 archives, 270 files.*safeshar \/ tar +\d.*release \/ safeshar +\d.*large \/ small +\d.*peak memory +\d+ MB/s,
  );
  expect(status).toBe(0);
});

test("the benchmark refuses a changed file and a stray one", () => {
  const folder = scratch();
  writeFileSync(join(folder, "a"), "right");
  const expected = digestTree(folder);
  writeFileSync(join(folder, "a"), "wrong");
  writeFileSync(join(folder, "b"), "stray");
  expect(() => requireTree("safeshar", folder, expected)).toThrow("got 2 files wrong");
});
