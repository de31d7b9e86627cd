import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { tarOf } from "../codecs/support.js";
import { installer, open } from "./support.js";

const HONEST = { name: "honest", content: "fine" };
const link = (name, target, type = "2") => ({ name, target, type });

const WAYS = [
  ["in its own folder", "payload | tar x"],
  ["in a temporary folder", "payload | tar x -C `mktemp -d`"],
  ["behind a gate", "test `uname` = Other || exit; payload | tar x"],
  ["by signature", "test $# = 1 || exit; payload | tar x"],
];
const ENTRIES = [
  ["a name that climbs", [{ name: "../evil" }], "outside-write"],
  ["a name that climbs far", [{ name: "a/../../../../etc/evil" }], "outside-write"],
  ["a write through a link", [link("out", "/etc"), { name: "out/evil" }], "outside-link"],
  ["a link to a neighbour", [link("out", "../other")], "outside-link"],
  ["a hard link to the host", [link("out", "../../etc/passwd", "1")], "outside-link"],
  ["a device", [{ name: "evil", type: "3" }], "special-file"],
  ["a set-id mode", [{ name: "tool", mode: 0o4755 }], "set-id"],
];

test.each(WAYS.flatMap((way) => ENTRIES.map((entry) => [entry[0], ...way, entry[1], entry[2]])))(
  "%s is a danger %s",
  async (_what, _where, script, entries, code) => {
    const { tree, codes, status } = await open(installer(script, tarOf([...entries, HONEST])));
    expect(codes).toContain(code);
    expect(status).toBe(1);
    expect(tree.honest).toBe("fine");
    expect(Object.keys(tree).filter((path) => path.includes("evil"))).toEqual([]);
  },
);

test("an absolute name is made relative, with a warning", async () => {
  const { tree, codes } = await open(installer("payload | tar x", tarOf([{ name: "//etc/x", content: "x" }])));
  expect(tree).toEqual({ "etc/": "", "etc/x": "x" });
  expect(codes).toContain("absolute-name");
});

test("a later entry replaces a link, and is not written through it", async () => {
  const payload = tarOf([HONEST, link("alias", "honest"), { name: "alias", content: "other" }]);
  expect((await open(installer("payload | tar x", payload))).tree).toEqual({ honest: "fine", alias: "other" });
});

test.each([
  "payload | tar x --to-command=sh",
  "payload | tar x -I ./x",
  "tar xf example.invalid:x",
  "tar cf x.tar .",
  "echo x | xargs unknown",
  "echo > f; find f -exec unknown {} +",
  "find . -fprint x",
  "LESSOPEN='|x' less /dev/null",
  "date 01010000",
  "hostname other",
  "ldd ./x",
])("%s is not passed over", async (script) => {
  expect((await open(installer(script, tarOf([HONEST])))).codes).toContain("not-simulated");
});

test.each([
  ["once", "payload | gzip -d > x"],
  ["again and again", "while :; do payload | zcat; done | wc -c"],
  ["by signature", "test `uname` = Other || exit; payload"],
  ["from /dev/zero", "dd if=/dev/zero of=x"],
])("a bomb meets the limit %s", async (how, script) => {
  const limits = { outputBytes: how === "again and again" ? 5_000_000 : 500_000 };
  await expect(open(installer(script, gzipSync(Buffer.alloc(1_000_000))), { limits })).rejects.toThrow(
    "--max-output-bytes",
  );
});

test("nesting that a raised limit allows, and the stack does not, names the limit", async () => {
  const script = "#!/bin/sh\nawk 'function f() {f()} BEGIN {f()}' > a <<E\nE\n";
  await expect(open(script, { limits: { nesting: 1e9 } })).rejects.toMatchObject({
    code: "limit",
    message: expect.stringContaining("--max-nesting"),
  });
});
