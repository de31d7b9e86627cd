import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.js";
import { DAMAGED, digest, README_TIME, workspace } from "./workspace.js";

/** The published schema allows new fields. This copy does not, so that a field left out of it fails the tests. */
const schema = JSON.parse(readFileSync(join(ROOT, "schema/report.schema.json"), "utf8"));
for (const object of [schema, ...Object.values(schema.definitions)]) {
  if (object.properties) object.additionalProperties = false;
}
const validate = new Ajv().compile(schema);

const EVERYTHING = DAMAGED.replace(
  "exit 0",
  "echo x > caf\xe9\nln -s README link\nmkfifo pipe\necho x > ../evil\nif test -f /etc/x; then rm /etc/y; fi",
);

function report(line) {
  const { stdout, status } = workspace({ every: EVERYTHING, "out/README": "mine\n" }).run(`${line} --format json`);
  const json = JSON.parse(stdout);
  expect(json.ok).toBe(status === 0);
  return json;
}

test.each([
  "list a.shar",
  "list every",
  "audit a.shar",
  "audit --trace every",
  "extract -C out every",
  "extract -C out --backup --allow-symlinks --exclude src every",
  "extract --dry-run --to-tar a.tar every",
  "diff -C out every",
  "diff --against every a.shar",
])("the JSON of '%s' follows the schema", (line) => {
  validate(report(line));
  expect(validate.errors).toBeNull();
});

test("the schema refuses a report that lacks its members", () => {
  expect(validate({ ...report("list a.shar"), members: undefined })).toBe(false);
});

test("a member has its digest, its checks and what became of it", () => {
  const { members } = report("extract -C out --backup --exclude src every");
  expect(members[0]).toEqual({
    name: "README",
    input: "every",
    type: "file",
    mode: "0644",
    size: 5,
    mtime: README_TIME / 1000,
    sha256: digest("read\n"),
    check: "failed",
    checks: [{ kind: "size", declared: "8", actual: "5", passed: false }],
    action: "write",
    reason: "replace",
    path: "README",
    backup: "README~",
  });
  expect(members).toContainEqual(expect.objectContaining({ name: "src/run", action: "skip", reason: "not-selected" }));
  expect(members).toContainEqual(expect.objectContaining({ name: "café", nameBase64: "Y2Fm6Q==" }));
});
