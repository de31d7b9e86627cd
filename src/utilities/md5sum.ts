import { type ByteString, quote } from "../core/bytes.js";
import type { HashKind } from "../core/platform.js";
import { MADE_UP } from "../sandbox/marks.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions, type Options } from "./support/command-line/options.js";
import { measure, measureAhead, measureContent } from "./support/files/measure.js";
import { linesOf } from "./support/text/strings.js";

const COMMON = ["-c --check", "-b --binary", "-t --text", "--tag", "--strict", "--ignore-missing"];
const WARN = { "-w --warn": "It only adds complaints." };
export const GNU_OPTIONS = declareOptions({
  simulated: [...COMMON, "--quiet", "--status", "--help", "--version"],
  noEffect: WARN,
});
export const PERL_OPTIONS = declareOptions({
  simulated: [...COMMON, "--quiet -q", "--status -s", "-a= --algorithm="],
  noEffect: WARN,
});
export const BSD_OPTIONS = declareOptions({ simulated: ["-q", "-r"] });

const DIGITS = new Map(Object.entries({ md5: 32, sha1: 40, sha224: 56, sha256: 64, sha384: 96, sha512: 128 }));
const GNU_LINE = /^[ \t]*(?<escaped>\\?)(?<digest>[0-9a-fA-F]{32,128})[ \t][ *]?(?<name>[^\r]+)/;
const BSD_LINE = /^(?<escaped>\\?)[A-Z0-9]{3,6} ?\((?<name>[^\r]+)\) ?= (?<digest>[0-9a-fA-F]{32,128})\r?$/;

/** `md5sum`, `sha1sum` to `sha512sum`, Perl's `shasum` and BSD's `md5`. */
export const run: Utility = (call) => {
  const { name } = call;
  const options = (name === "md5" ? BSD_OPTIONS : name === "shasum" ? PERL_OPTIONS : GNU_OPTIONS).read(call);
  // GNU shar checks digests only if these answers look like those of coreutils.
  if (options.has("version", "help")) {
    call.addMarks(MADE_UP);
    call.print(options.has("help") ? `Usage: ${name} [OPTION]... [FILE]...\n` : `${name} (GNU coreutils) 9.1\n`);
    return 0;
  }
  const isMisplaced = options.has("c")
    ? options.has("tag")
    : options.has("quiet", "status", "strict", "ignore-missing", "w") || (options.has("tag") && options.has("t"));
  if (isMisplaced || (options.has("c") && options.has("b", "t"))) throw new Unsupported("that mix of options");
  const kind = kindOf(name, options);
  const readsPipe = !options.has("c") && options.inputs.includes("-");
  const ahead = readsPipe ? measureAhead(call, kind, call.streams.stdin.peek()) : undefined;
  return ahead ? ahead.then(() => digestEach(call, kind, options)) : digestEach(call, kind, options);
};

function digestEach(call: Call, kind: HashKind, options: Options): number {
  return forEachOperand(call, options.inputs, (path) => {
    if (options.has("c")) return checkList(call, kind, path, options);
    const digest = measure(call, kind, call.content(path));
    call.showsArguments(path);
    call.print(`${describe(call.name, kind, digest, path, options)}\n`);
    return 0;
  });
}

function kindOf(program: string, options: Options): HashKind {
  const kind = program === "shasum" ? `sha${options.value("a") ?? 1}` : program.replace(/sum$/, "");
  if (!DIGITS.has(kind)) throw new Unsupported(`the digest ${quote(kind)}`);
  return kind as HashKind;
}

function describe(program: string, kind: HashKind, digest: string, path: ByteString, options: Options): ByteString {
  const bsd = program === "md5";
  if (bsd && (options.has("q") || path === "-")) return digest;
  if (bsd && options.has("r")) return `${digest} ${path}`;
  const name = bsd ? path : path.replaceAll("\\", "\\\\").replaceAll("\n", "\\n").replaceAll("\r", "\\r");
  const sign = name === path ? "" : "\\";
  if (bsd || options.has("tag")) return `${sign}${kind.toUpperCase()} (${name}) = ${digest}`;
  return `${sign}${digest} ${options.last("b", "t") === "b" ? "*" : " "}${name}`;
}

function checkList(call: Call, kind: HashKind, list: ByteString, options: Options): number {
  const { checks } = call.sandbox;
  const source = call.open(list);
  // A list of digests that the script has just computed itself is no check of those files.
  const declares = !source.marks?.measures && !source.marks?.unknown;
  const silence = options.last("status", "quiet", "w");
  let [status, checked] = [0, 0];
  for (const line of linesOf(source.read(), call.budget)) {
    const { escaped, digest = "", name = "" } = (GNU_LINE.exec(line) ?? BSD_LINE.exec(line))?.groups ?? {};
    if (digest.length !== DIGITS.get(kind)) {
      if (options.has("strict") && !/^(?:#|\r?$)/.test(line)) status = 1;
      continue;
    }
    const path = escaped ? name.replace(/\\([\\n])/g, (_, char) => (char === "n" ? "\n" : char)) : name;
    if (options.has("ignore-missing") && path !== "-" && !call.files.stat(path)) continue;
    let verdict = "FAILED open or read";
    forEachOperand(call, [path], () => {
      const content = call.content(path);
      const [actual] = measureContent(call, kind, content);
      const measure = checks.measure(content, kind, actual);
      // A file of the host reads as empty, which says nothing of any damage.
      const isOfHost = path !== "-" && measure.path === "" && content.length === 0;
      if (declares && !isOfHost) checks.record(measure, digest);
      verdict = actual === digest.toLowerCase() ? "OK" : "FAILED";
    });
    if (silence !== "status" && (verdict !== "OK" || silence !== "quiet")) call.print(`${path}: ${verdict}\n`);
    if (verdict !== "OK") status = 1;
    checked++;
  }
  return checked > 0 ? status : call.fail(`${list}: no properly formatted checksum lines found`);
}
