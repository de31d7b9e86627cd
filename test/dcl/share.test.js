import { describe, expect, test } from "vitest";
import { Budget } from "../../src/core/limits.ts";
import { salvageDcl } from "../../src/dcl/salvage.ts";
import { checksum, share } from "./encoder.js";
import { asText, open } from "./support.js";

const GOOD = { name: "GOOD.TXT", records: ["good"] };
const member = (name, ...records) => ({ name, records });
const lineOf = (text, line) => text.split("\n").indexOf(line) + 1;

describe("checksums", () => {
  test("whole longwords are XORed and the other bytes added", async () => {
    const { members } = await open(share("share-7.2", [{ ...member("A.TXT", "ABCDEF", "wxyz"), sum: 1044003515 }]));
    expect(members[0].checks).toEqual([
      { kind: "vms-checksum", declared: "1044003515", actual: "1044003515", passed: true },
    ]);
  });

  test.each(["shar-5", "share-7.2"])("%s: a value above 2^31 verifies", async (family) => {
    expect((await open(share(family, [member("A.TXT", "abc\xff")]))).states).toEqual({ "A.TXT": "verified" });
  });

  test.each(["shar-4", "share-6", "share-8-runs"])(
    "%s: a mismatch fails that member, which is kept",
    async (family) => {
      const { states, codes } = await open(share(family, [{ ...member("BAD.TXT", "bad"), sum: 1 }, GOOD]));
      expect(states).toEqual({ "BAD.TXT": "failed", "GOOD.TXT": "verified" });
      expect(codes).toContain("check-failed");
    },
  );
});

describe("bad input", () => {
  test.each([
    ["share-7.2", "Qprefix", "neither X nor V"],
    ["share-7.2", "Xa`G0", "broken escape"],
    ["share-7.2", "Xa`2", "broken escape"],
    ["share-7.1", "Xa`300", "broken escape"],
    ["share-6", "Vmore", "promises more"],
    ["share-8-runs", "X&0Z41", "broken run length"],
    ["share-8-escaped-blanks", "Xa b", "raw blank"],
    ["share-8-references", "Xab\\0301", "before the start"],
    ["share-8-far-references", "Xab\\FF01", "before the start"],
    ["share-8-references", "Xab\\0106", "past the end"],
  ])("%s: %s costs one member, with its line", async (family, line, cause) => {
    const [text] = share(family, [{ name: "BAD.TXT", lines: ["Xfirst", line], sum: 0 }, GOOD]);
    const { states, findings } = await open(text);
    expect(states).toEqual({ "BAD.TXT": "failed", "GOOD.TXT": "verified" });
    expect(findings.find(({ code }) => code === "bad-encoding")).toMatchObject({
      line: lineOf(text, line),
      member: "BAD.TXT",
      message: expect.stringContaining(cause),
    });
  });

  test("run lengths count against the budget", async () => {
    const text = share("share-8-runs", [{ name: "BOMB.TXT", lines: Array(100).fill("X&FF41&FF41"), sum: 0 }]);
    await expect(open(text, { limits: { outputBytes: 150_000 } })).resolves.toBeDefined();
    await expect(open(text, { limits: { outputBytes: 90_000 } })).rejects.toThrow("--max-output-bytes");
  });

  test("a back-reference across records copies the record's end", async () => {
    const records = ["abc", "def", "abc", "def"];
    const lines = ["Xabc", "Xdef", "X\\0807"];
    const { files, states } = await open(share("share-8-far-references", [{ name: "A.TXT", records, lines }]));
    expect([files, states]).toEqual([{ "A.TXT": asText(records) }, { "A.TXT": "verified" }]);
  });

  test("a documented rule that the checksum does not confirm is reported", async () => {
    const lines = ["Xabcdefg-\\0806!"];
    const confirmed = await open(share("share-8-references", [{ ...member("A.TXT", "abcdefg-abcdef!"), lines }]));
    const unconfirmed = await open(share("share-8-references", [{ name: "A.TXT", lines, sum: 1 }]));
    expect([confirmed.codes, unconfirmed.codes]).toEqual([[], ["check-failed", "unconfirmed-rule"]]);
  });
});

