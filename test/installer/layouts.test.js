import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { inspect, plan } from "../../src/index.js";
import { noise, tarOf, through } from "../codecs/support.js";
import { writeZip } from "../containers/zip.js";
import { safeshar, scratch } from "../support/cli.js";
import { writeTree } from "../support/members.js";
import { hasPeer } from "../support/peers.js";
import { installer, open } from "./support.js";

const zipOf = (name) => Buffer.from(writeZip({ entries: [{ name, data: "text\n" }] }), "latin1");
const tgzOf = (...entries) => gzipSync(tarOf(entries));
const RUNTIME = tgzOf({ name: "jre/bin/java", content: "\x7fELF\0", mode: 0o755 });
const ZIP = zipOf("app/README");
const filesOf = ({ tree }) =>
  Object.keys(tree)
    .filter((path) => !path.endsWith("/"))
    .sort();
const bytesOf = (pieces) => Buffer.concat(pieces.map((piece) => Buffer.from(piece, "latin1")));

describe("a piece that the script cuts out keeps its name", () => {
  const layout = (vm, piece, end = `exec ${vm}/jre/bin/java`) =>
    installer(
      `mkdir -p ${vm} \`dirname ${piece}\`; payload | head -c ${RUNTIME.length} > /tmp/vm.tgz; tar xzf /tmp/vm.tgz -C ${vm}
      tail -c ${ZIP.length} "$0" > ${piece}; cp ${vm}/jre/bin/java /tmp/copy; ${end}`,
      Buffer.concat([RUNTIME, ZIP]),
    );

  test.each([
    ["/tmp/s/vm", "/tmp/s/data/app.zip", ["data/app.zip", "vm/jre/bin/java"]],
    ["/tmp/s/vm", "/tmp/s/app.zip", ["app.zip", "vm/jre/bin/java"]],
    ["/opt/s/vm", "/opt/s/data/app.zip", ["data/app.zip", "vm/jre/bin/java"]],
    ["/tmp/s/vm", "/var/tmp/other/app.zip", ["app.zip", "jre/bin/java"]],
    [".", "/tmp/app.zip", ["app.zip", "jre/bin/java"]],
    ["/tmp/s/vm", "/tmp/$$", ["jre/bin/java", "leftover.zip"]],
  ])("with the runtime in %s and the piece at %s", async (vm, piece, files) => {
    expect(filesOf(await open(layout(vm, piece)))).toEqual(files);
  });

  test("even if the script removes it all", async () => {
    const opened = await open(layout("/tmp/s/vm", "/tmp/s/data/app.zip", "rm -rf /tmp/s /tmp/copy /tmp/vm.tgz"));
    expect([opened.status, filesOf(opened)]).toEqual([0, ["data/app.zip", "vm/jre/bin/java"]]);
  });

  test("even if it is empty", async () => {
    expect((await open(installer("payload | gunzip > out", gzipSync("")))).tree).toEqual({ out: "" });
  });
});

describe("a leftover is cut where an archive begins", () => {
  const withMiddle = (...middle) => [`#!/bin/sh\ntail -c ${RUNTIME.length} "$0" | tar xz\nexit\n`, ...middle, RUNTIME];
  const INDEX = "\0\0\0\x050.dat\0\0";

  test.each([
    [
      [INDEX, ZIP],
      ["leftover.bin", "leftover.zip", "leftover.zip.d/app/README"],
    ],
    [
      [INDEX, tgzOf({ name: "a" })],
      ["leftover.bin", "leftover.gz", "leftover.gz.d/a"],
    ],
    [
      [ZIP, zipOf("b")],
      ["leftover-2.zip", "leftover-2.zip.d/b", "leftover.zip", "leftover.zip.d/app/README"],
    ],
    [[INDEX, "PK\x03\x04\x1f\x8b\x08", noise(99)], ["leftover.bin"]],
  ])("and --nested opens it (%#)", async (middle, files) => {
    const opened = await open(withMiddle(...middle), { nested: true });
    expect([opened.status, filesOf(opened)]).toEqual([0, ["jre/bin/java", ...files]]);
    const saved = opened.members.filter(({ name, type }) => type === "file" && /^leftover[^/]*$/.test(name));
    expect(Buffer.concat(saved.map(({ content }) => content))).toEqual(bytesOf(middle));
  });
});

describe("a zip", () => {
  const BATCH =
    '@ 2>/dev/null # 2>nul & echo off & goto WIN\r\nexec java -jar "$0"\nexit\n:WIN\r\njava -jar "%~f0" %*\r\n';

  test.each(["#!/usr/bin/env python3\n", "#!/opt/py/bin/python3.12 -sE\r\n", BATCH])(
    "behind %j is opened",
    async (header) => {
      const opened = await open([header, ZIP]);
      expect([opened.status, opened.tree["app/README"]]).toEqual([0, "text\n"]);
      expect(opened.findings.some(({ severity }) => severity === "danger")).toBe(true);
    },
  );

  test("of Python is not followed", async () => {
    const { notFollowed, grade } = await inspect([{ name: "a", bytes: bytesOf(["#!/usr/bin/python\n", ZIP]) }], {
      scripts: true,
    });
    expect({ notFollowed, grade }).toMatchObject({ notFollowed: [{ subject: "__main__.py" }], grade: "user" });
  });

  test.each(["MZ\0\0", "#!/usr/bin/ruby\n"])("behind %j is named in the refusal", async (header) => {
    await expect(open([header, ZIP])).rejects.toThrow("ends in a zip file");
    await expect(open([header, "\0no zip"])).rejects.toThrow("it is binary data");
  });
});

