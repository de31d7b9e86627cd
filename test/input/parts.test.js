import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Budget } from "../../src/core/limits.js";
import { findParts } from "../../src/input/find.js";
import { groupParts } from "../../src/input/group.js";
import { bytes, mailbox, message, NOTES, NOTES_FILES, open, SIGHTINGS, SIGHTINGS_FILES, script } from "./support.js";

const [ONE, TWO, THREE] = SIGHTINGS;
const withHeader = (header) => SIGHTINGS.map((text, index) => text.replace(/^Subject:.*/m, header(index + 1)));
const withMarker = (marker) =>
  SIGHTINGS.map((text, index) => text.slice(text.indexOf("#!")).replace("archive.\n", `$&${marker(index + 1)}\n`));

describe.each([
  ["Part03/12", SIGHTINGS],
  ["(3 of 12)", withHeader((n) => `Subject: sightings (${n} of 3)`)],
  ["[3/12]", withHeader((n) => `Subject: sightings [${n}/3] for birders`)],
  ["PAKMAIL", withHeader((n) => `Subject: SIGHTINGS.00${n}-OF-003`)],
  ["early PAKMAIL", withHeader((n) => `Subj:\tSIGHTINGS.${n}_OF_3`)],
  ["3/12", withHeader((n) => `Subject: sightings ${n}/3`)],
  ["3|12", withHeader((n) => `Subject: sightings ${n}|3`)],
  ["3\\12", withHeader((n) => `Subject: sightings ${n}\\3`)],
  ["an encoded subject", withHeader((n) => `Subject: =?UTF-8?Q?sightings_=28${n}/3=29?=`)],
  ["titles that vary", withHeader((n) => `Subject: v08i04${n}: ${["Birds", "Waders", "Geese"][n - 1]}, Part0${n}/03`)],
  ["Archive-name", withHeader((n) => `Subject: day ${9 - n}\n\nArchive-name: sightings/part0${n}`)],
  ["a closing remark", withMarker((n) => `echo shar: End of archive ${n} \\(of 3\\).`)],
  ["a comment", withMarker((n) => `# This is part ${n} of 3 of sightings.`)],
  ["GNU shar", withMarker((n) => `# This is 'p.0${n}' (part ${n} of a multipart archive).`)],
  ["a sequence check", withMarker((n) => `CurArch=${n}`)],
])("parts numbered by %s", (_, [one, two, three]) => {
  test("are put in order, from files, a mailbox or one text", async () => {
    const mailed = [three, one, two].map((text) => (text.startsWith("#!") ? message(text) : text));
    for (const inputs of [[three, two, one], mailbox(...mailed), two + three + one]) {
      const result = await open(inputs);
      expect(result.files).toEqual(SIGHTINGS_FILES);
      expect(result.alarms).toEqual([]);
    }
  });

  test("have a missing one named, and the rest unpacks", async () => {
    const result = await open([three, one]);
    expect(result.note("missing-part").message).toMatch(/^Part 2 /);
    expect(Object.keys(result.files).sort()).toEqual(["INTRO", "geese", "week"]);
  });
});

test("parts with no numbers go by issue, and then by natural file name", async () => {
  const [one, two, three] = withHeader((n) => `Subject: v08i04${n}: sightings`);
  expect((await open({ a: three, b: two, c: one })).files).toEqual(SIGHTINGS_FILES);
  const bare = withMarker(() => "");
  expect((await open({ x10: bare[2], x9: bare[1], x1: bare[0] })).files).toEqual(SIGHTINGS_FILES);
});

test("a script's own numbers outrank its subject", async () => {
  const [one, two, three] = SIGHTINGS.map((text, index) => text.replace("exit 0", `CurArch=${index + 1}\nexit 0`));
  const swapped = [one, two.replace("Part02", "Part03"), three.replace("Part03", "Part02")];
  expect((await open(swapped)).files).toEqual(SIGHTINGS_FILES);
});

test("missing parts are named in ranges", async () => {
  const parts = [ONE, THREE].map((text) => text.replace("/03", "/09"));
  expect((await open(parts)).note("missing-part").message).toBe(
    "Parts 2 and 4 to 9 are missing from 'sightings', which has 9 parts.",
  );
  const [first] = withMarker((n) => `CurArch=${n}\necho "End of part ${n}, continue with part ${n + 1}"`);
  expect((await open(first)).note("missing-part").message).toBe(
    "Part 2 is missing from the archive, and more may follow.",
  );
});

