import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/cli.js";

/** The stages, in the order in which the data passes through them. */
const FLOW = "input sh analysis dcl utilities sandbox members installer recovery audit policy disk report".split(" ");

/** What each folder may call, beside itself, core/ and codecs/. Of an earlier stage it may also import types. */
const CALLS = {
  sh: ["utilities", "sandbox"],
  analysis: ["sh", "utilities", "sandbox"],
  dcl: ["utilities", "sandbox"],
  utilities: ["sandbox"],
  members: ["sandbox"],
  installer: ["sandbox"],
  recovery: ["input", "sandbox"],
  audit: ["utilities", "sandbox"],
  library: [...FLOW, "pack"],
  collection: ["library", "audit", "input", "policy", "disk"],
  "index.ts": ["library", ...FLOW, "pack"],
  "browser.ts": ["library", "policy", "report"],
  "memfs.ts": ["library", "policy", "report"],
  cli: ["index.ts", "library", "collection", "disk", "report", "policy"],
  page: ["browser.ts", "library", "input", "report"],
};

/** Results that a folder takes from one that is not an earlier stage. */
const OTHER_TYPES = { pack: ["disk"], cli: ["pack"], report: ["collection"] };

const sources = readdirSync(join(ROOT, "src"), { recursive: true })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => {
    const text = readFileSync(join(ROOT, "src", path), "utf8");
    const code = text.replace(/^\s*(\/\/|\/\*|\*).*$/gm, "");
    const pattern =
      /^(?:import|export) (type )?[^;]*? from "([^"]+)";|\b(?:import|require|getBuiltinModule)\("([^"]+)"\)/gm;
    const imports = [...code.matchAll(pattern)].map(([, isType, fixed, lazy]) => {
      const name = fixed ?? lazy;
      const target = name[0] === "." ? posix.join(posix.dirname(path), name).replace(/\.js$/, ".ts") : undefined;
      return { name, target, isType: Boolean(isType) };
    });
    return { path, stage: path.split("/")[0], code, imports, lines: text.split("\n").length - 1 };
  });

const offenders = (isWrong) =>
  sources.flatMap((source) =>
    source.imports.filter((each) => isWrong(source, each)).map(({ name }) => `${source.path}: ${name}`),
  );

test("the imports are found", () => {
  expect(offenders((_, { name }) => name === "commander")).toContain("cli/program.ts: commander");
});

test("every folder has a place in the layout", () => {
  const known = new Set([...FLOW, ...Object.keys(CALLS), "pack", "codecs", "core"]);
  expect(sources.filter(({ stage }) => !known.has(stage)).map(({ path }) => path)).toEqual([]);
});

test("nothing can run a program, reach the network or evaluate code", () => {
  const banned = /^(node:)?(child_process|cluster|net|tls|dgram|dns|https?|http2|vm|inspector|repl)(\/|$)/;
  expect(offenders((_, { name }) => banned.test(name))).toEqual([]);
  const evaluates =
    /(?<![\w.])(eval|Function|fetch|WebSocket)\(|process\.(binding|dlopen)|\b(import|getBuiltinModule)\((?!")/;
  expect(sources.filter(({ code }) => evaluates.test(code)).map(({ path }) => path)).toEqual([]);
});

test("only disk/ touches the real file system", () => {
  expect(offenders(({ stage }, { name }) => /^(node:)?fs(\/|$)/.test(name) && stage !== "disk")).toEqual([]);
});

test("a stage imports only core/, codecs/, what it may call, and the types of earlier stages", () => {
  const isOutOfOrder = ({ stage }, { target, isType }) => {
    const other = target?.split("/")[0];
    if (!other || other === stage || other === "core" || CALLS[stage]?.includes(other)) return false;
    if (other === "codecs") return stage === "core";
    const earlier = FLOW.includes(stage) ? FLOW.slice(0, FLOW.indexOf(stage)) : stage in CALLS ? FLOW : [];
    return !(isType && [...earlier, ...(OTHER_TYPES[stage] ?? [])].includes(other));
  };
  expect(offenders(isOutOfOrder)).toEqual([]);
});

test("no module imports itself through others, even for a type", () => {
  const edges = new Map(sources.map(({ path, imports }) => [path, imports.filter(({ target }) => target)]));
  const done = new Set();
  const cycles = [];
  const visit = (path, trail) => {
    if (trail.includes(path)) return cycles.push([...trail.slice(trail.indexOf(path)), path].join(" -> "));
    if (done.has(path)) return;
    for (const { target } of edges.get(path) ?? []) visit(target, [...trail, path]);
    done.add(path);
  };
  for (const { path } of sources) visit(path, []);
  expect(cycles).toEqual([]);
});

test("only audit/ and policy/ write a danger: the other stages record what happened", async () => {
  const { CODES } = await import("../src/core/findings.js");
  const dangers = Object.keys(CODES).filter((code) => CODES[code].severity === "danger");
  // A code is written where it is an argument, the head of a pair or the value of `code`. Comparing one is only reading.
  const writing = new RegExp(
    `(?:(?<!includes|has|Set)\\(|\\bcode: |(?<!Set\\()\\[(?=[^\\]]*\\.["\`]))\\s*"(?:${dangers.join("|")})"`,
  );
  const writers = new Set(sources.filter(({ code }) => writing.test(code)).map(({ stage }) => stage));
  expect([...writers].sort()).toEqual(["audit", "policy"]);
});

test("a fact has no sentence, so the words of a danger are the audit's too", () => {
  const facts = sources.filter(({ path }) => /^sandbox\/(facts|remarks)\.ts$/.test(path));
  expect(facts.map(({ code }) => /\bmessage\b/.test(code))).toEqual([false, false]);
  const sentence = /\b(?:record|remark|decline)\([^;]*["`][A-Z][a-z]* [^"`]*\.["`]/;
  expect(sources.filter(({ code }) => sentence.test(code)).map(({ path }) => path)).toEqual([]);
});

test("library/ only joins the stages, so it stays small", () => {
  const lines = sources.filter(({ stage }) => stage === "library").reduce((sum, source) => sum + source.lines, 0);
  expect(lines).toBeLessThan(900);
});
