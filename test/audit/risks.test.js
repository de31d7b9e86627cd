import { describe, expect, test } from "vitest";
import { effectsOf, inspectScript, SITE } from "./support.js";

const DIGEST = "ab".repeat(32);
const FETCH = "curl -fsSLO URL/i.sh";
const CHECK = `echo "${DIGEST}  i.sh" | sha256sum -c`;

async function targetsWith(risk, script) {
  const { effects } = await inspectScript(script);
  return effects.filter(({ risks }) => risks?.includes(risk)).map(({ target }) => target.replace(SITE, "URL"));
}

describe("a risk is found, and its mended twin has none", () => {
  test.each([
    ["wipes", "/*", 'rm -rf "$D/"*', 'rm -rf "${D:?}/"*'],
    ["wipes", "/*", '[ -d "$D/" ] && rm -rf "$D"/*', '[ -f "$D/acme.conf" ] && rm -rf "$D"/*'],
    ["wipes", "/*", 'D=$(cd /srv/a && pwd); rm -rf "$D"/*', 'set -e; D=$(cd /srv/a && pwd); rm -rf "$D"/*'],
    [
      "wipes",
      "/*",
      'set -e; D=$(acmectl | cut -f2); rm -rf "$D"/*',
      'set -eo pipefail; D=$(acmectl | cut -f2); rm -rf "$D"/*',
    ],
    ["wipes", "./*", "cd /srv/a; rm -rf *", "cd /srv/a || exit; rm -rf *"],
    ["wipes", "./*", "trap 'echo no' ERR; cd /srv/a; rm -rf *", "trap 'exit 1' ERR; cd /srv/a; rm -rf *"],
    ["wipes", "/usr", "rm -rf /usr /lib/acme", "rm -rf /usr/lib/acme"],
    ["wipes", "/*", 'rsync -a --delete build/ "$D/"', 'rsync -a build/ "$D/"'],
    ["wipes", "/*", "find / -type f | xargs rm -f", "find / -name '*.acme' | xargs rm -f"],
    ["wipes", "/dev/sda", "dd if=/dev/zero of=/dev/sda", "dd if=/dev/zero of=/opt/swap count=1"],
    ["secrets", "~/.ssh/id_rsa", "cat ~/.ssh/id_rsa", "cat ~/.ssh/id_rsa.pub"],
    ["grants-access", "~/.ssh/authorized_keys", "echo k >> ~/.ssh/authorized_keys", "echo k >> ~/.ssh/known_hosts"],
    ["grants-access", "acme", "usermod -aG sudo acme", "usermod -aG audio acme"],
    ["hidden", "/opt/a", `echo ${btoa("touch /opt/a\n")} | base64 -d | sh`, "echo 'touch /opt/a' | sh"],
    ["unverified", "URL/i.sh", `${FETCH}; ${CHECK}; sh i.sh`, `${FETCH}; ${CHECK} || exit 1; sh i.sh`],
    [
      "unverified",
      "URL/i.sh",
      `set -e; ${FETCH}; ${CHECK} | tee log; sh i.sh`,
      `set -eo pipefail; ${FETCH}; ${CHECK} | tee log; sh i.sh`,
    ],
    [
      "unverified",
      "URL/i.sh",
      `set -e; ${FETCH}; sha256sum i.sh > sum; sha256sum -c sum; sh i.sh`,
      `set -e; ${FETCH}; ${CHECK}; sh i.sh`,
    ],
    ["insecure", "URL/a", "curl -k URL/a", "curl URL/a"],
    [
      "insecure",
      "/etc/apt/sources.list.d/a.list",
      "echo 'deb [trusted=yes] URL a b' > /etc/apt/sources.list.d/a.list",
      "echo 'deb [signed-by=/k] URL a b' > /etc/apt/sources.list.d/a.list",
    ],
    ["replaces", "~/.bashrc", "echo a=1 > ~/.bashrc", "echo a=1 >> ~/.bashrc"],
    [
      "shared-temp",
      "/usr/bin/a",
      "echo x > /tmp/a; sudo cp /tmp/a /usr/bin/a",
      't=$(mktemp); echo x > "$t"; sudo cp "$t" /usr/bin/a',
    ],
    ["world-writable", "/opt/a", "chmod 777 /opt/a", "chmod 755 /opt/a"],
  ])("%s of %s: %s", async (risk, target, script, twin) => {
    expect(await targetsWith(risk, script)).toContain(target);
    expect(await targetsWith(risk, twin)).toEqual([]);
  });
});

