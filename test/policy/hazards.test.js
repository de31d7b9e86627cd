import { linkSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { commit, plan } from "../../src/index.ts";
import { makePlan, NOWHERE } from "../../src/policy/plan.ts";
import { readTree, scratch } from "../support/cli.js";
import { file, folder, inspection, link, outcomes, utf8, writeTree } from "../support/members.js";

/** Extracts into `out`, and gives the whole folder around it, so that an escape would show. */
async function extract(members, options = {}, before = {}) {
  const root = writeTree(scratch(), { "out/": "", ...before });
  const planned = await plan(inspection(...members), { destination: join(root, "out"), ...options });
  await commit(planned);
  return { planned, root, tree: readTree(root) };
}

describe("paths", () => {
  test.each([
    ["climbing", "../x"],
    ["climbing from within", "a/../../x"],
    ["a sibling with the destination's prefix", "../out-evil/x"],
    ["absolute", "/x"],
    ["stacked roots", "////x"],
    ["drive-relative", "c:../x"],
    ["a drive", "C:\\x"],
    ["a raw drive", "\\\\.\\C:\\x"],
    ["backslash as a separator", "a\\..\\..\\x"],
    ["NUL", "good\0/x"],
    ["a character that is no byte, and would be cut to a dot", "\u012e\u012e/x"],
    ["empty", ""],
    ["a dot", "."],
    ["an empty component", "a//x"],
    ["an over-long component", "x".repeat(256)],
    ["a path too long to check", `${"a/".repeat(2100)}x`],
  ])("%s is withheld, and the honest member is written", async (_, path) => {
    const { planned, tree } = await extract([file(path), file("ok")]);
    expect(outcomes(planned)).toEqual(["withhold unsafe-name", "write new"]);
    expect(planned.ok).toBe(false);
    expect(tree).toEqual({ "out/": "", "out/ok": "text\n" });
  });

  test("stripping does not launder a name", async () => {
    const { planned } = await extract([file("../x"), file("/etc/x"), file("a/.git/config")], { stripComponents: 1 });
    expect(outcomes(planned)).toEqual(["withhold unsafe-name", "withhold unsafe-name", "withhold protected-path"]);
  });

  test("a name that the caller's approval gives is checked too", async () => {
    const { planned, tree } = await extract([file("a")], { approve: () => ({ rename: "../a" }) });
    expect(outcomes(planned)).toEqual(["withhold unsafe-name"]);
    expect(tree).toEqual({ "out/": "" });
  });

  test("a path that cannot be checked on disk is refused, not written", async () => {
    const deep = Array(16).fill("d".repeat(254)).join("/");
    const destination = join(scratch(), "out");
    await expect(commit(await plan(inspection(file(`${deep}/x`)), { destination }))).rejects.toThrow("name too long");
    expect(readTree(join(destination, ".."))).toEqual({});
  });

  const WINDOWS_NAMES = ["NUL", "aux.c", "d/com1.txt", "name:stream", "c:x", "dot.", "blank ", "a\\b"];

  test("names that only Windows misreads are honest elsewhere", async () => {
    const { planned } = await extract(WINDOWS_NAMES.map((name) => file(name)));
    expect(new Set(outcomes(planned))).toEqual(new Set(["write new"]));
    expect(planned.findings).toEqual([]);
  });

  test("Windows devices, streams and trailing dots are withheld where its rules apply", async () => {
    const members = [...WINDOWS_NAMES, "auxiliary.c"].map((name) => file(name));
    const planned = await makePlan(inspection(...members), { ...NOWHERE, hasWindowsNames: () => true }, {});
    expect(outcomes(planned)).toEqual([...WINDOWS_NAMES.map(() => "withhold unusable-name"), "write new"]);
  });

  describe.each([
    ["Makefile", "makefile"],
    ["caf\u00e9", "cafe\u0301"],
    ["\ufb01le", "FILE"],
    ["Src/a", "src/b"],
  ])("the twins %s and %s", (one, other) => {
    const twins = inspection(file(utf8(one), "1"), file(utf8(other), "2"));

    test("are both written, with a note, where the file system tells them apart", async () => {
      const planned = await makePlan(twins, NOWHERE, {});
      expect(outcomes(planned)).toEqual(["write new", "write new"]);
      expect(planned).toMatchObject({ ok: true, findings: [{ code: "name-twins", severity: "info" }] });
    });

    test("collide before anything is written where it does not", async () => {
      const planned = await makePlan(twins, { ...NOWHERE, foldsNames: () => true }, {});
      expect(outcomes(planned)).toEqual(["write new", "withhold name-collision"]);
    });
  });

  test("the bytes that were checked are the bytes that are written", async () => {
    const { tree } = await extract([file("caf\xe9", "latin"), file(utf8("café"), "utf-8")]);
    expect(tree).toEqual({ "out/": "", "out/caf\xe9": "latin", [utf8("out/café")]: "utf-8" });
  });
});

describe("links", () => {
  const allow = { allowSymlinks: true };

  test("none is made unless asked for", async () => {
    const { planned, tree } = await extract([file("a"), link("b", "a")]);
    expect(outcomes(planned)).toEqual(["write new", "withhold link-withheld"]);
    expect(tree).not.toHaveProperty(["out/b"]);
  });

  test("those that stay inside are made on request", async () => {
    const { planned, tree } = await extract([file("v/1/a"), link("v/now", "1"), link("bin/a", "../v/now/a")], allow);
    expect(planned.ok).toBe(true);
    expect(tree).toMatchObject({ "out/v/now": "-> 1", "out/bin/a": "-> ../v/now/a" });
  });

  test.each(["/etc", "..", "../x", "a/../..", "here/..", "c:../x", "..\\x", ".git/hooks", "", "self", "planted/x"])(
    "a link to '%s' is withheld",
    async (target) => {
      const { planned } = await extract([link("here", "."), link("self", target)], allow, { "out/planted": "-> .." });
      expect(outcomes(planned)).toEqual(["write new", "withhold link-withheld"]);
    },
  );

  test("nothing is written through a link of the same archive", async () => {
    const { planned } = await extract([folder("d"), link("l", "d"), file("l/x")], allow);
    expect(outcomes(planned)).toEqual(["write new", "write new", "withhold name-collision"]);
  });

  test.each([{}, { existing: "overwrite" }, { backup: "existing" }])(
    "nothing is written through a link that was planted earlier, with %o",
    async (options) => {
      const before = { "victim/x": "mine", "out/d": "-> ../victim" };
      const { planned, tree } = await extract([folder("d"), file("d/x"), file("d/new")], options, before);
      expect(new Set(outcomes(planned))).toEqual(new Set(["withhold path-blocked"]));
      expect(tree).toEqual({ "out/": "", "victim/": "", ...before });
    },
  );

  test("overwriting replaces a link itself, and sets no mode or time through it", async () => {
    const members = [file("live", "new", { mode: 0o755, mtime: 1000 }), file("dangling", "new")];
    const before = { victim: "mine", "out/live": "-> ../victim", "out/dangling": "-> ../made" };
    const { tree, root } = await extract(members, { existing: "overwrite" }, before);
    expect(tree).toEqual({ "out/": "", "out/live": "new", "out/dangling": "new", victim: "mine" });
    expect(statSync(join(root, "victim")).mode & 0o111).toBe(0);
    expect(statSync(join(root, "victim")).mtimeMs).toBeGreaterThan(1e9);
  });

  test("overwriting leaves the other name of a hard link alone", async () => {
    const root = writeTree(scratch(), { victim: "mine", "out/": "" });
    linkSync(join(root, "victim"), join(root, "out/a"));
    await commit(await plan(inspection(file("a", "new")), { destination: join(root, "out"), existing: "overwrite" }));
    expect(readTree(root)).toEqual({ "out/": "", "out/a": "new", victim: "mine" });
  });
});

describe("modes and special files", () => {
  test.each([
    [0o6777, 0o755],
    [0o1666, 0o644],
    [0o444, 0o444],
    [0o000, 0o400],
  ])("a file's mode %d becomes %d", async (mode, expected) => {
    expect((await plan(inspection(file("a", "", { mode })))).entries[0].mode).toBe(expected);
  });

  test("a folder stays usable by its owner", async () => {
    const { root, tree } = await extract([folder("d", { mode: 0o2000 }), file("d/a")]);
    expect(statSync(join(root, "out/d")).mode & 0o7777).toBe(0o700);
    expect(tree["out/d/a"]).toBe("text\n");
  });

  test("devices and named pipes are never made", async () => {
    const { planned, tree } = await extract([file("pipe", "", { type: "special" })]);
    expect(outcomes(planned)).toEqual(["withhold special-file"]);
    expect(tree).toEqual({ "out/": "" });
  });

  test.each([-1, Number.NaN, 1e30])("the nonsense time %d is not restored", async (mtime) => {
    const { root } = await extract([file("a", "", { mtime })]);
    expect(Math.abs(statSync(join(root, "out/a")).mtimeMs - statSync(root).mtimeMs)).toBeLessThan(3_600_000);
  });
});

describe("harm from inside the destination", () => {
  test.each([
    ".git/hooks/pre-commit",
    "sub/.git",
    ".GIT/config",
    "git~1/config",
    ".git./config",
    ".git /config",
    ".git::$INDEX_ALLOCATION/config",
    ".git\\config",
    ".g\u200cit/config",
    ".ssh/authorized_keys",
    ".\u017fsh/config",
    ".safeshar-state",
  ])("%s is withheld", async (name) => {
    const { planned, tree } = await extract([file(utf8(name))]);
    expect(outcomes(planned)).toEqual(["withhold protected-path"]);
    expect(tree).toEqual({ "out/": "" });
  });

  test("names that only resemble those are written", async () => {
    const { planned } = await extract([".gitignore", ".github/x", "git/x", "ssh.c"].map((name) => file(name)));
    expect(planned.ok).toBe(true);
  });

  test.each([
    ["me", ".profile", "withhold"],
    ["me", ".BashRC", "withhold"],
    ["me", ".config/autostart/x.desktop", "withhold"],
    ["alias", ".zshrc", "withhold"],
    ["me/.config", "autostart/x.desktop", "withhold"],
    [".", "me/.cshrc", "withhold"],
    ["me", "examples/.profile", "write"],
    ["me/src", ".profile", "write"],
  ])("with the home folder 'me', into %s, %s gets: %s", async (destination, name, action) => {
    const root = writeTree(scratch(), { "me/": "", alias: "-> me" });
    vi.stubEnv("HOME", join(root, "me"));
    onTestFinished(() => vi.unstubAllEnvs());
    const { entries } = await plan(inspection(file(name)), { destination: join(root, destination) });
    expect(entries[0].action).toBe(action);
  });
});

test("no mix of names, links and options has an effect outside the destination", async () => {
  const name = fc.constantFrom("a", "b", "A", "..", ".", "", "planted", "mine", ".git");
  const path = fc.array(name, { minLength: 1, maxLength: 3 }).map((names) => names.join("/"));
  const member = fc.oneof(
    path.map((text) => file(text)),
    path.map((text) => folder(text)),
    fc.tuple(path, path).map(([text, target]) => link(text, target)),
  );
  const options = fc.record({
    existing: fc.constantFrom("keep", "overwrite"),
    backup: fc.constantFrom(undefined, "simple"),
    stripComponents: fc.nat(1),
    allowSymlinks: fc.constant(true),
  });
  const property = fc.asyncProperty(fc.array(member, { maxLength: 12 }), options, async (members, chosen) => {
    const before = { "victim/a": "mine", "out/planted": "-> ../victim", "out/mine": "mine" };
    const { tree } = await extract(members, chosen, before);
    expect(Object.entries(tree).filter(([key]) => !key.startsWith("out/"))).toEqual([
      ["victim/", ""],
      ["victim/a", "mine"],
    ]);
  });
  await fc.assert(property, { seed: 6, numRuns: 300 });
});
