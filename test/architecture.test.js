import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/cli.js";

const FLOW = ["input", "sh", "dcl", "utilities", "sandbox", "audit", "policy", "disk", "report"];

/** What each folder may call, beside itself and core/. */
const CALLS = {
  sh: ["utilities", "sandbox"],
  dcl: ["utilities", "sandbox"],
  utilities: ["sandbox"],
  audit: ["sandbox"],
  library: [...FLOW, "pack"],
  "index.ts": ["library", ...FLOW, "pack"],
  cli: ["index.ts", "library", "disk", "report", "policy"],
};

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
    return { path, stage: path.split("/")[0], code, imports };
  });

const offenders = (isWrong) =>
  sources.flatMap((source) =>
    source.imports.filter((each) => isWrong(source, each)).map(({ name }) => `${source.path}: ${name}`),
  );

test("the imports are found", () => {
  expect(offenders((_, { name }) => name === "unbash")).toContain("sh/syntax/reader.ts: unbash");
});

test("nothing can run a program, reach the network or evaluate code", () => {
  const banned = /^(node:)?(child_process|cluster|net|tls|dgram|dns|https?|http2|vm|inspector|repl)(\/|$)/;
  expect(offenders((_, { name }) => banned.test(name))).toEqual([]);
  const evaluates =
    /(?<![\w.])(eval|Function|fetch|WebSocket)\(|process\.(binding|dlopen)|\b(import|getBuiltinModule)\((?!")/;
  expect(sources.filter(({ code }) => evaluates.test(code)).map(({ path }) => path)).toEqual([]);
});

test("only disk/ and cli/ touch the real file system", () => {
  const usesDisk = ({ stage }, { name }) => /^(node:)?fs(\/|$)/.test(name) && stage !== "disk" && stage !== "cli";
  expect(offenders(usesDisk)).toEqual([]);
});

test("a stage imports only core/, what it may call, and the types of earlier stages", () => {
  const isOutOfOrder = ({ stage }, { target, isType }) => {
    const other = target?.split("/")[0];
    if (!other || other === stage || other === "core" || CALLS[stage]?.includes(other)) return false;
    const isEarlier =
      other === "pack"
        ? stage === "disk" || stage === "cli"
        : FLOW.slice(0, Math.max(0, FLOW.indexOf(stage))).includes(other);
    return !(isType && isEarlier);
  };
  expect(offenders(isOutOfOrder)).toEqual([]);
});

test("no module imports itself through others", () => {
  const edges = new Map(
    sources.map(({ path, imports }) => [path, imports.filter((each) => each.target && !each.isType)]),
  );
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
