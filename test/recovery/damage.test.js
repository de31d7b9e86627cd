import { describe, expect, test } from "vitest";
import { NOTES, NOTES_FILES, open, SIGHTINGS, SIGHTINGS_FILES } from "../input/support.js";
import { readTree, safeshar, scratch } from "../support/cli.js";

const expand = (text) =>
  text.replace(/.+/g, (line) =>
    line.split("\t").reduce((done, cell) => `${done.padEnd((done.length | 7) + 1)}${cell}`),
  );
const sizeOnly = (text) => text.replace(/^echo .*md5sum.*\n/gm, "");

describe("--repair", () => {
  const INJURIES = [
    ["tabs turned to blanks", expand],
    ["blanks added", (text) => text.replace(/^(?:all|tally):.*/gm, "$&  ")],
    ["blanks stripped", (text) => text.replace("blank. \n", "blank.\n")],
    ["long lines wrapped", (text) => text.replace(/^(?=A line).{80}/m, "$&\n")],
    ["dot doubled", (text) => text.replace(/^\./gm, "..")],
    ["dot lost", (text) => text.replace(/^\./gm, "")],
    ["before 'From'", (text) => text.replace(/^(?=>*From )/gm, ">")],
    ["'From' and a leading dot doubled", (text) => text.replace(/^(?=>*From )/gm, ">").replace(/^\./gm, "..")],
  ];

  test.each(INJURIES)("undoes %s", async (injury, harm) => {
    const result = await open(harm(NOTES), { repair: true });
    expect(result.files).toEqual(NOTES_FILES);
    expect(result.members.map(({ check }) => check)).toEqual(["verified", "verified"]);
    expect(result.alarms).toEqual([]);
    expect(result.note("repaired").message).toContain(injury);
  });

  test("restores tabs that were expanded behind a prefix", async () => {
    const prefixed = NOTES.replace(/^cat > 'Makefile'/m, "sed 's/^X//' > 'Makefile'").replace(
      NOTES_FILES.Makefile,
      NOTES_FILES.Makefile.replace(/^(?=.|\n)/gm, "X"),
    );
    expect((await open(expand(prefixed), { repair: true })).files).toEqual(NOTES_FILES);
  });

  test.each([
    ["one blank on every line", (text) => text.replace(/\n/g, " \n"), NOTES, NOTES_FILES],
    [
      "padding to 80 columns",
      (text) => text.replace(/^.*(?=\n)/gm, (line) => line.padEnd(80)),
      SIGHTINGS,
      SIGHTINGS_FILES,
    ],
  ])("undoes %s, closing lines included", async (_, harm, archive, files) => {
    const harmed = [archive].flat().map(harm);
    const result = await open(harmed, { repair: true });
    expect(result.files).toEqual(files);
    expect(result.alarms).toEqual([]);
    const plain = await open(harmed);
    expect(plain.alarms).toContain("cut-off");
    expect(plain.note("repairable").message).toContain("blanks added");
  });

  test("is only suggested without the flag", async () => {
    const result = await open(expand(NOTES));
    expect(result.files.Makefile).toBe(expand(NOTES_FILES.Makefile));
    expect(result.alarms).toContain("check-failed");
    expect(result.note("repairable")).toMatchObject({
      member: "Makefile",
      message: expect.stringContaining("--repair"),
    });
  });

  test("says that a size alone is weak proof", async () => {
    const result = await open(sizeOnly(expand(NOTES)), { repair: true });
    expect(result.files).toEqual(NOTES_FILES);
    expect(result.alarms).toEqual(["repaired-by-size"]);
    expect(result.note("repaired-by-size").message).toContain("weak proof");
  });

  test.each([
    ["a member", expand],
    ["a whole script", (text) => text.replace(/\n/g, " \n")],
  ])("a repair of %s is verified by a checksum, and not by a size", async (_, harm) => {
    const makefileOf = async (text) =>
      (await open(harm(text), { repair: true })).members.find(({ name }) => name === "Makefile");
    expect(await makefileOf(sizeOnly(NOTES))).toMatchObject({ check: "unchecked", approximate: true });
    const { check, approximate } = await makefileOf(NOTES);
    expect([check, approximate]).toEqual(["verified", undefined]);
  });

  test("keeps no repair that the checksum refutes", async () => {
    const harmed = expand(NOTES).replace("no flags", "no frogs");
    const result = await open(harmed, { repair: true });
    expect(result.files.Makefile).toBe(expand(NOTES_FILES.Makefile).replace("no flags", "no frogs"));
    expect(result.alarms).toContain("check-failed");
  });
});

describe("a copy that lost its white space", () => {
  const flatten = (text) => `A byline\n${text.replace(/\s+/g, " ").trim()}`;
  const salvage = (text) => open(flatten(text), { salvage: true });

  test("gets exit 2, and a message that names the cause and the flag", () => {
    const out = scratch();
    const { status, stderr } = safeshar(["extract", "-C", out], { input: flatten(NOTES) });
    expect([status, readTree(out)]).toEqual([2, {}]);
    expect(stderr).toMatch(/white space.*--salvage/);
  });

  test("with --salvage has its lines restored by their prefix, and gets exit 1", () => {
    const out = scratch();
    expect(safeshar(["extract", "--salvage", "-C", out], { input: flatten(SIGHTINGS[1]) }).status).toBe(1);
    expect(readTree(out)).toEqual({ herons: "grey\npurple\n", week: "Wednesday: 1 otter\nThursday: rain\n" });
  });

  test("gives one line for a member with no prefix, and marks every member", async () => {
    const result = await salvage(NOTES);
    expect(result.files.Makefile).toBe("all: tally tally: tally.c cc -o tally tally.c # no flags\n");
    expect(result.members.map(({ approximate }) => approximate)).toEqual([true, true]);
  });

  test("follows folders and modes, and marks a member that is cut off", async () => {
    const first = "#!/bin/sh\nmkdir d\ncd 'd'\ncat << \\END > 'run'\ncd x\nEND\nchmod +x 'run'\ncd ..\n";
    const { members } = await salvage(`${first}echo 'b (9 characters)'\ncat > b << 'END'\nhalf`);
    expect(members.filter(({ type }) => type === "file")).toMatchObject([
      { name: "d/run", mode: 0o755 },
      { name: "b", check: "incomplete" },
    ]);
  });

  test("withholds a name that leads outside", async () => {
    const result = await salvage(NOTES.replace("cat > 'NOTES'", "cat > '../NOTES'"));
    expect(Object.keys(result.files)).toEqual(["Makefile"]);
    expect(result.alarms).toContain("outside-write");
  });

  test("of a VMS part is salvaged too, and its missing neighbours are named", async () => {
    const part = [
      "-+-+-+-+-+-+-+-+ START OF PART 2 -+-+-+-+-+-+-+-+",
      "$ create 'f'\nXone`09two\nXthree\n$ CALL UNPACK COUNT.TXT;1 0",
      "+-+-+-+-+-+-+-+-  END  OF PART 2 +-+-+-+-+-+-+-+-",
    ];
    const result = await salvage(part.join("\n"));
    expect(result.files).toEqual({ "COUNT.TXT": "one\ttwo\nthree\n" });
    expect(result.note("missing-part").message).toMatch(/^Parts 1 and 3 /);
  });
});
