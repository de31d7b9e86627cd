import { describe, expect, test } from "vitest";
import { alarms, runScript, treeOf } from "../support/script.js";

const codesOf = ({ findings }) => findings.map(({ code }) => code);
const asBash = (script) => runScript(`#!/bin/bash\n${script}\n`);

describe("which shell reads a script", () => {
  test.each(["/bin/bash", " /usr/bin/env bash", "/usr/local/bin/ksh93", "/bin/zsh -f"])(
    "#!%s is bash",
    async (line) => {
      const result = await runScript(`#!${line}\necho {a,b} > out\n`);
      expect([treeOf(result), codesOf(result)]).toEqual([{ out: "a b\n" }, []]);
    },
  );

  test("any other keeps the Bourne reading, and says that bash differs", async () => {
    const result = await runScript("#!/bin/sh\necho {a,b} $'c' > out\n");
    expect([treeOf(result), codesOf(result)]).toEqual([{ out: "{a,b} $c\n" }, ["bash-syntax"]]);
  });

  test.each([
    "[[ -n x ]]",
    "a=(1)",
    ": $((++n))",
    "((n++))",
    ": ${0/a/b}",
    "cat <<< x",
    "declare n",
    "function f { :; }",
  ])("%s makes sense only in bash, so the earlier lines are bash too", async (line) => {
    const result = await runScript(`#!/bin/sh\necho {a,b} > out\n${line}\n`);
    expect([treeOf(result), codesOf(result)]).toEqual([{ out: "a b\n" }, ["read-as-bash"]]);
  });

  test.each([
    ["after the exit", "exit 0\n[[ a ]]\n"],
    ["in a member", "cat > /dev/null <<'E'\n[[ a ]]\nE\n"],
  ])("bash %s decides nothing", async (_name, rest) => {
    expect(codesOf(await runScript(`echo a > out\n${rest}`))).toEqual([]);
  });

  test("a line that was read the Bourne way before bash proved to be needed is reported", async () => {
    const result = await runScript("eval 'echo {a,b} > out'\neval '[[ a ]]'\n");
    expect([treeOf(result), alarms(result)]).toEqual([{ out: "{a,b}\n" }, ["bash-syntax"]]);
  });

  test("the options of the #! line hold", async () => {
    expect(treeOf(await runScript("#!/bin/bash -e\n: > a\nfalse\n: > b\n"))).toEqual({ a: "" });
  });

  test("the Bourne reading of [[ is audited, unless the script names bash", async () => {
    const line = "[[ a > /etc/example.invalid ]]";
    expect(alarms(await runScript(`${line}\n`))).toEqual(["outside-write"]);
    expect(alarms(await asBash(line))).toEqual([]);
  });
});

describe("a command that looks like data is audited", () => {
  test.each([
    ": $((v))",
    "((v))",
    "let v",
    "[[ v -eq 0 ]]",
    "[[ -v $v ]]",
    'test -v "$v"',
    'test -f y && test -v "$v"',
    'o=-v; test -f y && [ $o "$v" ]',
    'read "$v" < /dev/null',
    'printf -v "$v" x',
    'a=(1); unset "$v"',
    'declare "$v=1"',
    "declare -i n; n=$v",
    "declare -n r=$v; : $r",
    'declare -a "b=($v)"',
    ": ${!v}",
    "test -f y && echo ${!v}",
    ": ${v@P}",
    ": ${v:v}",
    ": ${b[v]}",
    "b[v]=1",
    "b=([v]=1)",
    "PS4=$v; set -x; :",
    "for ((; v; )); do :; done",
    "w=1; if [ -d /opt/x ]; then w=$v; fi; p=w; : $((p))$((w))",
    ": \"${u-$'\\x24(rm /etc/example.invalid)'}\"",
    "[[ -f y || $(rm /etc/example.invalid) ]]",
    "test -f y && cat <(rm /etc/example.invalid)",
    "select x in /etc/example.invalid; do rm $x; done",
    "mapfile -C 'rm /etc/example.invalid' -c 1 <<< x",
    "b=(x); if [ -d /opt/x ]; then b[0]=/etc/example.invalid; fi; rm -f ${b[0]}",
    "case $(uname) in b) d=/etc ;& c) rm $d/example.invalid ;; esac",
  ])("%s", async (script) => {
    const result = await asBash(`v='a[$(rm /etc/example.invalid)]'\n${script}`);
    expect(alarms(result)).toContain("outside-remove");
  });

  test.each(["p=w; rm -f ${!p}", "w[1]=y; rm -f ${w[0]}", "declare -n r=w; rm -f $r"])(
    "another branch's value is not lost in %s",
    async (use) => {
      const result = await asBash(`: > x; w=x; if [ -d /opt/x ]; then w=/etc/example.invalid; fi\n${use}`);
      expect(alarms(result).join()).toMatch(/unresolved-command|outside-remove/);
    },
  );
});

