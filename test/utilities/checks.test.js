import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { simulate } from "./support.js";

const digest = (kind) => createHash(kind).update("one\ntwo\nthree\nfour\nfive\n").digest("hex");
const spoil = (value) => value.slice(0, -1) + (value.endsWith("1") ? "2" : "1");

describe.each([
  ["size", "24", "test VALUE -ne `wc -c < five`"],
  ["size", "24", "set `wc -c five`; [ x$1 = xVALUE ]"],
  ["size", "24", "test `wc -c five | awk '{print 0 + $1}'` -eq VALUE"],
  ["size", "24", "set -- `ls -l five`; expr $5 != VALUE"],
  ["size", "24", "echo '  5 5 VALUE five' > /tmp/wc; wc five | diff -b /tmp/wc - > /dev/null; rm /tmp/wc"],
  ["lines", "5", "echo VALUE > /tmp/wc; wc -l < five | cmp -s - /tmp/wc; rm /tmp/wc"],
  ["sum", "24173", "sum five | grep '^VALUE ' > /dev/null"],
  ["sum", "2124", "set `sum five`; test $1 -eq VALUE"],
  ["cksum", "2361476270", "test \"`cksum < five`\" = 'VALUE 24'"],
  ["md5", digest("md5"), "echo 'VALUE  five' | md5sum -c > /dev/null"],
  ["md5", digest("md5"), "echo 'MD5 (five) = VALUE' | md5sum -c --status"],
  ["sha1", digest("sha1"), "test `shasum five | sed 's/ .*//'` = VALUE"],
  ["sha256", digest("sha256"), "echo 'VALUE *five' | shasum -a 256 -c > /dev/null"],
])("%s %s in: %s", (kind, value, script) => {
  test("verifies the member", async () => {
    const { five } = (await simulate(script.replace("VALUE", value))).files;
    expect(five.check).toBe("verified");
    expect(five.checks.map((check) => check.kind)).toContain(kind);
  });

  test("fails it for another value", async () => {
    expect((await simulate(script.replace("VALUE", spoil(value)))).files.five.check).toBe("failed");
  });
});

test.each([
  "test `wc -c < five` -gt 3",
  "md5sum five > /tmp/list; md5sum -c /tmp/list; rm /tmp/list",
  "wc five | grep 24",
  "wc -c five | grep five",
])("%s declares nothing", async (script) => {
  expect((await simulate(script)).files.five.check).toBe("unchecked");
});
