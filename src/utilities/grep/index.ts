import type { ByteString } from "../../core/bytes.js";
import { compileGlob } from "../../core/glob.js";
import { baseName } from "../../core/names.js";
import { MADE_UP } from "../../sandbox/marks.js";
import { type Call, Unsupported, type Utility } from "../call.js";
import { forEachOperand, refuseFolders } from "../support/command-line/operands.js";
import { declareOptions, type Options } from "../support/command-line/options.js";
import { visit } from "../support/files/visit.js";
import { linesOf, splitText } from "../support/text/strings.js";
import { compileMatcher } from "./matcher.js";
import { Search } from "./search.js";

export const OPTIONS = declareOptions({
  simulated: [
    ...["-E --extended-regexp", "-F --fixed-strings", "-G --basic-regexp", "-e= --regexp=", "-f= --file="],
    ...["-i -y --ignore-case", "-v --invert-match", "-x --line-regexp", "-w --word-regexp", "-m= --max-count="],
    ...["-c --count", "-q --quiet --silent", "-s --no-messages", "-l --files-with-matches", "-L --files-without-match"],
    ...["-n --line-number", "-b --byte-offset", "-o --only-matching", "-h --no-filename", "-H --with-filename"],
    ...["-A= --after-context=", "-B= --before-context=", "-C= --context=", "-a --text", "-I", "--binary-files="],
    ...["-r --recursive", "-R --dereference-recursive", "--include=", "--exclude=", "--exclude-dir="],
    "--color=? --colour=?",
  ],
  noEffect: {
    "-U --binary": "Only DOS and Windows change line ends as they read.",
    "--line-buffered": "Output is never held back.",
  },
});

/** `grep`, `egrep` and `fgrep`. */
export const run: Utility = async (call) => {
  const options = OPTIONS.read(call, withModernContext(call.args));
  if (!/^(?:|auto|never)$/.test(options.value("color") ?? "")) throw new Unsupported("colouring the output");
  const patterns = takePatterns(call, options);
  if (!patterns) return 2;
  const matcher = await compileMatcher(call, options, patterns);
  // With no pattern nothing can match, so no file is opened.
  if (patterns.length === 0 && !options.has("v", "c", "L")) return 1;
  const recursive = options.has("r", "R");
  const operands = recursive && options.operands.length === 0 ? [""] : options.inputs;
  const search = new Search(call, options, matcher, patterns);
  const isWanted = nameFilter(call, options);
  const isDone = (): boolean => search.found && options.has("q");
  let failed = false;
  for (const operand of operands) {
    const isFolder = operand !== "-" && call.files.stat(operand || (recursive ? "." : ""))?.type === "directory";
    if (isFolder && !recursive && options.has("c", "L", "include", "exclude", "exclude-dir"))
      refuseFolders(call, [operand]);
    for (const path of isFolder && recursive ? filesBelow(call, operand, options) : [operand]) {
      if (isDone() || (path !== "-" && call.files.stat(path) && !isWanted(path))) continue;
      const named = operands.length > 1 || (isFolder && recursive);
      failed = forEachOperand(call, [path], () => search.scan(path, named), options.has("s")) > 0 || failed;
    }
  }
  search.output.flush();
  return failed && !isDone() ? 2 : search.found ? 0 : 1;
};

function withModernContext(args: readonly ByteString[]): readonly ByteString[] {
  return /^-\d+$/.test(args[0] ?? "") ? [`-C${args[0]?.slice(1)}`, ...args.slice(1)] : args;
}

/** Removes the pattern from the operands if no option gave one. */
function takePatterns(call: Call, options: Options): ByteString[] | undefined {
  const lists = options.has("e", "f") ? options.values("e") : options.operands.splice(0, 1);
  if (lists.length === 0 && !options.has("f")) return void call.fail("no pattern");
  const patterns = lists.map((list) => splitText(list, "\n", call.budget));
  const read = (path: ByteString): void => void patterns.push(linesOf(call.read(path), call.budget));
  return options.has("f") && forEachOperand(call, options.values("f"), read) ? undefined : patterns.flat();
}

/** An empty `folder` is the working folder, whose files are named without "./". */
function filesBelow(call: Call, folder: ByteString, options: Options): ByteString[] {
  const excluded = options.values("exclude-dir").map((glob) => compileGlob(glob, call.budget));
  const isExcluded = (path: ByteString): boolean => excluded.some((matches) => matches(baseName(path)));
  const start = folder === "" ? "." : folder.endsWith("/") ? folder : `${folder}/`;
  const found = visit(call, start, ({ path }) => path === "." || !isExcluded(path));
  if (options.has("R") && found.some(({ node }) => node.type === "symlink")) throw new Unsupported("following links");
  const paths = found.filter(({ node }) => node.type === "file").map(({ path }) => (folder ? path : path.slice(2)));
  // A real folder gives its names in any order.
  if (paths.length > 1) call.addMarks(MADE_UP);
  return paths;
}

/** The last pattern that matches decides. If none does, the first tells whether files are in or out by default. */
function nameFilter({ budget }: Call, options: Options): (path: ByteString) => boolean {
  const rules = options.given
    .filter(({ key }) => key === "include" || key === "exclude")
    .map(({ key, value }) => {
      if (value.includes("/")) throw new Unsupported(`a slash in --${key}`);
      return { includes: key === "include", matches: compileGlob(value, budget) };
    });
  return (path) => rules.findLast(({ matches }) => matches(baseName(path)))?.includes ?? !rules[0]?.includes;
}
