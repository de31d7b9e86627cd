import { expect, test } from "vitest";
import { readTree, safeshar, scratch } from "../support/cli.js";
import { alarms, runScript } from "../support/script.js";
import { BOMBS } from "./bombs.js";

// Low limits keep the suite quick; bench/hostile.js times the same scripts against the defaults.
const limits = { steps: 30_000, outputBytes: 2 ** 26 };

test.each(Object.entries(BOMBS))("%s reaches a limit", async (_name, script) => {
  await expect(runScript(script, { limits })).rejects.toMatchObject({
    code: "limit",
    message: expect.stringMatching(/--max-[a-z-]+/),
  });
});

test("the command refuses with the default limits, names the flag and writes nothing", () => {
  const out = scratch();
  const run = safeshar(["extract", "-C", out], { input: BOMBS["an endless loop"] });
  expect([run.status, readTree(out)]).toEqual([2, {}]);
  expect(run.stderr).toContain("--max-steps");
});

test("20,000 files pass the default limits", async () => {
  const script = Array.from({ length: 20_000 }, (_, n) => `cat >f${n} <<E\nx\nE\n`).join("");
  const result = await runScript(script);
  expect([result.members.length, alarms(result)]).toEqual([20_000, []]);
});

test("an abort ends an endless loop", async () => {
  const { inspect } = await import("../../src/index.js");
  const input = { name: "loop", bytes: Buffer.from(BOMBS["an endless loop"]) };
  const options = { signal: AbortSignal.timeout(20), limits: { steps: Number.POSITIVE_INFINITY } };
  await expect(inspect([input], options)).rejects.toMatchObject({ name: "TimeoutError" });
});