describe("the unpacker", () => {
  test("an archive that lost its EXIT does not capture the labels of the next", async () => {
    const [first] = share("share-7.1", [member("A.TXT", "\ta")]);
    const [second] = share("share-7.2", [member("B.TXT", "\tb")]);
    expect((await open(first.replace(/\$ exit\n$/, "") + second)).files).toEqual({
      "A.TXT": "\ta\n",
      "B.TXT": "\tb\n",
    });
  });

  test("it decides the dialect, whatever the banner says", async () => {
    const [text] = share("share-7.1", [member("A.TXT", "\ttab")]);
    expect((await open(text.replace("7.1-001", "8.4"))).files).toEqual({ "A.TXT": "\ttab\n" });
  });

  test("one that is not recognised is believed only as far as the checksum goes", async () => {
    const [text] = share("share-7.2", [member("A.TXT", "\ttab"), { ...member("B.TXT", "b"), sum: 1 }]);
    const { states, codes } = await open(text.replaceAll("Unpacker", "Other"));
    expect([states, codes]).toEqual([{ "A.TXT": "verified" }, ["unknown-content"]]);
  });

  test("a test that refuses the fake host does not cost the members", async () => {
    const [text] = share("share-7.2", [GOOD]);
    const guarded = text.replace("$ goto start", '$ if f$getsyi("NODENAME") .nes. "HOME" then exit\n$ goto start');
    expect((await open(guarded)).states).toEqual({ "GOOD.TXT": "verified" });
  });

  test.each([
    'CREATE_PROCESS(text, "inert");',
    'READ_FILE("INERT.TXT");',
    'other := CREATE_BUFFER("other", "INERT.TXT");',
    'SET(OUTPUT_FILE, text, "INERT.TXT");',
    'o := GET_INFO(COMMAND_LINE, "output_file"); o := "INERT.TXT"; WRITE_FILE(text, o);',
    'WRITE_FILE(text, GET_INFO(COMMAND_LINE, "output_file") + "X");',
    'PROCEDURE swap(a) a := "INERT"; ENDPROCEDURE; o := GET_INFO(COMMAND_LINE, "output_file"); swap(o); WRITE_FILE(text, o);',
    'EVE_DCL("inert");',
  ])("%s is more than unpacking", async (line) => {
    const [text] = share("share-7.2", [GOOD], { tpu: `${line}\n` });
    const { findings } = await open(text);
    expect(findings).toMatchObject([{ code: "unpacker-effect", line: lineOf(text, line) }]);
  });

  test("a word in a string or a comment is no effect", async () => {
    expect((await open(share("share-7.2", [GOOD], { tpu: 'MESSAGE("SPAWN"); ! EXECUTE\n' }))).codes).toEqual([]);
  });
});

describe("names", () => {
  test("folders, empty types and versions", async () => {
    const members = [member("[.A.B]NAME.TYPE;3", "x"), member("<.A>README.;1", "y"), member("$A-B.C_D;12", "z")];
    const { files } = await open(share("share-7.2", members));
    expect(Object.keys(files)).toEqual(["A/B/NAME.TYPE", "A/README", "$A-B.C_D"]);
  });

  test("the highest version gets the plain name, and the others are kept", async () => {
    const { files, findings } = await open(share("share-7.2", [member("A.C;7", "new"), member("A.C;2", "old")]));
    expect(files).toEqual({ "A.C": "new\n", "A.C;2": "old\n" });
    expect(findings).toMatchObject([{ code: "older-version" }]);
  });

  test("a file may have the name of a folder", async () => {
    const { files } = await open(share("share-7.2", [member("DOC.;1", "file"), member("[.DOC]A.TXT;1", "inner")]));
    expect(files).toEqual({ "DOC;1": "file\n", "DOC/A.TXT": "inner\n" });
  });

  test.each([
    "DUA0:A.TXT",
    "SYS$SCRATCH:A.TXT",
    "NODE::A.TXT",
    "[ROOT]A.TXT",
    "[tmp]A.TXT",
    "[-]A.TXT",
    "[.A.--.B]A.TXT",
    "[...]A.TXT",
    "*.TXT",
  ])("%s is withheld as a danger", async (name) => {
    const { files, members, findings } = await open(share("share-7.2", [member(name, "x"), GOOD]));
    expect(files).toEqual({ "GOOD.TXT": "good\n" });
    expect(members.filter(({ withheld }) => withheld)).toHaveLength(1);
    expect(findings.some(({ severity }) => severity === "danger")).toBe(true);
  });
});

