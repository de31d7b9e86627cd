import { describe, expect, test } from "vitest";
import { inspect, plan } from "../../src/index.ts";
import { writeAr } from "./ar.js";
import { installerOf } from "./compare.js";
import { writeCpio } from "./cpio.js";
import { MAGICS, octal, tarRecord, writeTar } from "./tar.js";
import { unicodePath, writeZip } from "./zip.js";

const tar = (...records) => ({ use: "tar xf", archive: writeTar(records) });
const zip = (...entries) => ({ use: "unzip -qo", archive: writeZip({ entries }) });
const cpio = (...records) => ({
  use: "cpio -idu <",
  archive: writeCpio([...records, { name: "TRAILER!!!", form: records[0].form }]),
});
const ar = (...records) => ({ use: "ar x", archive: writeAr(records) });
const file = (name, data = "1", more = {}) => ({ name, data, ...more });
const pax = (flag, ...pairs) => ({ name: "pax", flag, pairs });

async function open(one) {
  const inspection = await inspect([{ name: "installer", bytes: installerOf(one) }]);
  const { ok, entries } = await plan(inspection, { allowSymlinks: true });
  const shown = ({ name, type, content, target }) =>
    type === "file" ? `${name}=${content}` : `${name}${target ? `>${target}` : "/"}`;
  const codes = inspection.findings.filter(({ severity }) => severity !== "info").map(({ code }) => code);
  return {
    ...inspection,
    ok,
    codes,
    shown: entries
      .map(({ member }) => shown(member))
      .sort()
      .join(" "),
  };
}

describe("an archive that programs read differently", () => {
  const inner = tarRecord(file("a", "2"));
  const shared = { inode: 7, links: 2, form: "odc" };

  test.each([
    ["a file named as a folder", tar(file("a"), file("d/", inner)), "a=2 d/", tar(file("a"), file("d/", ""))],
    [
      "a NUL before a size",
      tar(file("a", "1", { size: "\x001" })),
      "a=1",
      tar(file("a", "1", { size: "          1 " })),
    ],
    [
      "a link with a size",
      tar(file("l", inner, { flag: "2", target: "a" })),
      "a=2 l>a",
      tar(file("d/", "", { flag: "5", size: octal(512, 12) }), file("a")),
    ],
    [
      "a long name before a pax name",
      tar(file("long", "c\0", { flag: "L" }), pax("x", "path=b"), file("a")),
      "b=1",
      tar(pax("g", "path=d"), pax("x", "path=b"), file("long", "c\0", { flag: "L" }), file("a")),
    ],
    [
      "two slashes where it is stripped",
      { ...tar(file("d//a")), use: "tar --strip-components=1 -xf" },
      "a=1",
      { ...tar(file("d/e//a")), use: "tar --strip-components=1 -xf" },
    ],
    ["a global name", tar(pax("g", "path=b"), file("a")), "b=1", tar(pax("g", "comment=b"), file("a"))],
    [
      "blanks in a pax record",
      tar({ name: "pax", flag: "x", data: "11  path=b\n" }, file("a")),
      "b=1",
      tar(pax("x", "path=b"), file("a")),
    ],
    [
      "a file below a link",
      tar(file("d/", ""), { name: "l", flag: "2", target: "d" }, file("l/a")),
      "d/ d/a=1 l>d",
      tar(file("a"), { name: "h", flag: "1", target: "a", size: octal(1, 12), magic: MAGICS.gnu }),
    ],
    ["a version in a name", zip(file("a"), file("a;1", "2")), "a=2", zip(file("a"), file("a;b"))],
    ["a control character", zip(file("a"), file("\x01a", "2")), "a=2", zip(file("a"), file("a", "2"))],
    ["two headers", zip(file("a", "1", { local: { size: 0 } })), "a=1", zip(file("a", "1", { flags: 8 }))],
    [
      "a Unicode path in ASCII",
      zip(file("a", "1", { extra: unicodePath("a", "b") })),
      "b=1",
      zip(file("_", "1", { extra: unicodePath("_", "\xc3\xa9") })),
    ],
    ["a later version", zip(file("a", "1", { needs: 63 })), "a=1", zip(file("a", "1", { needs: 45 }))],
    [
      "two files with one inode",
      cpio(file("a", "1", shared), file("b", "2", shared)),
      "a=1 b=2",
      cpio(file("a", "1", shared), file("b", "1", shared)),
    ],
    ["a path in ar", ar(file("#1/3", "d/a1")), "d/ d/a=1", ar(file("#1/3", "d.a1"))],
  ])("by %s is reported and not followed, and its twin is clean", async (_, archive, members, twin) => {
    const { ok, codes, shown, notFollowed, grade } = await open(archive);
    expect({ ok, shown, grade }).toEqual({ ok: false, shown: members, grade: "user" });
    expect(codes).toContain("ambiguous-archive");
    expect(notFollowed).toContainEqual(expect.objectContaining({ subject: "an archive", line: 2 }));
    expect(await open(twin)).toMatchObject({ ok: true, codes: [], grade: "contained" });
  });

  test("is reported where it is only printed", async () => {
    const { codes } = await open({ ...tar(file("a"), file("d/", inner)), use: "> out tar xOf" });
    expect(codes).toContain("ambiguous-archive");
  });
});

test.each([
  ["tar xkf", tar],
  ["unzip -qn", zip],
  ["cpio -im <", cpio],
])("%s keeps the first of two entries of one name", async (use, make) => {
  expect((await open({ ...make(file("a"), file("a", "2")), use })).shown).toBe("a=1");
});

test.each([2, 3, 5, 16, 30])("a zip from system %i has links", async (system) => {
  expect((await open(zip(file("l", "a", { system, mode: 0o120777 })))).shown).toBe("l>a");
});

test("ar takes a bad header for damage, and a line end for padding", async () => {
  const damaged = await open(ar(file("a"), file("b", "2", { mark: "xx" })));
  expect(damaged).toMatchObject({ ok: false, codes: ["bad-encoding"], notFollowed: [{ reason: "which is damaged" }] });
  expect(await open({ use: "ar x", archive: `${ar(file("a")).archive}\n` })).toMatchObject({ ok: true, shown: "a=1" });
});

describe("gunzip reads a zip", () => {
  const gunzip = (...entries) => open({ ...zip(...entries), use: "gunzip > out <" });

  test.each([{ method: 0 }, { method: 8 }, { method: 8, flags: 8 }])("of one entry (%j)", async (fields) => {
    expect(await gunzip(file("a", "text", fields))).toMatchObject({ ok: true, shown: "out=text" });
  });

  test("and checks it", async () => {
    expect((await gunzip(file("a", "text", { crc: 1 }))).codes).toContain("bad-encoding");
  });

  test("and saves the entries after the first", async () => {
    const { members } = await gunzip(file("a", "text"), file("b"));
    expect(members.map(({ name }) => name)).toEqual(["out", "leftover.zip"]);
  });
});
