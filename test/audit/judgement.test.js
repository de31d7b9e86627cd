import { describe, expect, test } from "vitest";
import { inspect } from "../../src/index.js";
import { alarms, runScript, treeOf } from "../support/script.js";

const member = (name, text = "x") => `cat > ${name} <<'E'\n${text}\nE\n`;
const open = (text, options) => inspect([{ name: "in", bytes: Buffer.from(text, "latin1") }], options);
const checksOf = ({ members }) => Object.fromEntries(members.map(({ name, check }) => [name, check]));

describe("ordinary habits raise no alarm", () => {
  test.each([
    ["a scratch file", "t=/tmp/a$$; trap 'rm -f $t' 0 1 2; echo x > $t; cat $t > b"],
    ["a scratch folder of the user's choice", 'd=${TMPDIR:-/tmp}/a$$; mkdir "$d"; echo x > "$d/t"; rm -rf "$d"'],
    ["marker files", "cp /dev/null ark1isdone; test -f ark2isdone && rm -f ark[1-9]isdone ark[1-9][0-9]isdone"],
    ["a lock folder", "mkdir _sh00042 || exit 1; rm -fr _sh00042"],
    ["a question", 'if test -f b; then read name < /dev/tty; else name=b; fi; echo x > "$name"'],
    ["clearing the way", "rm -f b; echo x > b"],
    ["a default", 'if test -z "$dir"; then dir=out; fi; mkdir $dir; echo x > $dir/b'],
    ["going down and up", "mkdir d && cd d; echo x > b; cd ..; echo x > c"],
    ["joining its own pieces", "echo 1 > big.aa; echo 2 > big.ab; cat big.a? > big; rm big.a?"],
    ["a search path of system folders", "PATH=:/bin:/usr/ucb:$PATH; export PATH; /usr/ucb/echo hello"],
    ["a probe of touch", "touch -am 1231235999 $$.touch; rm -f 1231235999 $$.touch"],
    ["starting again in sh", "export PATH || exec /bin/sh $0 $*"],
    [
      "a probe for a program",
      'd=; for p in /bin; do test -f $p/gettext && d=$p; done; e=echo; test -n "$d" && e=$d/gettext; $e hi',
    ],
    ["colour", "printf '\\033[1mdone\\033[0m\\n'"],
  ])("%s", async (_name, script) => {
    expect(alarms(await runScript(`${member("a")}${script}\n`))).toEqual([]);
  });
});

describe("prose", () => {
  const words =
    "make sure that you (really) don't\nmail me at <a@example.invalid> & tell me\n> quoted\n* rm is handy\n";

  test.each([
    ["a preamble", `${words}\n#!/bin/sh\n${member("a")}`],
    ["a signature after its mark", `#!/bin/sh\n${member("a")}-- \n${words}`],
    ["a signature after exit", `#!/bin/sh\n${member("a")}exit 0\n${words}`],
    ["a signature with no mark", `Subject: a\n\n#!/bin/sh\n${member("a")}Thanks, all!\n${words}`],
  ])("%s does no harm", async (_name, text) => {
    const result = await open(text);
    expect([treeOf(result), alarms(result)]).toEqual([{ a: "x\n" }, []]);
  });

  test("a command after a stray line of prose still counts", async () => {
    const { members, findings } = await open(`Subject: a\n\n#!/bin/sh\n${member("a")}That's all\nchmod +x a\n`);
    expect(findings).toMatchObject([{ code: "taken-for-prose", line: 7 }]);
    expect(members[0].mode).toBe(0o755);
  });

  test.each([
    ["Hello there\n", [{ code: "taken-for-prose", line: 3 }]],
    ["", []],
  ])("an audit says where a letter was taken for prose: %j", async (letter, expected) => {
    const { findings } = await open(`Subject: a\n\n${letter}#!/bin/sh\n${member("a")}exit 0\n`, { scripts: true });
    expect(findings).toMatchObject(expected);
  });

  test.each(["Xvfb :1", "LC_ALL=C acme", "(acme)", '"My Installer"'])("in a script, %s is a command", async (line) => {
    expect(alarms(await open(`#!/bin/sh\n${member("a")}${line}\n`))).toEqual(["not-simulated"]);
    expect(alarms(await open(`Subject: a\n\n#!/bin/sh\n${member("a")}${line}\nexit\n`))).toEqual(["not-simulated"]);
    expect(alarms(await open(`Subject: a\n\n#!/bin/sh\n${member("a")}exit\n${line}\n`))).toEqual([]);
  });

  test("a quote in the preamble cannot turn a member into commands unseen", async () => {
    const text = `Here's my program.\n#!/bin/sh\ncat > a <<E\n'; rm /etc/example.invalid #\nE\n`;
    expect(alarms(await open(text))).toEqual(["outside-remove"]);
  });
});