test("an SDK that asks before it unpacks into /opt gives status 0", async () => {
  const script = 'read a; [ "$a" = y ] || exit 1; mkdir -p /opt/x; payload | tar xz -C /opt/x';
  const opened = await open(installer(script, RUNTIME));
  expect([opened.status, opened.members.map(({ name }) => name)]).toEqual([0, ["jre", "jre/bin", "jre/bin/java"]]);
});

describe.each(["payload | tar xz", "mkdir /tmp/d; payload | tar xz -C /tmp/d"])("after %s", (script) => {
  const odd = [
    { name: "abs", type: "2", target: "/usr/lib/x.so" },
    { name: "suid", mode: 0o4755 },
  ];
  const bytes = bytesOf(installer(script, tgzOf({ name: "a", content: "1" }, ...odd)));
  const isOk = async (options) => (await plan(await inspect([{ name: "a.run", bytes }]), options)).ok;

  test("an excluded member does not fail the run, and any other does", async () => {
    expect(await isOk({ exclude: ["abs", "suid"] })).toBe(true);
    expect([await isOk({ exclude: ["abs"] }), await isOk({ exclude: ["suid"] })]).toEqual([false, false]);
  });

  test("an absolute link is kept only for a tar file", async () => {
    const options = { exclude: ["suid"], allowSymlinks: true, absoluteLinks: true };
    expect(await isOk(options)).toBe(true);
    expect([
      await isOk({ ...options, destination: scratch() }),
      await isOk({ ...options, allowSymlinks: false }),
    ]).toEqual([false, false]);
  });
});

test.runIf(hasPeer("tar"))("--to-tar with --allow-symlinks writes an absolute link", () => {
  const input = bytesOf(installer("payload | tar xz", tgzOf({ name: "abs", type: "2", target: "/usr/lib/x.so" })));
  const cwd = writeTree(scratch(), { "a.run": input.toString("latin1") });
  expect(safeshar(["extract", "--to-tar", "a.tar", "--allow-symlinks", "a.run"], { cwd }).status).toBe(0);
  expect(`${through("tar tvf a.tar", "", { cwd })}`).toContain("abs -> /usr/lib/x.so");
});

test("--quiet, cat and diff print an installer's dangers only if it needs attention", () => {
  const script = "payload | tar xz; ./jre/bin/java";
  const texts = [script, `echo > /etc/x; ${script}`].map((one) => bytesOf(installer(one, RUNTIME)).toString("latin1"));
  const cwd = writeTree(scratch(), { "a.run": texts[0], "b.run": texts[1] });
  for (const words of ["extract --quiet -C out", "cat --member jre/bin/java", "diff -C out"]) {
    expect(safeshar([...words.split(" "), "a.run"], { cwd })).toMatchObject({ status: 0, stderr: "" });
  }
  expect(safeshar(["extract", "--quiet", "-C", "out", "b.run"], { cwd })).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("/etc/x"),
  });
});

describe("installers that are given together", () => {
  const gated = (name) =>
    installer(
      'read a; [ "$a" = y ] || exit; mkdir /tmp/d; cd /tmp/d; payload | tar xz; ./x',
      tgzOf({ name, content: name }),
    );
  const asText = (name) => [
    `#!/bin/sh\nmkdir /tmp/d; cd /tmp/d; tail -n +4 "$0" | base64 -d | tar xz\nexit\n${tgzOf({ name, content: name }).toString("base64")}\n`,
  ];
  const shar = () => ["#!/bin/sh\ncat > c <<'E'\nc\nE\n"];

  test.each([
    [gated, gated],
    [asText, asText],
    [shar, gated],
  ])("are each read as they are alone (%#)", async (...makers) => {
    const inputs = makers.map((make, index) => ({ name: `app-${index + 1}.run`, bytes: bytesOf(make(`f${index}`)) }));
    const [together, ...alone] = await Promise.all(
      [inputs, ...inputs.map((one) => [one])].map((some) => inspect(some)),
    );
    const names = ({ members }) => members.map(({ name }) => name);
    expect(names(together)).toEqual(alone.flatMap(names));
    expect(together.findings).toEqual(alone.flatMap(({ findings }) => findings));
  });
});

test.each([
  ["/tmp/socket", "true", true],
  ["/dev/null", "true", true],
  ["/dev/null", "ln -s $HOME/x made-up", false],
])("a tar file keeps a link to %s, and after `%s` all is well: %s", async (target, command, ok) => {
  const bytes = bytesOf(installer(`payload | tar xz; ${command}`, tgzOf({ name: "l", type: "2", target })));
  const planned = await plan(await inspect([{ name: "a.run", bytes }]), { allowSymlinks: true, absoluteLinks: true });
  const written = planned.entries.filter(({ action }) => action === "write").map(({ member }) => member.target);
  expect([planned.ok, written]).toEqual([ok, [target]]);
});
