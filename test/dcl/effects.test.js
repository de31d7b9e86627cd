import { expect, test } from "vitest";
import { audit, compareAudits } from "../../src/index.ts";
import { procedure } from "./support.js";

const auditOf = (...commands) => audit([{ name: "a.com", bytes: Buffer.from(procedure(...commands)) }]);

test.each([
  ["submit JOB.COM", "service JOB.COM"],
  ["run/detached SERVER", "service SERVER"],
  ["spawn dir", "not-followed SPAWN"],
  ["mail A.TXT FRIEND", "upload FRIEND"],
  ["set host THERE", "upload THERE"],
  ["@SYS$MANAGER:SETUP", "not-followed SYS$MANAGER:SETUP.COM"],
  ["@A.TXT", "run A.TXT"],
  ["install add X", "unknown INSTALL"],
  ["delete *.OBJ;*", "remove *.OBJ"],
  ['x = f$setprv("ALL")', "privilege F$SETPRV"],
  ['write sys$output "submit JOB.COM"'],
  ["delete A.TXT;1"],
])("%s", async (command, ...expected) => {
  const { effects, notFollowed } = await auditOf(command);
  expect([
    ...effects.map(({ kind, target }) => `${kind} ${target}`),
    ...notFollowed.map(({ subject }) => `not-followed ${subject}`),
  ]).toEqual(expected);
});

test("a mild effect does not hide a job from the grade", async () => {
  expect((await auditOf("@A.TXT")).grade).toBe("user");
  expect((await auditOf("@A.TXT", "submit JOB.COM")).grade).toBe("system");
});

test("a gate sees another command behind SPAWN", async () => {
  const old = await auditOf("spawn dir");
  expect(compareAudits(await auditOf("wait 0:0:1", "spawn dir"), old).ok).toBe(true);
  expect(compareAudits(await auditOf("spawn delete *.*;*"), old).ok).toBe(false);
});