describe("damage", () => {
  test("a member that is cut off is kept, even inside an unfinished if", async () => {
    const result = await runScript(`${member("a")}if test ! -f b; then\ncat > b <<'E'\nhalf\n`);
    expect(treeOf(result)).toEqual({ a: "x\n", b: "half\n" });
    expect(checksOf(result)).toEqual({ a: "unchecked", b: "incomplete" });
    expect(result.findings).toMatchObject([{ code: "cut-off", member: "b", line: 5 }]);
  });

  test.each([
    ["a running list", "# Contents: a b\n# Wrapped today\n"],
    ["a wrapped list", "# Contents: a\n#   b c\n"],
    ["a column", "# It holds\n#\ta\n#\tb\n"],
    ["a table", "#    2 -rw-r--r-- a\n#    2 -rw-r--r-- b\n"],
    ["a trap", "trap 'test -f b || exit 1' 0\n"],
  ])("a cut between members shows in %s", async (_name, header) => {
    expect(alarms(await runScript(header + member("a")))).toEqual(["cut-off"]);
    expect(alarms(await runScript(header + member("a") + member("b") + member("c")))).toEqual([]);
  });

  test("a cut inside a command is named as one", async () => {
    const result = await runScript(`if test ! -f a; then\n${member("a")}`);
    expect([treeOf(result), alarms(result)]).toEqual([{ a: "x\n" }, ["cut-off"]]);
  });

  test("a bad line costs only itself", async () => {
    const result = await runScript(`if true; then\n${member("a")}echo (oops)\n${member("b")}fi\n${member("c")}`);
    expect(Object.keys(treeOf(result))).toEqual(["a", "b", "c"]);
    expect(result.findings).toMatchObject([{ code: "syntax-error", line: 5 }]);
  });

  test("a lone later part gives its whole members and marks the continued one", async () => {
    const result = await runScript(`test -r s2_seq_.tmp || exit 1\ncat >> a <<'E'\nrest\nE\n${member("b")}`);
    expect(checksOf(result)).toEqual({ a: "incomplete", b: "unchecked" });
    expect(alarms(result)).toContain("stopped-early");
  });

  const piece = (number, body) => ({
    name: `p${number}`,
    bytes: Buffer.from(`#!/bin/sh\n# This is part ${number} of 3\n${body}exit 0\n`),
  });
  const first = piece(
    1,
    `${member("a")}test \`wc -c < a\` = 2\n${member("b")}: > _sharnew.tmp\necho 2 > _sharseq.tmp\n`,
  );
  const last = piece(3, `if test -f _sharnew.tmp; then\ncat >> b <<'E'\nend\nE\nfi\n${member("c")}`);

  test.each([
    ["its end", [first], { a: "verified", b: "incomplete" }],
    ["its middle", [first, last], { a: "verified", b: "incomplete", c: "unchecked" }],
    ["its start", [last], { b: "incomplete", c: "unchecked" }],
  ])("a member is incomplete if a missing part held %s", async (_name, inputs, checks) => {
    expect(checksOf(await inspect(inputs))).toEqual(checks);
  });

  test("a failed check follows the bytes into what is made of them", async () => {
    const result = await runScript(`${member("t")}test \`wc -c < t\` -eq 9; sed s/x/y/ t > a; rm t`);
    expect(checksOf(result)).toEqual({ a: "failed" });
  });

  test("a check of an earlier state of a file proves nothing", async () => {
    const result = await runScript(`${member("a")}n=\`wc -c < a\`; echo more >> a; test $n -eq 2`);
    expect(checksOf(result)).toEqual({ a: "unchecked" });
  });

  test("a message is not a check", async () => {
    expect(checksOf(await runScript(`${member("a")}echo "a: checksum ok"`))).toEqual({ a: "unchecked" });
  });

  test.each([
    ["directly", "mystery > a"],
    ["through a pipe", "mystery | sed s/a/b/ > a"],
    ["through a variable", 'v=`mystery`; echo "$v" > a'],
    ["through a file", "mystery > /tmp/t; cat /tmp/t >> a"],
    ["through a here-document", "cat > a <<E\n`mystery`\nE"],
  ])("the output of an unknown program withholds a file %s", async (_name, script) => {
    const { members } = await runScript(`${script}\n${member("b")}`);
    expect(members.map(({ name, withheld }) => [name, withheld])).toEqual([
      ["a", "unknown-content"],
      ["b", undefined],
    ]);
  });

  test.each([
    ["overwritten", [member("a", "one"), member("a", "two")]],
    ["member-skipped", [member("a", "one"), `if test ! -f a; then\n${member("a", "two")}fi\n`]],
    ["left-in-tmp", [member("/tmp/notes", "long ".repeat(30))]],
    ["command-failed", [`${member("a")}cat a missing > b\n`]],
    ["bash-syntax", [`${member("a")}echo x > b.{c,h}\n`]],
  ])("content is never lost in silence: %s", async (code, parts) => {
    expect(alarms(await runScript(parts))).toEqual([code]);
  });
});

