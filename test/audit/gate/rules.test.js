import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { finding } from "../../../src/core/findings.ts";
import { checkAllowed, parseAllowFile } from "../../../src/library/gate.ts";
import { allows, auditWith, effect } from "./support.js";

const H = "https://example.invalid";

describe("a pattern", () => {
  test.each([
    ["write ~/.local/**", ["~/.local", "~/.local/a/*/b", "~/x/../.local//a/"], ["~/.locale", "~/.local/../.a"]],
    ["write ~/.local/**", ["~/.local/a..b"], ["~/.local/*/../a", "~/.local/a\n/b", "~/../x/.local/a"]],
    ["write /opt/*/bin", ["/opt/a/bin", "/opt/*/bin", "/../opt/a/bin"], ["/opt/a/b/bin", "/opt/../bin"]],
    ["write /opt/**/bin", ["/opt/bin", "/opt/a/b/bin"], ["/opt/sbin"]],
    ["write /opt/a", ["/opt/./a"], ["/opt/*", "*", "/opt/a/b"]],
    ["write <unknown>/a", ["*/a"], ["/a", "~/a"]],
    ['write "/opt/{a b,c\\,d}"', ["/opt/a b", "/opt/c,d"], ["/opt/c"]],
    ["write **", ["../a", "a\nb"], []],
    [
      "write /a-<version>.7z",
      ["/a-1.0.7z", "/a-1.2.3-rc1.7z"],
      ["/a-1234567.7z", "/a-1.2-evil.7z", "/a-*.7z", "/a-.7z"],
    ],
    [
      `download ${H}/**`,
      [H, "HTTPS://Example.INVALID:443/a?b"],
      [`${H}.b.invalid/`, `${H}@b.invalid/`, `${H}:81/`, `${H}*/a`],
    ],
    [
      `download ${H}/a/**`,
      [`${H}/b/../a/x`],
      ["/../b", "/%2E%2e/b", "/..%2fb", "/x%2f..%2f..", "/..\\b", "//../b", "/{..,x}/b", "/x y"].map(
        (end) => `${H}/a${end}`,
      ),
    ],
    [`download ${H}/*/get.sh`, [`${H}/a/get.sh`], [`${H}/b.sh?/get.sh`, `${H}/b.sh#/get.sh`, `${H}/b?/../a/get.sh`]],
    [`download ${H}/**/get.sh`, [`${H}/a/b/get.sh`], [`${H}/b.sh?/get.sh`]],
    [
      "download https://**.example.invalid/**",
      ["https://a.b.example.invalid/x"],
      [..."/?#\\@"].map((sign) => `https://b.invalid${sign}.example.invalid/`),
    ],
    [`download ${H}:*/**`, [`${H}:81/a`], [`${H}:x@b.invalid/a`]],
    ["download **://example.invalid/**", ["ftp://example.invalid/a"], ["https://b.invalid/a://example.invalid/"]],
  ])("%s", (rule, matched, unmatched) => {
    const kind = rule.split(" ")[0];
    expect([...matched, ...unmatched].filter((target) => allows(rule, [kind, target]))).toEqual(matched);
  });

  test("with many wildcards ends", () => {
    expect(allows(`write /${"**a".repeat(60)}b`, `write /${"a".repeat(900)}`)).toBe(false);
  });
});

test.each([
  ["write /a", "write /a link", "write /a root"],
  ["write /a append", "write /a append", "write /a edit"],
  ["write /a replace", "write /a mode", "write /a link"],
  ["write /a root", "write /a", "write /a mode root world-writable"],
  ["remove /a", "remove /a move", "remove /a recursive"],
  ["remove /a move", "remove /a move", "remove /a"],
  ["remove /a/**", "remove /a recursive", "remove /a recursive wipes"],
  ["package jq", "package jq update", "package jq remove"],
  ["service a stop", "service a stop", "service a"],
  ["package jq root", "privilege sudo", "privilege /etc/sudoers"],
  ["package jq", "package jq", "privilege sudo"],
  ["download a verified", "download a verified", "download a"],
  ["download a with-options", "download a with-options", "download a"],
  ["download a", "download a verified", "download a later"],
  ["download a", "download a", "run-download a"],
  ["run-download a unverified", "download a", "run-download a unverified insecure"],
])("'%s' covers '%s' and not '%s'", (rule, covered, beyond) => {
  expect([allows(rule, covered), allows(rule, beyond)]).toEqual([true, false]);
});

