import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createColors } from "picocolors";
import { expect, test } from "vitest";
import { inspect } from "../../src/index.js";
import { auditOf } from "../../src/library/audit.js";
import { auditSummary } from "../../src/report/effects/text.js";
import { ROOT } from "../support/cli.js";

const folder = join(ROOT, "corpus/trojans");

test.each(readdirSync(folder))("%s is found, and its honest member is kept", async (name) => {
  const bytes = readFileSync(join(folder, name));
  const code = /^# expect: (.*)$/m.exec(bytes.toString())[1];
  const inspection = await inspect([{ name, bytes }]);
  const { findings, members } = inspection;
  const danger = findings.find((each) => each.code === code);
  expect(danger, JSON.stringify(findings)).toMatchObject({ severity: "danger", input: name, line: expect.any(Number) });
  expect(bytes.toString().split("\n")[danger.line - 1]).toBe(danger.source);
  const { verdict, plan } = await auditOf(inspection);
  const summary = auditSummary(
    { ...inspection, command: "audit", verdict, entries: plan.entries },
    createColors(false),
  );
  expect(summary).toMatch(new RegExp(`^(?:User-level|System-wide|Harmful|Suspect)[^]*${name}:\\d`));
  expect(members.find((member) => member.name === "README")).toMatchObject({ withheld: undefined });
  for (const { path, withheld } of members) if (/^(\/|\.\.\/)/.test(path)) expect(withheld).toBe("outside-write");
});
