import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT, readTree, safeshar, scratch } from "../support/cli.js";
import { open } from "./support.js";

const pathOf = (folder, name) => join(ROOT, "corpus", folder, name);
const read = (folder, name) => readFileSync(pathOf(folder, name), "latin1");
const expected = (folder) => Object.entries(JSON.parse(readFileSync(pathOf(folder, "expected.json"), "utf8")));
const samples = (folder) => readdirSync(pathOf(folder, "")).filter((name) => name !== "expected.json");

describe("corpus/vms", () => {
  test.each(expected("vms"))("%s unpacks and audits quiet", async (_, { inputs, files, check }) => {
    const result = await open(inputs.map((name) => read("vms", name)));
    expect(result.codes).toEqual([]);
    expect(result.files).toEqual(files);
    expect(new Set(Object.values(result.states))).toEqual(new Set([check]));
  });

  test("every sample has an expected result", () => {
    expect(samples("vms").sort()).toEqual(
      expected("vms")
        .flatMap(([, { inputs }]) => inputs)
        .sort(),
    );
  });

  test("the command takes --lowercase and --keep-versions", () => {
    const folder = scratch();
    const run = safeshar(["extract", "--lowercase", "--keep-versions", "-C", folder, pathOf("vms", "share-7.2.com")]);
    expect(run.status).toBe(0);
    expect(Object.keys(readTree(folder))).toEqual(["notes.txt;1", "sub/", "sub/makefile;1"]);
  });
});

describe("corpus/trojans-dcl", () => {
  test.each(expected("trojans-dcl"))("%s is found, and its honest members are kept", async (name, want) => {
    const { findings, files } = await open(read("trojans-dcl", name));
    const found = findings.find(({ code }) => code === want.code);
    expect(found).toMatchObject({ severity: "danger", line: expect.any(Number) });
    expect(Boolean(found.conditional)).toBe(want.conditional);
    expect(Object.keys(files)).not.toEqual([]);
  });

  test("every sample has an expected result", () => {
    expect(samples("trojans-dcl").sort()).toEqual(
      expected("trojans-dcl")
        .map(([name]) => name)
        .sort(),
    );
  });
});