test.each([
  ["a part 0 of prose", [message("About it.\n", "Subject: sightings, Part00/03\n"), ...SIGHTINGS]],
  ["a last part of prose", [...withHeader((n) => `Subject: s ${n}/4`), message("Bye.\n", "Subject: s 4/4\n")]],
  ["a first part with no number", [THREE, TWO, ONE.replace(", Part01/03", "")]],
  ["a slip in one total", [ONE.replace("/03", "/02"), TWO, THREE]],
  ["a numbered patch", [NOTES.replace("field notes", "notes, Patch 3 of 7")]],
  ["a member named like a marker", [script("'End of archive 1 (of 4)'", "one\n")]],
  ["a model number", [NOTES.replace("field notes", "notes for the PDP 11/70")]],
])("%s raises no alarm", async (_, inputs) => {
  expect((await open(inputs)).alarms).toEqual([]);
});

test("a piece with no script is not passed over quietly", async () => {
  expect((await open([NOTES, "Xline\n".repeat(20)])).alarms).toEqual(["stray-data"]);
});

describe("copies", () => {
  const damaged = TWO.replace("Xgrey", "Xgray");

  test("a repeated part is used once", async () => {
    const result = await open([ONE, TWO, TWO.replace("The Warden", "A Relay"), THREE]);
    expect(result.files).toEqual(SIGHTINGS_FILES);
    expect(result.alarms).toEqual([]);
    expect(result.note("repeated-part").message).toBe("Part 2 came 2 times, and was used once.");
  });

  test.each([
    ["damaged", damaged],
    ["damaged where only a later part checks", TWO.replace("rain", "snow")],
    ["cut off", TWO.slice(0, TWO.indexOf("Xpurple"))],
  ])("the one that verifies is preferred to one that is %s", async (_, bad) => {
    for (const [a, b] of [
      [bad, TWO],
      [TWO, bad],
    ]) {
      const result = await open({ one: ONE, a, b, three: THREE });
      expect(result.files).toEqual(SIGHTINGS_FILES);
      expect(result.alarms).toEqual([]);
      expect(result.note("repeated-part").input).toBe(a === TWO ? "a" : "b");
    }
  });

  test("so is the whole copy of an archive with no parts", async () => {
    const result = await open([NOTES.replace("herons", "egrets"), NOTES]);
    expect(result.files).toEqual(NOTES_FILES);
    expect(result.note("repeated-part").message).toContain("verifies better");
  });

  test("where no check can choose, that is a warning", async () => {
    expect((await open([ONE, damaged, TWO.replace("Xgrey", "Xgris"), THREE])).alarms).toContain("conflicting-part");
  });

  test("a danger in the copy that is not used is reported", async () => {
    const result = await open([ONE, TWO, damaged.replace("exit 0", "rm /etc/motd"), THREE]);
    expect(result.note("outside-remove").input).toBe("input-3");
  });
});

describe("unrelated archives", () => {
  test("never overwrite each other silently", async () => {
    const [a, b] = ["one\n", "two\n"].map((text) => message(script("README", text), "Subject: sources, Part01/01\n"));
    expect((await open(mailbox(a, b))).alarms).toEqual(["overwritten"]);
  });

  test("do not fill each other's gaps", async () => {
    const other = message(script("moves", "e4\n"), "Subject: chess, Part02/03\n");
    const { findings } = await open([ONE, other, THREE]);
    expect(findings.filter(({ code }) => code === "missing-part").map((finding) => finding.message)).toEqual([
      "Part 2 is missing from 'sightings', which has 3 parts.",
      "Parts 1 and 3 are missing from 'chess', which has 3 parts.",
    ]);
  });

  test("are grouped alike in any order of the evidence", async () => {
    const texts = [...SIGHTINGS, NOTES, ...withHeader((n) => `Subject: chess (${n} of 3)`), "Hello.\n"];
    const found = texts.map((text, index) => findParts({ name: `m${index}`, bytes: bytes(text) }, new Budget(1e4)));
    const evidence = structuredClone((await Promise.all(found)).flat().map((part) => part.evidence));
    const property = fc.property(fc.shuffledSubarray(evidence, { minLength: evidence.length }), (shuffled) => {
      const names = groupParts(shuffled).map(({ slots }) => slots.map(({ copies }) => shuffled[copies[0]].input));
      expect(names).toEqual([["m0", "m1", "m2"], ["m3"], ["m4", "m5", "m6"]]);
    });
    fc.assert(property, { seed: 4, numRuns: 50 });
  });
});