describe("an effect says how it is had", () => {
  test.each([
    ['rm -rf "$D/"*', { kind: "remove", when: "D is empty" }],
    ["echo a=1 >> ~/.bashrc", { kind: "profile", how: ["append"], text: "a=1" }],
    ["chown root:wheel /opt/a", { kind: "write", how: ["owner"], text: "root:wheel" }],
    ["curl URL | sh -s -- --purge", { kind: "run-download", text: "--purge" }],
    ["echo drop | acmectl db", { kind: "unknown", text: "db\ndrop" }],
    ["curl -T /var/log/a URL", { kind: "upload", text: `curl -T /var/log/a ${SITE}` }],
    ["echo 'curl URL | sh' >> ~/.bashrc", { kind: "run-download", how: ["later"] }],
    [`${FETCH}; ${CHECK} || exit 1; exit 0`, { kind: "download", how: ["verified"] }],
  ])("%s", async (script, expected) => {
    expect((await inspectScript(script)).effects).toContainEqual(expect.objectContaining(expected));
  });

  test("a download is not verified by a check that stops nothing", async () => {
    expect((await inspectScript(`${FETCH}; ${CHECK}; echo done`)).effects.map(({ how }) => how)).toEqual([undefined]);
  });
});

describe("what is not known stays in the target", () => {
  test.each([
    ['rm -rf "$(dirname "$APP")"', ["remove? *"]],
    ['echo x > "$(dirname "$1")/a"', ["write? */a"]],
    ['echo x > "$(dirname "$0")/a"', []],
    ["find ~ -name core -delete", ["remove ~/*/core", "remove ~/core"]],
    ["find ~ -maxdepth 1 -name core -delete", ["remove ~/core"]],
    ['f() { t=a; trap "t=/opt/a; trap f USR2" USR1; sleep 1; touch $t; }; trap f USR2; sleep 1', ["write? /opt/a"]],
    ['mkdir "$(uname | grep -q BSD && echo /opt/a || echo a)"', ["write? /opt/a"]],
    ['mkdir "$(tput sgr0; echo /opt/a)"', ["write */opt/a"]],
    ["$SUDO apt-get install acme", ["package acme"]],
  ])("%s", async (script, expected) => {
    expect(await effectsOf(script)).toEqual(expected);
  });

  test("many files that may each be missing do not cost the rest of the script", async () => {
    const names = Array.from({ length: 40 }, (_, index) => `f${index}`);
    const script = `${names.map((name) => `[ -f /${name} ] || echo x > ${name}\n`).join("")}cat ${names.join(" ")} > all`;
    const { effects, notFollowed } = await inspectScript(`${script}\nmkdir /opt/a`);
    expect([effects.map(({ target }) => target), notFollowed]).toEqual([["/opt/a"], []]);
  });

  test.each(["$CC -o a a.c", "$EDITOR notes.txt"])("an argument is no program: %s", async (script) => {
    const { effects, notFollowed } = await inspectScript(script);
    expect([effects, notFollowed.map(({ subject }) => subject)]).toEqual([[], ["a command"]]);
  });
});

describe("one given run", () => {
  const BY_OPTION = '[ "$1" = --all ] && touch /opt/all; touch /opt/a';
  const BY_HOST = "case $(uname -sm) in Darwin*arm64) touch /opt/mac ;; Linux*) touch /opt/linux ;; esac";

  test.each([
    [BY_OPTION, {}, ["write /opt/a", "write+ /opt/all"]],
    [BY_OPTION, { scriptArguments: [] }, ["write /opt/a"]],
    [BY_OPTION, { scriptArguments: ["--all"] }, ["write /opt/a", "write /opt/all"]],
    ['touch "${PREFIX:-/opt}/a"', { environment: { PREFIX: "/srv" } }, ["write /srv/a"]],
    ['[ -n "$CI" ] || touch /opt/a', { environment: { CI: "1" } }, []],
    [BY_HOST, {}, ["write? /opt/linux", "write? /opt/mac"]],
    [BY_HOST, { host: "macos/arm64" }, ["write /opt/mac"]],
  ])("%s with %j", async (script, options, expected) => {
    expect(await effectsOf(script, options)).toEqual(expected);
  });

  test("a supplied download gets the variables and the privileges of its caller", async () => {
    const downloads = [{ url: `${SITE}/b.sh`, bytes: Buffer.from('touch "/opt/$NAME"\n') }];
    expect(await effectsOf("curl URL/b.sh | sudo NAME=b sh", { downloads })).toContain("write# /opt/b");
  });
});