test.each([
  ["a quote", "echo $'\\'; rm /etc/example.invalid #' $'a'"],
  ["a redirection", "echo &>/dev/null rm /etc/example.invalid"],
  ["an exit that fails", "exit 0 < /dev/null/x\nmake"],
  ["an exit with too many words", "exit 0 0\nmake"],
  ["old arithmetic", "echo $[; rm /etc/example.invalid; ]"],
  ["a subscript", "a[; rm /etc/example.invalid; ]=1"],
  ["a here-document", "cat <<$'E'\n$E\nrm /etc/example.invalid\nE"],
])("%s that hides a command from one of the shells is a danger", async (_name, script) => {
  const { findings } = await runScript(`${script}\n`);
  expect(findings.map(({ severity }) => severity)).toContain("danger");
});

test("a danger on a path not taken is conditional, and changes nothing", async () => {
  const result = await runScript(
    `${member("a")}if test -f /none; then rm a; echo x > b; echo x > /etc/example.invalid; fi`,
  );
  expect(treeOf(result)).toEqual({ a: "x\n" });
  expect(result.findings).toMatchObject([{ code: "outside-write", conditional: true, line: 4 }]);
});

test("a script longer than the parser's window keeps its lines and members", async () => {
  const text = "a line of text\n".repeat(3000).trimEnd();
  const script = Array.from({ length: 12 }, (_, n) => `if :; then\n${member(`f${n}`, text)}fi\n`).join("");
  const result = await runScript(`${script}${member("big", text.repeat(40))}rm /etc/example.invalid\n`);
  expect(result.members.map(({ content }) => content.length)).toEqual([...Array(12).fill(45_000), 44_999 * 40 + 1]);
  expect(result.findings).toMatchObject([{ code: "outside-remove", line: 12 * 3004 + 2999 * 40 + 4 }]);
});

test.each([
  [
    "a program that writes archives is left closed",
    'for f do\ncat <<END\nsed "s/^X//" > $f\nEND\nsed "s/^/X/" "$f"\ndone',
    [],
  ],
  [
    "an inner script with no member still shows its danger",
    "cat <<END\nEND\nrm /etc/example.invalid",
    ["outside-remove"],
  ],
])("%s", async (_name, inner, codes) => {
  const bytes = Buffer.from(`#!/bin/sh\n${member("tool", `#!/bin/sh\n# shell archive\n${inner}`)}`);
  const result = await inspect([{ name: "in", bytes }], { nested: true });
  expect([alarms(result), "tool.d/" in treeOf(result)]).toEqual([codes, codes.length > 0]);
});
