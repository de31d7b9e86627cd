import { describe, expect, test } from "vitest";
import { effectsOf, inspectScript } from "./support.js";

const gives = async (_name, script, ...expected) => expect(await effectsOf(script)).toEqual(expected.sort());

describe("a download keeps its URL", () => {
  test.each([
    "curl URL/a | sh",
    'bash -c "$(wget -qO- URL/a)"',
    ". <(curl URL/a)",
    "curl URL/a | base64 -d | python3 -",
    'cd "$(mktemp -d)"; curl -O URL/a; tar xf a; cd src; ./configure',
    "curl -o t-$(uname).tgz URL/a; tar xf t-$(uname)-$(arch).tgz; ./setup",
    "get() ( type curl >/dev/null || { echo no; return 1; }; curl $1 ); get URL/a > a; tar xf a; sh ./setup",
  ])("%s", async (script) => {
    expect(await effectsOf(script)).toContainEqual(expect.stringMatching(/^run-download\?? URL\/a$/));
  });
});

describe("what is known of a value is kept", () => {
  test.each([
    ["a version", 'v=$(uname -r); mkdir -p "$HOME/.a/$v"', "write ~/.a/*"],
    ["a name that nothing sets", 'rm -r "$HOME/.a/$version" ~/.b/$VERSION', "remove ~/.a/*", "remove ~/.b/*"],
    ["a default", 'touch "${XDG_DATA_HOME:-$HOME/.local/share}/a"', "write ~/.local/share/a"],
    ["no default", 'touch "$PREFIX/a"', "write */a"],
    ["a default for an answer", "read d; touch ${d:-/opt}/a", "write? /opt/a", "write? */a"],
    ["an unknown key", "declare -A m=([a]=b); curl URL/${m[$(uname)]}/c", "download URL/*/c"],
    ["an unknown shell", 'echo >> ~/."${SHELL##*/}"rc', "profile ~/.*rc"],
    ["a path that is absolute", "p=$HOME/a; case $p in '~'/*) p=$HOME$p;; esac; touch $p", "write ~/a"],
    ["a folder far above its own", 'cd "$(dirname "$0")/../.."; touch a', "write */a"],
    ["a default that runs a command", "read d; touch ${d:-$(echo /opt)}/$(echo a)", "write? /opt/a", "write? */a"],
    ["a temporary name", "t=$(mktemp -d ~/.a.XXXX); rm -r $t", "write ~/.a.*"],
    [
      "a value that some hosts leave empty",
      "n=; type a && n=a; type b && n=b; curl URL/$n.zip",
      "download? URL/.zip",
      "download? URL/a.zip",
      "download? URL/b.zip",
    ],
  ])("%s", gives);
});

describe("every way is taken", () => {
  test.each([
    ["a program", "if command -v apt; then apt install a; else dnf install b; fi", "package? a", "package? b"],
    ["root", "s=; [ $EUID = 0 ] || s=sudo; $s touch /etc/a", "privilege? sudo", "write#? /etc/a"],
    ["a prompt", "while :; do read a; case $a in y) break;; n) exit;; esac; done; rm /etc/a", "remove? /etc/a"],
    ["a menu", "c=$(whiptail --menu x 3>&1 1>&2 2>&3); case $c in 1) touch /etc/a;; esac", "write? /etc/a"],
    ["a failure in a pipe", 'set -e; r=$(command -v r | head -1); [ -n "$r" ] || apt install r', "package? r"],
    ["a function that may be missing", "type git || git() { exit 1; }; git ls-remote URL/r", "download? URL/r"],
    ["options", 'while getopts d o; do rm /opt/a; done; touch "/opt/b"', "remove+ /opt/a", "write /opt/b"],
    [
      "getopt",
      'eval set -- "$(getopt -o d -- "$@")"; while :; do case $1 in -d) rm /opt/a; shift;; *) break;; esac; done',
      "remove+ /opt/a",
    ],
    [
      "a variable that stands for an option",
      'main() { for a; do case $a in --rm) REMOVE=1;; esac; done; [ "$REMOVE" ] && rm /opt/a; }; main "$@"',
      "remove+ /opt/a",
    ],
    ["waiting for a file", "while [ ! -f /var/a ]; do sleep 1; done; touch /opt/a", "write /opt/a"],
    ["a path where a URL belongs", 'curl "$HOME/a"; touch /opt/a', "write /opt/a"],
    ["a long count", "i=0; while [ $i -lt 5000 ]; do i=$((i + 1)); done; touch /opt/a", "write /opt/a"],
    ["waiting for a program", "until pidof a; do echo; done; touch /opt/a", "write /opt/a"],
  ])("%s", gives);

  test("a prompt that repeats is followed to its end", async () => {
    const script = 'while [ -z "$QUIET" ]; do read a; case $a in y|"") break;; esac; done; touch /opt/a';
    expect((await inspectScript(script)).notFollowed).toEqual([]);
  });

  test("messages cost no runs, wherever they are printed from", async () => {
    const values = Array.from({ length: 20 }, (_, index) => `${index}) v=${index};;`).join(" ");
    const script = `exec 3>&1; say() { echo "$1" >&3; }; f() { ${"say $v; ".repeat(100)}echo $v; }
      case $(uname) in ${values} esac; x=$(f) || exit; curl URL/$x`;
    const { effects, notFollowed } = await inspectScript(script, { limits: { steps: 30_000 } });
    expect([effects.length, notFollowed]).toEqual([21, []]);
  });
});

describe("a script that it wrote is followed", () => {
  const written = "cat > s.sh <<'E'\n#!/bin/sh\necho hello\nrm /etc/a\nE\nchmod +x s.sh\n";

  test.each(["./s.sh", "sh s.sh", ". ./s.sh", "bash -c ./s.sh", "sudo sh s.sh", "exec ./s.sh", "nohup ./s.sh &"])(
    "%s",
    async (start) => {
      const { effects } = await inspectScript(written + start);
      expect(effects).toContainEqual(expect.objectContaining({ kind: "remove", member: "s.sh", line: 3 }));
    },
  );

  test("in place of a program", () => gives("", `${written}mv s.sh wc; PATH=.:$PATH; wc`, "remove? /etc/a"));

  test("from its input", () => gives("", "echo 'rm /etc/a' | . /dev/stdin", "remove /etc/a"));

  test("under its name on a real host", async () => {
    const { effects } = await inspectScript("echo 'rm /etc/a' > ~/s; sh ~/s");
    expect(effects[0]).toMatchObject({ kind: "remove", member: "~/s" });
  });

  test("but not one that is only written", () => gives("", `${written}cp s.sh /opt/`, "write /opt/s.sh"));

  test("in the shell that reads it", async () => {
    await gives("", "echo '[[ 1 ]] || rm /etc/a' > s; sh s", "remove? /etc/a");
    await gives("", "echo '[[ 1 ]] || rm /etc/a' > s; bash s");
  });
});
