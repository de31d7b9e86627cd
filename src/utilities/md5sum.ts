import type { ByteString } from "../core/bytes.js";
import { measureBytes } from "../core/digests.js";
import type { CheckKind } from "../core/members.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { forEachOperand } from "./support/operands.js";
import { type OptionSpec, type Options, parseOptions } from "./support/options.js";
import { linesOf } from "./support/text.js";

const SPEC: OptionSpec = {
  short: "cbtwqra:",
  long: {
    check: "c",
    binary: "b",
    text: "t",
    warn: "w",
    "algorithm=": "a",
    quiet: "quiet",
    status: "status",
    strict: "strict",
    tag: "tag",
    help: "help",
    version: "version",
  },
};
const DIGITS = new Map<string, number>(Object.entries({ md5: 32, sha1: 40, sha256: 64 }));
const GNU_LINE = /^[ \t]*(?<escaped>\\?)(?<digest>[0-9a-fA-F]{32,64})[ \t][ *]?(?<name>[^\r]+)/;
const BSD_LINE = /^(?<escaped>\\?)[A-Z0-9]{3,6} ?\((?<name>[^\r]+)\) ?= (?<digest>[0-9a-fA-F]{32,64})\r?$/;

/** `md5sum`, `sha1sum`, `sha256sum`, Perl's `shasum` and BSD's `md5`. */
export const run: Utility = (call) => {
  const options = parseOptions(call.args, SPEC);
  // GNU shar checks digests only if these answers look like those of coreutils.
  if (options.has("version", "help")) {
    const { name } = call;
    call.print(options.has("help") ? `Usage: ${name} [OPTION]... [FILE]...\n` : `${name} (GNU coreutils) 9.1\n`);
    return 0;
  }
  const kind = kindOf(call.name, options);
  return forEachOperand(call, options.inputs, (path) => {
    if (options.has("c")) return checkList(call, kind, path, options);
    const bytes = call.read(path);
    const digest = digestOf(call, kind, bytes);
    call.measured(bytes, kind, digest);
    call.print(`${describe(call.name, kind, digest, path, options)}\n`);
    return 0;
  });
};

function kindOf(program: string, options: Options): CheckKind {
  const kind = program === "shasum" ? `sha${options.value("a") ?? 1}` : program.replace(/sum$/, "");
  if (!DIGITS.has(kind)) throw new Unsupported(`-a ${options.value("a")}`);
  return kind as CheckKind;
}

function digestOf(call: Call, kind: CheckKind, bytes: Buffer): string {
  call.budget.step(2);
  return measureBytes(kind, bytes)[0];
}

function describe(program: string, kind: CheckKind, digest: string, path: ByteString, options: Options): ByteString {
  const bsd = program === "md5";
  if (bsd && (options.has("q") || path === "-")) return digest;
  if (bsd && options.has("r")) return `${digest} ${path}`;
  if (bsd || options.has("tag")) return `${kind.toUpperCase()} (${path}) = ${digest}`;
  return `${digest} ${options.has("b") ? "*" : " "}${path}`;
}

function checkList(call: Call, kind: CheckKind, list: ByteString, options: Options): number {
  const { checks } = call.sandbox;
  const source = call.open(list);
  // A list that the script made by measuring the same files declares nothing.
  const declares = !source.marks?.measures && !source.marks?.unknown;
  let status: number | undefined;
  for (const line of linesOf(source.read(), call.budget)) {
    const { escaped, digest = "", name = "" } = (GNU_LINE.exec(line) ?? BSD_LINE.exec(line))?.groups ?? {};
    if (digest.length !== DIGITS.get(kind)) continue;
    const path = escaped ? name.replace(/\\([\\n])/g, (_, char) => (char === "n" ? "\n" : char)) : name;
    const failed = forEachOperand(call, [path], () => {
      const bytes = call.read(path);
      const actual = digestOf(call, kind, bytes);
      if (declares) checks.record(checks.measure(bytes, kind, actual), digest);
      return actual === digest.toLowerCase() ? 0 : 1;
    });
    if (!options.has("status") && (failed || !options.has("quiet")))
      call.print(`${path}: ${failed ? "FAILED" : "OK"}\n`);
    status = Math.max(status ?? 0, failed);
  }
  return status ?? call.fail(`${list}: no properly formatted checksum lines found`);
}
