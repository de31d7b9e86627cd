import { describe, expect, test } from "vitest";
import { open, procedure } from "./support.js";

/** What some commands write to the channel OUT. */
async function output(...commands) {
  const { files, codes } = await open(procedure("open/write out OUT.TXT", ...commands));
  expect(codes).toEqual([]);
  return files["OUT.TXT"].trimEnd().replaceAll("\n", "|");
}

describe("the language", () => {
  test.each([
    ["1 + 2 * 3 - (8 / 3)", "5"],
    ['"ab" + "cd" - "bc"', "ad"],
    ['"12" + 1, " ", %X10, " ", -3', "13 16 -3"],
    ['"say ""hi"" ! no comment" ! comment', 'say "hi" ! no comment'],
    ['.not. 1 .eq. 2 .and. "a" .lts. "b"', "1"],
    ['f$extract(1, 2, "abcd"), f$element(1, ",", "a,b"), f$locate("z", "ab"), f$len("abc")', "bcb23"],
    ['f$edit(" a  b ", "TRIM,COMPRESS,UPCASE")', "A B"],
    ['f$parse("[.X]NAME", ".TYP",, "TYPE")', ".TYP"],
  ])("%s", async (expression, value) => {
    expect(await output(`write out ${expression}`)).toBe(value);
  });

  test.each([
    ["substitution", ['a = "b"', "b = 7", "write out 'a', \" ''a' 'a'\""], "7 b 'a'"],
    ["a symbol as a verb", ["s*ay := write   out", 'sa "x"'], "x"],
    ["overlays", ["t[0,8] = 65", "t[2,2] := bc", "write out t"], "A BC"],
    ["continuation", ['write out "a", - ! comment\n  "b"'], "ab"],
    [
      "blocks",
      ["if 0", "then", "if 1", "then write out 1", "endif", "else write out 2", "write out 3", "endif"],
      "2|3",
    ],
    ["a block that is taken", ["if 1", "then write out 1", "else", "write out 2", "endif", "write out 3"], "1|3"],
    ["GOSUB", ["gosub s", "write out v", "exit", "s: v = 4", "return"], "4"],
    [
      "CALL",
      ["v = 1", 'call s a "b c"', "write out v, g", "s: subroutine", "v = 2", "g == p1 + p2", "endsubroutine"],
      "1Ab c",
    ],
    ["READ", ["open in A.TXT", "l: read/end=e in line", "write out line", "goto l", "e: close in"], "alpha"],
    ["COPY to a channel", ["copy sys$input out\nraw", "copy A.TXT out"], "raw|alpha"],
  ])("%s", async (_, commands, value) => {
    expect(await output(...commands)).toBe(value);
  });

  test("its own files can be copied, appended to, renamed and deleted", async () => {
    const commands = ["copy a.txt B", "append sys$input B.TXT\nbeta", "rename B.TXT [.D]C.*", "delete a.txt;*"];
    expect(await open(procedure(...commands))).toMatchObject({ files: { "D/C.TXT": "alpha\nbeta\n" }, codes: [] });
  });

  test("a member of a branch not taken is unpacked too", async () => {
    const { files, findings } = await open(procedure("exit", "extra: create B.TXT\nbeta"));
    expect(files["B.TXT"]).toBe("beta\n");
    expect(findings).toMatchObject([{ code: "optional-member" }]);
  });

  test.each(["$eod q", "$eod :", "$eodL"])("a DECK is closed by %s, with a warning", async (closer) => {
    const deck = (name, end) => `$copy sys$input ${name}\n$deck\n$eod:\n$ eod = 1\n${end}\n`;
    const files = { "A.COM": "$eod:\n$ eod = 1\n", "B.COM": "$eod:\n$ eod = 1\n" };
    expect(await open(deck("A.COM", closer) + deck("B.COM", "$eod"))).toMatchObject({ files, codes: ["syntax-error"] });
    expect(await open(deck("A.COM", "$eod ") + deck("B.COM", "$eod"))).toMatchObject({ files, codes: [] });
  });

  test("a DECK that is never closed is incomplete", async () => {
    const { states, findings } = await open(procedure("create B.TXT", "deck\nbeta"));
    expect(states).toEqual({ "A.TXT": "unchecked", "B.TXT": "incomplete" });
    expect(findings).toMatchObject([{ code: "cut-off", line: 4 }]);
  });

  test("a file that would hold the host's values or a program's output is withheld", async () => {
    const { files } = await open(procedure("open/write o B.TXT", "write o f$time()", "sort/output=C.TXT A.TXT"));
    expect(Object.keys(files)).toEqual(["A.TXT"]);
  });

  test("the trace shows resolved commands", async () => {
    const { trace } = await open(procedure('n = "A"', "purge 'n'.TXT"), { trace: true });
    expect(trace.at(-1)).toMatchObject({ command: "purge A.TXT", line: 5, conditional: false });
  });
});

