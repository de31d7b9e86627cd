import { describe, expect, test } from "vitest";
import { COMMAND, FILES, hasTerminal, shar, TREE, workspace } from "./workspace.js";

const REVIEW = `NO_COLOR=1 ${COMMAND} extract -w -C out`;

test("-w without a terminal exits 2 and says why", () => {
  const { run, tree } = workspace();
  // A detached process has no controlling terminal, even if the tests have one.
  const { status, stderr } = run("extract -w -C out a.shar", { detached: true, input: "y\ny\ny\n" });
  expect([status, stderr]).toEqual([2, expect.stringContaining("needs a terminal")]);
  expect(Object.keys(tree())).toEqual(["a.shar"]);
});

describe.skipIf(!hasTerminal)("-w on a pseudo-terminal", () => {
  test.each([
    ["y n yes", ["README", "src/", "src/run"]],
    ["n a", ["src/", "src/main.c", "src/run"]],
    ["y none", ["README"]],
    ["what ? o", []],
    ["r docs/intro o", ["docs/", "docs/intro"]],
    ["r ../evil r .git/config r src/run n o", []],
  ])("the answers '%s' write %j", (answers, names) => {
    const { terminal, tree } = workspace();
    expect(terminal(`${REVIEW} a.shar`, ...answers.split(" ")).status).toBe(0);
    expect(Object.keys(tree("out"))).toEqual(names);
  });

  test("the findings and the plan come before the first question, though the archive is on standard input", () => {
    const { terminal, tree } = workspace({ "a.shar": shar(FILES, "echo x > ../evil") });
    const { status, stdout } = terminal(`${REVIEW} < a.shar`, "all");
    expect(stdout).toMatch(/src\/main\.c.*\[outside-write\].*Write README/s);
    expect([status, tree("out")]).toEqual([1, TREE]);
  });

  test.each([
    ["quitting", "q"],
    ["the end of input", "\x04"],
  ])("%s writes nothing, not even what was approved", (_, last) => {
    const { terminal, tree } = workspace();
    const { status, stdout } = terminal(`${REVIEW} a.shar`, "y", last);
    expect([status, Object.keys(tree())]).toEqual([2, ["a.shar"]]);
    expect(stdout).toContain("nothing was written");
  });

  test("view and diff show escaped text, and yes then replaces the existing file", () => {
    const { terminal, tree } = workspace({ "a.shar": shar({ a: "new\x1b[2J\n" }), "out/a": "mine\n" });
    const { status, stdout } = terminal(`${REVIEW} a.shar`, "v", "d", "y");
    expect(stdout).toMatch(/Replace the existing a .*new\\x1b\[2J.*-mine\r\n\+new\\x1b\[2J/s);
    expect(stdout).not.toContain("\x1b");
    expect([status, tree("out")]).toEqual([0, { a: "new\x1b[2J\n" }]);
  });

  test("all does not replace an existing file", () => {
    const { terminal, tree } = workspace({ "out/src/run": "mine" });
    expect(terminal(`${REVIEW} a.shar`, "a").status).toBe(1);
    expect(tree("out")).toEqual({ ...TREE, "src/run": "mine" });
  });
});

describe.skipIf(!hasTerminal)("output on a terminal", () => {
  test.each(["list a.shar", "diff a.shar"])("%s is coloured, unless NO_COLOR is set or it is piped", (line) => {
    const { terminal } = workspace();
    expect(terminal(`${COMMAND} ${line}`).stdout).toContain("\x1b[32m");
    expect(terminal(`NO_COLOR=1 ${COMMAND} ${line}; ${COMMAND} ${line} | cat`).stdout).not.toContain("\x1b");
  });

  test.each(["cat --member '*'", "list --format sha256sum"])("%s escapes controls", (line) => {
    const { stdout } = workspace({ "a.shar": shar({ "a\x1b[2J": "b\x1b[2J\n" }) }).terminal(
      `NO_COLOR=1 ${COMMAND} ${line} a.shar 2>/dev/null`,
    );
    expect(stdout).toContain("\\x1b[2J");
    expect(stdout).not.toContain("\x1b");
  });

  test.each([
    ["extract --to-tar - a.shar", "will not write a tar file to a terminal"],
    ["list", "no archive was named"],
  ])("%s is refused", (line, cause) => {
    expect(workspace().terminal(`${COMMAND} ${line}`)).toMatchObject({
      status: 2,
      stdout: expect.stringMatching(cause),
    });
  });
});
