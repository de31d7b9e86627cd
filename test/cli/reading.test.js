import { chmodSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { COMMANDS } from "../../src/cli/program.ts";
import { DAMAGED, digest, FILES, shar, workspace } from "./workspace.js";

const TROJAN = shar(FILES, "rm -f /etc/motd");

describe("list", () => {
  test("shows the selected members and writes nothing", () => {
    const { run, tree } = workspace();
    const { status, stdout } = run("list --member src --exclude *.c --strip-components 1 a.shar");
    expect(stdout).toBe("-rwxr-xr-x  9  verified    run\n1 file, 9 bytes; 1 verified (size); 2 left out\n");
    expect([status, Object.keys(tree())]).toEqual([0, ["a.shar"]]);
  });

  test("--format sha256sum keeps findings off standard output, and withheld members out of the list", () => {
    const { run } = workspace({ "a.shar": shar({ a: "1\n" }, "echo x > ../evil") });
    const { status, stdout, stderr } = run("list --format sha256sum a.shar");
    expect([status, stdout]).toEqual([1, `${digest("1\n")}  a\n`]);
    expect(stderr).toContain("[outside-write]");
  });
});

describe("cat", () => {
  test("prints the exact bytes", () => {
    const { run } = workspace({ "a.shar": shar({ a: "\x1b\xff\r\n", b: "other\n" }) });
    expect(run("cat --member a a.shar", { encoding: "latin1" })).toMatchObject({ status: 0, stdout: "\x1b\xff\r\n" });
  });

  test("exits 1 for a damaged member, but not for its neighbour", () => {
    const { run } = workspace({ "a.shar": DAMAGED });
    expect(run("cat --member README a.shar")).toMatchObject({ status: 1, stdout: "read\n" });
    expect(run("cat --member src a.shar")).toMatchObject({ status: 0, stdout: "int main;\necho run\n", stderr: "" });
  });

  test("prints no guess at content that could not be simulated", () => {
    const { run } = workspace({ "a.shar": shar(FILES, "frobnicate >> README") });
    expect(run("cat --member README a.shar")).toMatchObject({ status: 1, stdout: "" });
  });
});

describe("audit", () => {
  test.each([
    ["a.shar", "Clean", 0],
    ["damaged", "Doubtful", 1],
    ["--fail-on danger damaged", "Doubtful", 0],
    ["--ignore check-failed damaged", "Clean", 0],
    ["trojan", "System-wide", 1],
    ["--fail-on danger trojan", "System-wide", 1],
    ["--fail-on never trojan", "System-wide", 0],
    ["--ignore network --ignore outside-remove trojan", "System-wide", 0],
  ])("%s is %s, with status %d", (line, verdict, expected) => {
    const { status, stdout } = workspace({ damaged: DAMAGED, trojan: TROJAN }).run(`audit ${line}`);
    expect([stdout.split(":")[0], status]).toEqual([verdict, expected]);
  });

  test("--trace shows each command with its words resolved", () => {
    const { run } = workspace({ "a.shar": shar(FILES, "name=run; chmod 700 src/$name") });
    expect(run("audit --trace a.shar").stdout).toMatch(/^a\.shar:\d+: \+ chmod 700 src\/run$/m);
    expect(run("audit a.shar").stdout).not.toContain("chmod");
  });

  test("--format sarif has what GitHub code scanning requires", () => {
    const { status, stdout } = workspace({ "in/t.shar": TROJAN }).run("audit --format sarif ./in/t.shar");
    const { $schema, version, runs } = JSON.parse(stdout);
    const text = { text: expect.stringMatching(/./) };
    expect([status, version, $schema]).toEqual([1, "2.1.0", expect.stringContaining("sarif-2.1.0")]);
    expect(runs[0].tool.driver).toMatchObject({
      name: "safeshar",
      rules: [
        { id: "effect/remove" },
        { id: "outside-remove", shortDescription: text, fullDescription: text, help: text },
      ],
    });
    const region = { startLine: TROJAN.split("\n").indexOf("rm -f /etc/motd") + 1 };
    const locations = [{ physicalLocation: { artifactLocation: { uri: "in/t.shar" }, region } }];
    expect(runs[0].results).toMatchObject([
      { ruleId: "outside-remove", ruleIndex: 1, level: "error", message: text, locations },
      { ruleId: "effect/remove", ruleIndex: 0, level: "note", locations },
    ]);
  });
});

describe("diff", () => {
  test("is silent after extract, whatever else the folder holds", () => {
    const { run } = workspace();
    run("extract a.shar");
    expect(run("diff a.shar")).toMatchObject({ status: 0, stdout: "", stderr: "" });
  });

  test("shows changed lines, modes and missing files", () => {
    const { run, path } = workspace({ "out/README": "mine", "out/src/run": FILES["src/run"] });
    for (const name of ["README", "src/run"]) chmodSync(path(`out/${name}`), 0o644);
    const { status, stdout } = run("diff -C out a.shar");
    expect(status).toBe(1);
    expect(stdout.split("diff --git ").slice(1)).toEqual([
      "a/README b/README\n--- a/README\n+++ b/README\n@@ -1 +1 @@\n-mine\n\\ No newline at end of file\n+read me\n",
      "a/src/main.c b/src/main.c\nnew file mode 100644\n--- /dev/null\n+++ b/src/main.c\n@@ -0,0 +1 @@\n+int main;\n",
      "a/src/run b/src/run\nold mode 100644\nnew mode 100755\n",
    ]);
  });

  test("never reads through a link or outside the folder", () => {
    const archive = shar(FILES, "echo x > ../secret/run");
    const links = { "out/README": "-> ../secret/run", "out/src": "-> ../secret" };
    const { stdout } = workspace({ "a.shar": archive, "secret/run": "PRIVATE\n", ...links }).run("diff -C out a.shar");
    expect(stdout).toContain("a/README is a symbolic link, while b/README is a file");
    expect(stdout).not.toContain("PRIVATE");
  });

  test("escapes controls in a pipe too, and says so", () => {
    const { stdout, stderr } = workspace({ "a.shar": shar({ a: "\x1b[2J\n" }), a: "\n" }).run("diff a.shar");
    expect(stdout).toContain("+\\x1b[2J\n");
    expect(stderr).toContain("no exact patch");
  });

  test("does not print binary files", () => {
    const { stdout } = workspace({ README: "\0" }).run("diff --member README a.shar");
    expect(stdout).toContain("Binary files a/README and b/README differ\n");
  });

  test("--against compares two archives, both ways", () => {
    const { run } = workspace({ v1: shar({ a: "1\n", gone: "2\n" }), v2: shar({ a: "one\n", fresh: "3\n" }) });
    const { status, stdout } = run("diff --against v1 v2");
    expect([status, stdout.match(/^[-+]\w+/gm)]).toEqual([1, ["-1", "+one", "+3", "-2"]]);
    expect(run("diff --against v1 --member gone v2").stdout).toMatch(/^diff --git a\/gone b\/gone\ndeleted file/);
    expect(run("diff --against v1 v1")).toMatchObject({ status: 0, stdout: "" });
  });
});

describe("help", () => {
  test.each(COMMANDS.map(({ name }) => name))("%s --help has examples", (name) => {
    const { status, stdout } = workspace().run(`${name} --help`);
    expect(status).toBe(0);
    expect(stdout.split("Examples:")[1]).toContain(`safeshar ${name} `);
  });

  test("--version prints the package's version, and no command is an error that shows the help", () => {
    const { run } = workspace();
    expect(run("--version")).toMatchObject({ status: 0, stdout: expect.stringMatching(/^safeshar \d+\.\d+\.\d+\n$/) });
    expect(run("")).toMatchObject({ status: 2, stderr: expect.stringContaining("Commands:") });
  });
});