test("a pinned text is no pattern, but for versions", () => {
  const rule = String.raw`profile ~/.profile text="a * {b,c} /v<version>\n" text="# d"`;
  const texts = ["a * {b,c} /v1.2\n", "# d", "a x b /v1.2\n", "a * {b,c} /v1.2\nrm x\n", undefined];
  const results = texts.map((text) => allows(rule, effect("profile ~/.profile append", { text })));
  expect(results).toEqual([true, true, false, false, false]);
});

test("damage fails whatever the rules, and a warning that only the fake host causes does not", () => {
  const results = ["check-failed", "syntax-error", "host-folder"].map((code) =>
    allows("write **", "write /a", finding(code, "")),
  );
  expect(results).toEqual([false, false, true]);
  expect(allows("", finding("stopped-early", ""))).toBe(false);
  expect(allows("write **", "write /a", { type: "file", name: "a", check: "incomplete" })).toBe(false);
});

describe("the file", () => {
  const text = "\ufeff# Ours.\r\n\r\n\twrite\t/a#b  root # why\r\n[ b.sh ]\r\nremove /b\r\nremove /c";

  test.each([["utf8"], ["utf16le"]])("is read as an editor saves it, in %s", (encoding) => {
    const file = parseAllowFile(Buffer.from(text, encoding));
    const audit = auditWith("write /a#b root", "remove /b");
    expect(checkAllowed(audit, file, { script: "b.sh" })).toEqual({
      ok: true,
      uncovered: [],
      unused: [{ line: 6, text: "remove  /c" }],
    });
    expect(checkAllowed(audit, file, { script: "a/b.sh" }).uncovered.map(({ rule }) => rule)).toEqual(["remove  /b"]);
  });

  test.each([
    ["wirte /a", "'wirte' is no kind"],
    ["constructor /a", "is no kind"],
    ["write", "needs a pattern"],
    ["write /a b", "'b' is no word"],
    ['write "/a', "not closed"],
    ["write '/a b'", "double quotes"],
    ["write /a \\", "next line"],
    ["write /a\\q", "no escape"],
    ["write /{a,b", "not closed"],
    [`write ${"{a,b}".repeat(10)}`, "more than 1000"],
    ["write /<verison>", "neither"],
    ["write /a text=a", "double quotes"],
    ["run a sha256=12", "64"],
    [`download ${H}*`, "other people's domains"],
    ["download https://*example.invalid/", "other people's domains"],
    ["# harmless\rwrite **", "control character \\r"],
    ["check-failed **", "damage"],
    ["[a] write /a", "heading"],
    ["safeshar-allow 2", "a later release"],
  ])("refuses %j, with its place", (line, reason) => {
    expect(() => parseAllowFile(`# Ours.\n${line}\n`, "a.allow")).toThrow(/^a\.allow:2: /);
    expect(() => parseAllowFile(line)).toThrow(reason);
  });

  test("of version 1 keeps its meaning", () => {
    const stored = (name) => readFileSync(new URL(`version-1.${name}`, import.meta.url));
    const file = parseAllowFile(stored("allow"));
    const { covered, uncovered } = JSON.parse(stored("json"));
    const judged = (items) => {
      const audit = auditWith(...items.map((item) => (item.effect ? effect(item.effect, { text: item.text }) : item)));
      return checkAllowed(audit, file, { script: "vendor/acme-2.0.sh" });
    };
    expect(judged(covered)).toEqual({ ok: true, uncovered: [], unused: [] });
    expect(uncovered.filter((item) => judged([item]).ok)).toEqual([]);
  });
});
