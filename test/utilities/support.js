import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { inspect } from "../../src/index.ts";
import { scratch } from "../support/cli.js";

const HAS_GNU_TOOLS = ["sed", "grep", "wc", "diff"].every((name) =>
  spawnSync(name, ["--version"], { encoding: "utf8" }).stdout?.includes("GNU"),
);

/** The here-document makes the text an archive, and gives scripts five lines to work on. */
function archiveOf(script) {
  return `#!/bin/sh\ncat > five <<'EOF'\none\ntwo\nthree\nfour\nfive\nEOF\n{\n${script}\n} > out\n`;
}

/** Simulates a script. Gives its standard output, its members by name, and the codes of its findings. */
export async function simulate(script, options) {
  const bytes = Buffer.from(archiveOf(script), "latin1");
  const { members, findings } = await inspect([{ name: "test.shar", bytes }], options);
  const files = Object.fromEntries(members.map((member) => [member.name, member]));
  return { output: files.out.content.toString("latin1"), files, codes: findings.map(({ code }) => code) };
}

function runForReal(script) {
  const cwd = scratch();
  const env = { PATH: process.env.PATH, LC_ALL: "C", TZ: "UTC" };
  spawnSync("sh", ["-c", `umask 022\n${archiveOf(script)}`], { cwd, env });
  return readFileSync(join(cwd, "out"), "latin1");
}

/** Each row is a script and its output. With `real`, today's GNU programs must print the same. */
export function outputs(title, rows, { real = true } = {}) {
  describe(title, () => {
    test.each(rows)("%s", async (script, expected) => {
      const { output, files } = await simulate(script);
      expect(output).toBe(expected);
      expect(files.out.withheld).toBeUndefined();
      if (real && HAS_GNU_TOOLS) expect(runForReal(script)).toBe(expected);
    });
  });
}
