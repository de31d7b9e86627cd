// Runs harmless commands for real, in bubblewrap, and compares what they touched with what the table lists.
import { spawnSync } from "node:child_process";
import { lstatSync, mkdtempSync, readdirSync, readFileSync, readlinkSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, posix } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { loosened, WILDCARD } from "../../../src/sandbox/wildcard.js";
import { hasPeer } from "../../support/peers.js";
import { actionsOf, hasJail, JAIL } from "./support.js";

const SETUP = `mkdir -p start/d/e start/out start/empty; cd start; echo one > a; echo two > b; echo x > d/x.conf
  echo y > d/e/y.conf; echo old > out/old; tar cf t.tar d; gzip -k b; zip -qr z.zip d; git init -q --template= repo
  git -C repo -c user.name=a -c user.email=a@example.invalid commit -q --allow-empty -m a; diff -u a b > p.diff`;

const COMMANDS = `
  cp -avt out a b
  cp -S .old --suffix .old a c
  cp -rT d out
  cp --targ=out a
  mv -f a b out
  ln -sf a out/l
  ln -s d/x.conf
  install -m 700 -t out a
  install -dm700 new
  rm -rf d
  rmdir empty
  shred -n 1 -u a
  mkdir -pm 700 new
  mkfifo -m 600 pipe
  mktemp -p out
  touch -d 2001-01-01 -r a c
  truncate -s 0 a
  chmod -R 700 d
  chmod -w a
  chmod --reference d a
  tee -a a c
  dd if=a of=c bs=1
  sort -k 1 -o c a
  uniq -f 1 a c
  shuf -o c a
  split -b 2 a out/part
  xxd -r -p a c
  sed -zi s/one/1/ a
  sed -i.bak -e s/one/1/ a
  sed -n 'w c' a
  sed 's/one/1/w c' a
  gawk '{ print > "c" }' a
  patch -s -i p.diff a
  find d out -name '*.conf' -delete
  find d ( -name x.conf -o -name y.conf ) -delete
  find d out -type f -exec chmod 600 {} +
  find d -fprint c
  tar xfC t.tar out
  tar -czf c.tgz -C d e
  tar --extract --file t.tar --dir out --strip 1
  tar cf c.tar --remove-files d
  gzip a
  gzip -S .z -k a
  gunzip -f b.gz
  xz -T 1 a
  bzip2 -k a
  zstd -q a -o c
  zstd -q --rm a
  lz4 -q a c
  unzip -qo z.zip -d out
  zip -q c.zip a
  ar rc c.a a
  rsync -avP d/ out/
  rsync -a d out
  rsync -a --delete d/ out/
  rsync -e ssh --remove-source-files a out/
  curl -s --retry 1 -o c file:///etc/passwd
  git clone -q --filter blob:none --template= repo new
  git config --file c core.pager x
  git -C repo config core.pager x
  git init -q --template= -b main new
  openssl rand -hex -out c 4
  openssl dgst -sha256 -out c a
  env - A=1 /usr/bin/touch c
  flock -w 1 a touch c
  timeout -s KILL 5 nice -n 1 stdbuf -o L touch c
  setsid -w ionice -c 3 rm a
  grep -r -e one -m 1 d a
  sort -t : -k 2 a b
  tar tvf t.tar
  sha256sum a
  git -C repo log --oneline -1
  unzip -l z.zip
  find d -newer a -printf %p`
  .trim()
  .split(/\n\s*/);

function snapshot(root) {
  const describe = (path) => {
    const status = lstatSync(path);
    const content = status.isFile() ? readFileSync(path, "latin1") : status.isSymbolicLink() ? readlinkSync(path) : "";
    return `${status.mode} ${content}`;
  };
  return new Map(readdirSync(root, { recursive: true }).map((path) => [path, describe(join(root, path))]));
}

/** For each path that the table says is changed, a pattern for it and for what lies below. */
function listedFor(actions) {
  return actions.flatMap((action) => {
    const { does, words, from, to, path } = action;
    if (does === "start")
      return listedFor(
        actionsOf(
          words
            .filter((word) => !/^\w+=/.test(word))
            .map((word) => `'${word}'`)
            .join(" "),
        ),
      );
    const changes = /^(?:write|make-folder|remove|set-mode|set-owner)$/.test(does);
    const paths = changes ? [path] : does === "move" ? [from, to] : [to];
    return paths.filter((one) => one !== undefined && one !== "-").map(patternFor);
  });
}

function patternFor(path) {
  const plain = posix.normalize(path).replace(/\/$/, "");
  // What `find` finds lies at any depth.
  const source = loosened(plain).replace(/[.+]/g, "\\$&").replaceAll(WILDCARD, ".*");
  return plain === "." ? /^/ : new RegExp(`^${source}(?:/|$)`);
}

const peers = [...new Set(["zip", "git", ...COMMANDS.map((command) => command.split(" ")[0])])];

describe.runIf(hasJail() && peers.every(hasPeer))("what a real run touches is listed", () => {
  let root;
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  beforeAll(() => {
    root = mkdtempSync(join(tmpdir(), "safeshar-test-"));
    const runs = COMMANDS.map(
      (command, index) =>
        `cp -a start ${index}; (cd ${index}; echo in | ${command.replace(/[()]/g, "\\$&")}; echo $? > ../${index}.status)`,
    );
    const script = [`(${SETUP})`, ...runs].join("\n");
    const env = { PATH: process.env.PATH, HOME: "/tmp" };
    spawnSync("bwrap", [...JAIL, "--bind", root, root, "--chdir", root, "sh", "-c", script], { env, stdio: "ignore" });
  });

  test.each(COMMANDS.map((command, index) => [command, index]))("%s", (command, index) => {
    expect(readFileSync(join(root, `${index}.status`), "utf8")).toBe("0\n");
    const [before, after] = [snapshot(join(root, "start")), snapshot(join(root, `${index}`))];
    const touched = [...new Set([...before.keys(), ...after.keys()])].filter(
      (path) => before.get(path) !== after.get(path),
    );
    const listed = listedFor(actionsOf(command));
    expect(touched.filter((path) => !listed.some((pattern) => pattern.test(path)))).toEqual([]);
    expect(listed.length > 0).toBe(touched.length > 0);
  });
});
