import { createHash } from "node:crypto";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { noise, tarOf } from "../codecs/support.js";
import { installer, open } from "./support.js";

const tarWith = (content, name = "app") => tarOf([{ name, content, mode: 0o755 }]);
const TAR = tarWith("text\n");
const UNPACK = "cd `mktemp -d`; payload | tar xz; echo edited > note; ./app";
const base64 = (bytes) => `${bytes.toString("base64").replace(/.{76}/g, "$&\n").trimEnd()}\n`;
const assumptions = ({ findings }) => findings.filter(({ code }) => code === "assumed").map(({ message }) => message);

test.each([
  ['read a; [ "$a" = y ] || exit 1', ["'y'"]],
  ['read a; test "x$a" != xaccept && exit', ["'accept'"]],
  ["while :; do read a b; case $a in [Nn]*) exit;; [Yy]*) break;; esac; done", ["'Y'"]],
  ['read -p "Go? " -n 1; [[ $REPLY =~ ^[Yy]$ ]] || exit', ["'Y'"]],
  ['set -e; read enter; read a; a=$(echo $a | tr a-z A-Z); [ "$a" = YES ] || exit', ["empty line", "'YES'"]],
  ['ask() { read r; echo "$r"; }; [ "`ask`" = sure ] || exit', ["'sure'"]],
  ['want="I agree"; read a; b=$a; [ "$b" = "$want" ] || exit', ["'I agree'"]],
  ["read a; [ ${a:-no} = go ] || exit", ["'go'"]],
  ["read a; [ $a -eq 2 ] || exit", ["'2'"]],
  ["read a; echo $a | grep -q '^[Oo]ui' || exit", ["'Oui'"]],
  ['read a; read b; [ "${a}_" = ja_ ] || exit', ["'ja'", "empty line"]],
  ['read a # [ $a = no ]\n[ "$a" = si ] || exit', ["'si'"]],
  ['if [ "$(id -u)" -ne 0 ]; then echo "Be root." >&2; exit 1; fi', ["to fail"]],
  ['[ "$EUID" = 0 ] || exec sudo "$0" "$@"', ["to hold"]],
  ["die() { exit 1; }; case `uname -m` in aarch64|arm64) ;; *) die;; esac", ["'aarch64|arm64'"]],
  ["[ -f /etc/vendor-release ] || exit; command -v java > /dev/null || exit", ["to hold", "to hold"]],
  ['[ `whoami` = root ] || exit; [ `uname` = SunOS ] || exit; read a; [ "$a" = y ] || exit', ["hold", "hold", "'y'"]],
  ["set -e; vendor-check --quiet", ["to hold"]],
])("it goes through the gate: %s", async (gate, expected) => {
  const result = await open(installer(`${gate}\n${UNPACK}`, gzipSync(TAR)));
  expect(result.tree).toEqual({ app: "text\n", note: "edited\n" });
  expect(assumptions(result)).toEqual(expected.map((text) => expect.stringContaining(text)));
  expect(result.status).toBe(0);
});

test("the way not assumed is still audited", async () => {
  const { findings } = await open(installer(`read a; [ "$a" = y ] || { rm /etc/x; exit; }\n${UNPACK}`, gzipSync(TAR)));
  expect(findings).toContainEqual(expect.objectContaining({ code: "outside-remove" }));
});

test("a prompt before the members of a plain archive is answered too", async () => {
  const { tree, status } = await open('#!/bin/sh\nread a\n[ "$a" = y ] || exit\ncat > f <<E\ntext\nE\n');
  expect([tree, status]).toEqual([{ f: "text\n" }, 0]);
});

test("a payload of plain text is found behind a gate", async () => {
  const script = '#!/bin/sh\nif [ `id -u` = 0 ]; then\n sed "1,/^DATA/d" "$0" > conf\nfi\nexit\nDATA\nkey=value\n';
  expect((await open(script)).tree).toEqual({ conf: "key=value\n" });
});

test("what it would install on the host after a gate is among the members", async () => {
  const payload = tarOf([
    { name: "tool", content: "T" },
    { name: "conf", content: "C" },
  ]);
  const script = "[ `id -u` = 0 ] || exit; cd `mktemp -d`; payload | tar x; mv tool /usr/bin; echo x >> /etc/profile";
  const { tree, status, findings } = await open(installer(script, payload));
  expect([tree, status]).toEqual([{ tool: "T", conf: "C" }, 0]);
  expect(findings).toContainEqual(expect.objectContaining({ code: "outside-write" }));
});