describe("missing parts", () => {
  const members = ["ONE", "TWO", "THREE"].map((name) =>
    member(`${name}.TXT`, `${name}\t1`, `${name}\t2`, `${name}\t3`),
  );
  const split = (family, pattern) => share(family, members, { splitBefore: (line) => pattern.test(line) });
  const missing = ({ findings }) => findings.filter(({ code }) => code === "missing-part");

  test.each([
    ["share-6", "UNNAMED_1.TXT", "THREE.TXT"],
    ["share-7.1", "ONE.TXT", "UNNAMED_1.TXT"],
    ["share-7.2", "ONE.TXT", "UNNAMED_1.TXT"],
    ["share-8-runs", "ONE.TXT", "UNNAMED_1.TXT"],
  ])("%s: a lone middle part gives its whole member and two cut ones", async (family, first, last) => {
    const result = await open(split(family, /^X(ONE|THREE).*2$/)[1]);
    expect(result.states).toEqual({ "TWO.TXT": "verified", [first]: "incomplete", [last]: "incomplete" });
    expect(result.files).toMatchObject({ [first]: "ONE\t2\nONE\t3\n", [last]: "THREE\t1\n" });
    expect(missing(result)).toHaveLength(1);
  });

  test.each(["share-6", "share-7.2"])(
    "%s: the header's list names the members on both sides of a gap",
    async (family) => {
      const result = await open(split(family, /^X(ONE|TWO).*2$/).toSpliced(1, 1));
      expect(result.states).toEqual({ "ONE.TXT": "incomplete", "TWO.TXT": "incomplete", "THREE.TXT": "verified" });
      expect(missing(result)).toMatchObject([{ message: expect.stringMatching(/Part 2\b/) }]);
    },
  );

  test("the two ends of a member make one incomplete file", async () => {
    const { files, states } = await open(split("share-7.2", /^XTWO.*[23]$/).toSpliced(1, 1));
    expect([files["TWO.TXT"], states["TWO.TXT"]]).toEqual(["TWO\t1\nTWO\t3\n", "incomplete"]);
  });

  test("a text that breaks off keeps the cut member and names those that never came", async () => {
    const [text] = share("share-7.2", members);
    const { states, codes } = await open(text.slice(0, text.indexOf("XTWO`093")));
    expect(states).toEqual({ "ONE.TXT": "verified", "TWO.TXT": "incomplete" });
    expect(codes).toEqual(["cut-off", "listed-member-missing"]);
  });
});

describe("salvage", () => {
  const long = "The quick brown fox jumps over the lazy dog, and then it runs around the barn again.";
  const members = [member("A.TXT", "one\ttwo", "", "a VALUE of Victoria", long), member("[-]B.TXT", "b1", "b2")];
  const salvage = (text) =>
    salvageDcl(Buffer.from(text.replace(/\s+/g, " "), "latin1"), new Budget(text.length)).map((found) => ({
      ...found,
      content: found.content.toString("latin1"),
    }));

  test.each(["shar-5", "share-6", "share-7.2", "share-8-escaped-blanks"])("%s: names and lines return", (family) => {
    const [first, second] = salvage(share(family, members)[0]);
    expect(first).toMatchObject({ path: "A.TXT", complete: true });
    expect(checksum(first.content.split("\n"))).toBe(checksum(members[0].records));
    expect(second).toEqual({ path: "B.TXT", content: "b1\nb2\n", complete: true });
  });

  test("a lone part gives its cut members", () => {
    const parts = share("share-7.2", members, { splitBefore: (line) => /^X(The|b2)/.test(line) });
    expect(salvage(parts[1])).toEqual([
      { path: "A.TXT", content: `${long}\n`, complete: false },
      { path: "UNNAMED_2.TXT", content: "b1\n", complete: false },
    ]);
  });

  test("plain DCL gives each member as one line", () => {
    expect(salvage('$ create a.c\n$ DECK/DOLLARS="$ END"\n$ x\ny\n$ END\n$ create b.c\nz\n$ exit\n')).toEqual([
      { path: "a.c", content: "$ x y\n", complete: true },
      { path: "b.c", content: "z\n", complete: true },
    ]);
  });
});