describe("exact, or say so", () => {
  test.each([
    "$HOME",
    "~",
    "$$",
    "$PWD",
    "$0",
    "$RANDOM",
    "$PATH",
    "$USER",
    "$OSTYPE",
    "$EUID",
    "${BASH_SOURCE[0]}",
    "${HOME##*/}",
    "$((RANDOM % 2))",
    "$(cd . && echo $OLDPWD)",
    "<(:)",
    "$LINENO",
    "$(command -v sed)",
  ])("a member that holds %s gets a finding", async (word) => {
    expect(codesOf(await asBash(`echo ${word} > out`))).toEqual(["host-dependent"]);
  });

  test.each([
    "set -k",
    "shopt -s extdebug",
    "declare -c v",
    "exec -a x cat",
    "coproc cat",
    "GLOBIGNORE=x",
    "[[ -N a ]]",
  ])("%s is not simulated", async (line) => {
    expect(alarms(await asBash(line))).toContain("not-simulated");
  });

  test.each(["read -A v", "typeset -Z v", "shopt -s nonesuch"])("%s is refused aloud", async (line) => {
    expect(alarms(await asBash(line))).toEqual(["command-failed"]);
  });

  test.each(['for e in "$@ ${a[*]%x}"; do :; done', 'declare -A m; m=([k]=$x"$@")', ": $(echo a 1<> f)"])(
    "%s is said to follow no rule",
    async (line) => {
      expect(alarms(await asBash(line))).toEqual(["bash-syntax"]);
    },
  );

  test.each([
    "f() { :; }; declare -f f",
    "set",
    "echo a > f; cat f | tee f; cat f; rm f",
    "{ set -x; :; } 2>&1",
    "shift x 2>&1",
    "echo ~bob/x",
    "RANDOM=1; echo $RANDOM",
  ])("what %s prints is withheld", async (line) => {
    const { members } = await asBash(`{ ${line}; } > out`);
    expect(members).toMatchObject([{ name: "out", withheld: "unknown-content" }]);
  });

  test("a folder that only a real host may have is reported, and what follows is audited there too", async () => {
    const result = await asBash("cd /no/such 2> /dev/null\necho a > out");
    expect([treeOf(result), alarms(result)]).toEqual([{ out: "a\n" }, ["host-folder", "outside-write"]]);
  });

  test("a script's own folder is the destination", async () => {
    const result = await asBash('here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)\necho a > "$here/out"');
    expect([treeOf(result), alarms(result)]).toEqual([{ out: "a\n" }, []]);
  });
});

test("10 kB that a shell loop decodes fit the default limits", { timeout: 60_000 }, async () => {
  const bytes = Buffer.from(Array.from({ length: 10_240 }, (_, index) => (index * 131) % 251));
  const decoder = String.raw`while read -r line; do
  for ((i = 0; i < ${"$"}{#line}; i += 2)); do
    pair=${"$"}{line:i:2}
    if [[ $pair == 0a ]]; then echo; else printf "\\x$pair"; fi
  done
done`;
  const result = await asBash(`${decoder} > out <<'E'\n${bytes.toString("hex").replace(/.{64}/g, "$&\n")}E`);
  expect([treeOf(result).out === bytes.toString("latin1"), alarms(result)]).toEqual([true, []]);
});

test("a long loop is not taken for a wait on the host, though a program ran before it", async () => {
  const loop = "while [ $n -lt 300 ]; do echo x; if [ $n = 900 ]; then n=$((n + 2)); else n=$((n + 1)); fi; done";
  const result = await runScript(`frobnicate; n=$(($(uname | wc -c) * 0))\n${loop} > out`);
  expect(treeOf(result).out).toBe("x\n".repeat(300));
});

test("a decoder whose branches set its state is no danger for having many", { timeout: 60_000 }, async () => {
  const decoder = String.raw`n=0; k=0
while read -r line; do
  for digit in $line; do
    case $digit in 0) n=$((n * 2)) ;; 1) n=$((n * 2 + 1)) ;; *) break ;; esac
    : $((seen += 1 + n * k)) $((k += 1))
    if [ $k -ge 8 ]; then printf "\\$((n / 64))$((n / 8 % 8))$((n % 8))"; n=0; k=0; fi
  done
done`;
  const text = `${decoder} > out <<'E'\n${"0 1 0 0 0 0 0 1\n".repeat(900)}E\n`;
  const result = await runScript(text);
  expect([treeOf(result).out, alarms(result)]).toEqual(["A".repeat(900), []]);
});
