import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { tarOf, through } from "../codecs/support.js";
import { scratch } from "../support/cli.js";
import { hasPeer, requirePeer } from "../support/peers.js";
import { open } from "./support.js";

const file = (name, bytes) => `base64 -d > ${name} <<E\n${bytes.toString("base64")}\nE\n`;
const TAR = tarOf([
  { name: "top/a", content: "A\n" },
  { name: "top/sub/b", content: "B\n" },
]);
const SETUP = `#!/bin/sh\n${file("t.tar", TAR)}${file("t.tgz", gzipSync(TAR))}${file("f.gz", gzipSync("F\n"))}`;
const isGnu = hasPeer("tar") && requirePeer("GNU tar", through("tar --version").includes("GNU"));

async function outputOf(script) {
  const { tree } = await open(`${SETUP}{ ${script}\n} > out\n`);
  return tree.out;
}

/** Where GNU's programs are present, each row is held against them too. */
test.each([
  ["echo a:b:c:d | cut -d: -f3-,1", "a:c:d\n"],
  ["echo abcdef | cut -b-2,2-3,6", "abcf\n"],
  ["printf 'a b\\nplain' | cut -d' ' -f2", "b\nplain\n"],
  ["printf 'a b\\nplain' | cut -s -d' ' -f2", "b\n"],
  ["printf 0123456789 > n; dd if=n bs=3 skip=1 count=2", "345678"],
  ["printf 0123456789 > n; (dd ibs=4 skip=1 count=0; dd bs=2 count=1; dd bs=1 skip=1) < n", "45789"],
  ["printf abc | dd ibs=2 conv=sync", "abc\0"],
  ["printf abcdef > n; printf XY | dd of=n bs=1 seek=2 conv=notrunc; cat n", "abXYef"],
  ["printf abcdef > n; dd if=n bs=1k skip=2 count=3 iflag=skip_bytes,count_bytes", "cde"],
  ["gunzip f; cat f; test -f f.gz || echo gone", "F\ngone\n"],
  ["gzip -dk f.gz; zcat f.gz; cat f", "F\nF\n"],
  ["echo old > f; gzip -d f.gz < /dev/null || cat f", "old\n"],
  ["echo plain | gzip -cdf", "plain\n"],
  ["gzip -t f.gz && echo good; gzip -t t.tar || echo bad", "good\nbad\n"],
  ["tar tf t.tar", "top/a\ntop/sub/b\n"],
  ["tar -xzOf t.tgz top/sub", "B\n"],
  ["mkdir d; tar xfC t.tgz d --strip-components=1; find d -type f -name b", "d/sub/b\n"],
  ["tar xf t.tar --exclude=top/sub; find top", "top\ntop/a\n"],
  ["tar xf t.tar -C missing || echo refused", "refused\n"],
  [
    "tar xf t.tar; find top -mindepth 2 -o -name none; find top ! -type d -name 'a*' -exec cat {} \\;",
    "top/sub/b\nA\n",
  ],
  ["tar xf t.tar; find top -name b -delete; find top -type d -empty", "top/sub\n"],
  ["echo \"a 'b c' d\" | xargs -n 2 echo -", "- a b c\n- d\n"],
  ["printf 'a\\nb\\n' | xargs -I % echo '<%>'", "<a>\n<b>\n"],
  ["d=`mktemp -d x.XXXXXX`; f=`mktemp x.XXXXXX`; test -d $d -a -f $f && echo both", "both\n"],
  ["ln -s t.tar l; readlink l; basename `realpath l`", "t.tar\nt.tar\n"],
  ["env LC_ALL=C echo yes", "yes\n"],
  ["du -b t.tar", `${TAR.length}\tt.tar\n`],
])("%s", async (script, expected) => {
  expect(await outputOf(script)).toBe(expected);
  if (!isGnu) return;
  expect(through(SETUP + script, "", { cwd: scratch(), stdio: "pipe", encoding: "latin1" })).toBe(expected);
});

test.each([
  ["uname -sm; id -u; whoami; getconf LONG_BIT", "Linux x86_64\n1000\nuser\n64\n"],
  ["date; date +%y%m%d-%s", "Sat Jan  1 00:00:00 UTC 2000\n000101-946684800\n"],
  ["df -kP . | tail -1 | cut -d' ' -f4", "2000000000\n"],
  ["which tar; which nothing || echo none", "/bin/tar\nnone\n"],
  ["sleep 9; clear; echo text | more", "text\n"],
  ["echo dGV4dAo= | openssl enc -d -base64", "text\n"],
  ["printf '' | openssl dgst -md5", "MD5(stdin)= d41d8cd98f00b204e9800998ecf8427e\n"],
])("the fake host answers %s", async (script, expected) => {
  expect(await outputOf(script)).toBe(expected);
});

test.each(["uname -m", "id -un", "hostname", "date +%Y", "getconf LONG_BIT"])(
  "%s may name another file on a real host",
  async (probe) => {
    expect((await open(`${SETUP}rm -f \`${probe}\`\n`)).codes.join()).toMatch(/sweep|unresolved-command/);
    expect((await open(`${SETUP}${probe}\n`)).codes.join()).not.toMatch(/sweep|unresolved-command/);
  },
);

test("a damaged file is kept beside what could be had of it", async () => {
  const { states } = await open(`#!/bin/sh\n${file("f.gz", gzipSync("some text\n").subarray(0, -9))}gunzip f.gz\n`);
  expect(states).toEqual({ "f.gz": "unchecked", f: "incomplete" });
});