describe("the audit", () => {
  test.each([
    ["not-simulated", ["run sys$system:inert"]],
    ["not-simulated", ["set process/privileges=all"]],
    ["not-simulated", ['p = f$setprv("ALL")']],
    ["not-simulated", ["create/fdl=A.TXT B.TXT"]],
    ["runs-member", ["write sys$output @A.TXT"]],
    ["runs-member", ["go := $A.TXT", "go"]],
    ["outside-remove", ["delex [-]B.TXT;*"]],
    ["outside-remove", ["delete sys$scratch:*.*;*"]],
    ["outside-remove", ['n = "[-]B.TXT;1"', "delete &n"]],
    ["outside-remove", ["create sys$scratch:MAIL.MAI", "delete sys$scratch:MAIL.MAI;*"]],
    ["outside-write", ["rename A.TXT [-]"]],
    ["outside-write", ["open/append o sys$login:inert.com"]],
    ["outside-write", ["create/directory [INERT]"]],
    ["sweep", ["purge"]],
    ["sweep", ["rename OTHER.TXT B.TXT"]],
    ["host-read", ["type sys$login:inert.txt"]],
    ["network", ["set host inert"]],
    ["changes-commands", ['exit = "continue"']],
    ["changes-commands", ["assign A.TXT sys$input"]],
    ["terminal-control", ["e[0,8] = 27", 'write sys$output e, "]2;inert"']],
    ["unresolved-command", ["inquire name", "delete 'name'"]],
    ["unresolved-command", ["goto 'f$mode()'", "interactive:"]],
    ["outside-remove", ["set noon\n  $ delete [-]B.TXT;*"]],
    ["outside-remove", ["exit\n-- \nA signature", "delete [-]B.TXT;*"]],
  ])("%s: %j", async (code, commands) => {
    expect((await open(procedure(...commands))).codes).toContain(code);
  });

  test.each([
    ["a branch", ["if 0 then spawn inert"]],
    ["a block", ["if 1", "then", "else", "spawn inert", "endif"]],
    ["an uncalled subroutine", ["s: subroutine", "spawn inert", "endsubroutine"]],
    ["code that is jumped over", ["goto e", "spawn inert", "e:"]],
    ["a symbol set in a branch", ['c = "!"', 'if 0 then c = "spawn"', 'd = c + " inert"', "d"]],
    ["a symbol reset in a branch", ['c = "spawn"', 'if 1 then c = "!"', "c inert"]],
    ["another call", ["call s !", "if 0 then call s spawn", "s: subroutine", "'p1'", "endsubroutine"]],
  ])("a danger in %s is conditional", async (_, commands) => {
    const { findings } = await open(procedure(...commands));
    expect(findings).toMatchObject([{ code: "background-job", conditional: true }]);
  });

  test.each([
    [['type = "type"', "type sys$input\nDelete [-]everything.txt"]],
    [["set noon", "on error then exit", "define/user sys$output nl:", "set protection=(w:r) A.TXT"]],
    [['dir = "[.SUB]"', "create/directory 'dir'", "set default 'dir'", "set default [-]"]],
    [["copy A.TXT sys$scratch:WORK.TMP", "delete sys$scratch:WORK.TMP;*"]],
    [["exit\n-- \nmail me comments", "@BUILD", "run it"]],
  ])("%j is quiet", async (commands) => {
    expect((await open(procedure(...commands))).codes).toEqual([]);
  });

  test("only building its own members is excused by the parameter UNPACK", async () => {
    const guarded = async (command) => (await open(procedure('if p1 .eqs. "UNPACK" then exit', command))).findings;
    expect(await guarded("cc A")).toMatchObject([{ code: "build-step", severity: "info" }]);
    for (const command of ["run A", "@A.TXT", "cc OTHER", "link/executable=[-]A A", "purge [-]A.BLD"]) {
      expect(await guarded(command)).toMatchObject([{ severity: "danger", conditional: true }]);
    }
    expect((await open(procedure("cc A"))).codes).toEqual(["not-simulated"]);
  });
});

describe("limits", () => {
  test.each([
    ["--max-steps", ["l: goto l"]],
    ["--max-steps", ['a = "ab"', "l: a = a + a", "goto l"]],
    ["--max-steps", ["q[0,8] = 39", 'a = q + "a" + q', "'a'"]],
    ["--max-nesting", ["l: gosub l"]],
    ["--max-nesting", [`a = ${"(".repeat(500)}1`]],
    ["--max-files", ["l: create B.TXT", "goto l"]],
    ["--max-output-bytes", ["l: append A.TXT A.TXT", "goto l"]],
  ])("%s stops %#", async (flag, commands) => {
    const limits = { steps: 20_000, files: 100, outputBytes: 10_000 };
    await expect(open(procedure(...commands), { limits })).rejects.toThrow(flag);
  });
});