test("a link by absolute name moves with the payload", async () => {
  const script =
    "read a; [ $a = y ] || exit; d=$HOME/app; mkdir -p $d/bin; payload | tar x -C $d; ln -s $d/app $d/bin/run";
  expect((await open(installer(script, TAR))).tree).toMatchObject({ "bin/run": "-> ../app" });
});

describe("a digest that the script takes after a gate", () => {
  const script = (sum) =>
    `read a; [ "$a" = y ] || exit; [ "$(payload | sha1sum | cut -c1-40)" = ${sum} ] || exit; payload | tar x`;

  test.each([
    [createHash("sha1").update(TAR).digest("hex"), "verified", 0],
    ["1".repeat(40), "failed", 1],
  ])("is applied: %s", async (sum, app, status) => {
    expect(await open(installer(script(sum), TAR))).toMatchObject({ states: { app }, status });
  });

  test("is not passed over in silence if it cannot be simulated", async () => {
    const { codes, status } = await open(installer(script("12ab").replace("sha1sum", "b3sum"), TAR));
    expect([codes.includes("digest-not-applied"), status]).toEqual([true, 1]);
  });
});

describe("with several payloads", () => {
  const [arm, intel] = [tarWith("arm"), tarWith("intel")].map((tar) => gzipSync(tar));
  const cut = (first, second) =>
    `case $(uname -m) in ${first}) payload | head -c ${arm.length};; ${second}) payload | tail -c ${intel.length};; *) exit;; esac > /tmp/p$$; tar xzf /tmp/p$$; rm /tmp/p$$`;
  const both = Buffer.concat([arm, intel]);

  test.each(["", 'read a; [ "$a" = y ] || exit;'])("x86-64 is taken, and the rest saved: %s", async (gate) => {
    const { tree, status } = await open(installer(gate + cut("aarch64", "x86_64"), both));
    expect([tree, status]).toEqual([{ app: "intel", "leftover.gz": arm.toString("latin1") }, 0]);
  });

  test("the first is taken if none is for x86-64", async () => {
    const { tree } = await open(installer(cut("aarch64", "riscv64"), both));
    expect(tree).toEqual({ app: "arm", "leftover.gz": intel.toString("latin1") });
  });

  test("one in a here-document of another branch is saved too", async () => {
    const branch = (bytes) => `base64 -d <<E | tar xz\n${base64(bytes)}E\n`;
    const { tree } = await open(`#!/bin/sh\nif [ $(uname -m) = x86_64 ]; then ${branch(intel)}else ${branch(arm)}fi\n`);
    expect(tree).toEqual({ app: "intel", "leftover.gz": arm.toString("latin1") });
  });

  test("each base64 block is a member, or else it is saved", async () => {
    const [one, two] = [noise(300, 1), noise(400, 2)];
    const take = (name) => `sed -n '/^=${name}/,/^=end/p' "$0" | grep -v '^=' | base64 -d > ${name}\n`;
    const blocks = `exit\n=one\n${base64(one)}=end\n=two\n${base64(two)}=end\n`;
    const gate = '#!/bin/sh\nread a; [ "$a" = y ] || exit\n';
    const [first, second] = [one, two].map((bytes) => bytes.toString("latin1"));
    expect((await open(gate + take("one") + take("two") + blocks)).tree).toEqual({ one: first, two: second });
    expect((await open(gate + take("one") + blocks)).tree).toEqual({ one: first, "leftover.bin": second });
  });

  test("a program of the host between two of them does not end the unpacking", async () => {
    const docs = gzipSync(tarWith("docs", "README"));
    const script = `payload | head -c ${arm.length} | tar xz; vendor-cache; payload | tail -c ${docs.length} | tar xz`;
    expect((await open(installer(script, Buffer.concat([arm, docs])))).tree).toEqual({ app: "arm", README: "docs" });
  });

  test("a digest of one verifies only that one", async () => {
    const docs = tarWith("docs", "README");
    const sum = createHash("md5").update(docs).digest("hex");
    const second = `payload | tail -c ${docs.length}`;
    const script = `payload | head -c ${TAR.length} | tar x; [ "$(${second} | md5sum)" = "${sum}  -" ] && ${second} | tar x`;
    const { states } = await open(installer(script, Buffer.concat([TAR, docs])));
    expect(states).toEqual({ app: "unchecked", README: "verified" });
  });
});
