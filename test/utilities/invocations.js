import { OptionTable } from "../../src/utilities/support/command-line/options.js";
import { awkProgram, expression, findExpression, pattern, printfArguments, sedScript, testWords } from "./languages.js";

/** A seeded source of choices. */
function chooser(seed) {
  let state = Math.imul(seed, 0x9e3779b1);
  const below = (limit) => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), state | 1);
    return (((mixed ^ (mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed))) >>> 0) >>> 8) % limit;
  };
  /** One of a list or of some words. A function among them is called. */
  const pick = (items) => {
    const list = typeof items === "string" ? items.split(" ") : items;
    const item = list[below(list.length)];
    return typeof item === "function" ? item(choose) : item;
  };
  const some = (least, most, items) => Array.from({ length: least + below(most - least + 1) }, () => pick(items));
  const choose = { below, pick, some };
  return choose;
}

const WORDS = [
  ...[
    "a",
    "b",
    "ab",
    "abc",
    "aab",
    "A",
    "B",
    "foo",
    "Foo",
    "a_b",
    "x",
    "",
    " ",
    " ",
    "\t",
    ":",
    ",",
    ".",
    "-",
    "*",
    "\\",
  ],
  ...["0", "1", "2", "10", "007", "-1", "1.5", "1.10", "2K", "1M", "v1.2", "~", ".tar", "+3", "1e2"],
];
const RARE = ["\r", "\0", "\xe9", "\x01", "\b", "'", '"', "aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa"];
const FILES = "f f f g g - e missing d";
const PATHS = "f g e d d/ d/h d/s d/. l dl broken new new d/new d/s/i missing missing/x ./f c new/";
const COUNTS = "0 1 1 2 3 5 10";
const MODES = "644 755 0 700 u+x go-r a=r +x =rw u=g a+X o+t u-w,g+w 9 g=u-w +w";
const SETS = [
  "a",
  "ab",
  "a-c",
  "A-Z",
  "a-z",
  "[:alpha:]",
  "[:upper:]",
  "[:lower:]",
  "[:digit:]",
  "[:space:]",
  "\\n",
  " ",
];
const MORE_SETS = ["\\t", "\\101", "[x*]", "[x*2]y", "[=a=]", "-", "a-", "[a-c]", "\\\\", "", "xyz", "0-9", "\\0"];
const HEX_FORMATS = ['"%08x"', '/1 "%02x"', '4/1 "%02x " "\\n"', '"%_ad " 2/2 "%d," "\\n"', '1/1 "%_p"', '3/1 "%_c|"'];
const KEYS = "1 2 2,2 1,1 1.2 2.2,2.3 2n 1r 2b 1.2b,2b 1f,1 2V 3,2 1,1.0";
const TIMES = "%F %T %s %j %U %W %V %G %a %B %e %-d %_m %I%p %y %u %w %c %D %z %Z %% %^b %C %k %r %N %:z";
const DATES = [
  "@0",
  "@1700000000",
  "@1104537600",
  "2021-01-03 04:05:06",
  "1999-12-31",
  "Wed, 3 Feb 1999 04:05:06 +0100",
];

const of = (least, most, items) => (choose) => choose.some(least, most, items);
const before =
  (first, rest = of(0, 2, FILES)) =>
  (choose) => [choose.pick([first]), ...rest(choose)];
const filter = (values = {}, operands = of(0, 2, FILES)) => ({ values, operands });
const changer = (values = {}, operands = of(1, 3, PATHS)) => ({ values, operands, tree: true });
const ownGrammar = (operands, tree = false) => ({ operands, tree, ownGrammar: true });
const amounts = { n: "0 1 2 5 +1 +2 +0 -1 -2 -0", c: "0 1 3 9 +2 +0 -3 1k" };
const DD_OPERANDS =
  "if=f if=g of=g of=new bs=1 bs=3 ibs=2 obs=5 skip=1 skip=3 seek=2 count=0 count=2 count=1x3 conv=sync conv=notrunc iflag=skip_bytes,count_bytes oflag=seek_bytes status=none";

/** For each program, the file of its declarations, the values that its options take, and its operands. */
const PROGRAMS = {
  awk: {
    ...filter(
      { F: [":", ",", " ", "\\t", "a+", "[ab]"], v: "v=1 v=a v=010", f: [] },
      before(awkProgram, of(0, 2, "f g")),
    ),
    file: "awk/index",
  },
  base64: filter({ w: COUNTS, d: [] }, of(0, 1, FILES)),
  basename: filter({ s: ".c b /" }, of(0, 3, ["a/b.c", "/", "a//", ".c", "", "b"])),
  cat: filter(),
  chmod: changer(
    {},
    before((choose) => choose.pick(MODES), of(1, 2, "f g d/h l broken missing")),
  ),
  cksum: filter(),
  cmp: filter({ n: COUNTS }, of(1, 2, FILES)),
  comm: filter({}, of(2, 2, FILES)),
  cp: changer({ t: "d d/s f missing", preserve: "mode timestamps" }),
  cut: filter({
    b: "1 2- -2 1,3 2-3,4 1-2,2-4 0",
    f: "1 2 2- -2 1,3 3,1",
    d: [":", " ", "a"],
    "output-delimiter": "+ ::",
  }),
  date: filter({ d: DATES, I: "date seconds minutes", r: [] }, (choose) => [
    "-u",
    "-d",
    choose.pick(DATES),
    `+${choose.some(1, 3, TIMES).join("")}`,
  ]),
  dd: ownGrammar(of(0, 4, DD_OPERANDS)),
  diff: filter({}, of(2, 2, FILES)),
  dirname: filter({}, of(0, 2, ["a/b", "/", "a//b//", "a", "", "//a"])),
  echo: ownGrammar(
    of(0, 4, ["-n", "-e", "-E", "-ne", "--", "-", "a", "a\\nb", "\\0101", "\\101", "\\x4", "\\c", "\\e\\u41", "\\"]),
  ),
  expr: ownGrammar(expression),
  find: ownGrammar(findExpression, true),
  fold: filter({ w: "1 2 3 5 9" }),
  grep: {
    ...filter(
      {
        e: [pattern],
        f: "g e",
        m: COUNTS,
        A: COUNTS,
        B: COUNTS,
        C: COUNTS,
        "binary-files": "text binary without-match",
        include: "f h *",
        exclude: "f h",
        "exclude-dir": "s d",
        color: "never auto",
      },
      before(pattern),
    ),
    file: "grep/index",
    tree: true,
    weight: 4,
  },
  head: { ...filter(amounts), file: "support/text/portions" },
  hexdump: filter({ e: HEX_FORMATS, n: COUNTS, s: COUNTS }, of(0, 2, "f g e")),
  install: changer({ m: MODES, t: "d d/s", o: [], g: [] }),
  ln: changer({ t: "d d/s f" }),
  ls: changer({ l: [], n: [], o: [], g: [] }, of(0, 2, PATHS)),
  md5sum: filter({ help: [], version: [] }),
  mkdir: changer({ m: "700 755 u+x g+w a=rwx" }),
  mv: changer({ t: "d d/s f" }),
  nl: filter({ b: "a t n", n: "ln rn rz", w: "1 3", s: ": --", v: COUNTS, i: COUNTS }),
  od: filter({ A: "n x d o", t: "x1 c a d1 u2 o4 x8 x1z d dC x1c u1z", j: COUNTS, N: COUNTS, w: "4 8 16" }),
  paste: filter({ d: [",", ":,", "\\n", "\\0", "", "\\t-"] }, of(0, 3, FILES)),
  printf: { ...ownGrammar(printfArguments), weight: 4 },
  readlink: changer({}, of(1, 2, PATHS)),
  rev: filter(),
  rm: changer(),
  rmdir: changer(),
  sed: { ...filter({ e: [sedScript], f: [], i: ".old" }, before(sedScript)), file: "sed/index", weight: 6 },
  seq: filter({ s: [",", "", " "], f: "%g %03g x%.1fy %e" }, of(1, 3, "0 1 2 3 10 -1 -3 05 0.5 1.25 -.5 2.0 +2 a")),
  sort: { ...filter({ k: KEYS, t: [":", " ", "a", "."], o: "f new", T: [] }), file: "sort/index", weight: 4 },
  split: filter({ l: COUNTS, b: "3 10 1k", a: "1 3" }, of(0, 2, "f g - e")),
  stat: changer({ c: "%n %s %a %A %F %5s|%-5a| %%", printf: "%n\\n %a\\t", f: [] }),
  sum: filter(),
  tac: filter({ s: ": a" }),
  tail: { ...filter(amounts), file: "support/text/portions" },
  tee: filter({}, of(0, 2, "f g new d")),
  test: { ...ownGrammar(testWords, true), weight: 2 },
  touch: changer({ t: "199901020304", d: DATES, r: "f missing" }),
  tr: { ...filter({}, of(1, 2, [...SETS, ...MORE_SETS])), weight: 2 },
  uniq: filter({ f: COUNTS, s: COUNTS, w: COUNTS }, of(0, 1, FILES)),
  wc: filter(),
  xargs: filter({ d: ["\\n", ":", " "], n: "1 2 3", I: "{} a" }, (choose) =>
    choose.pick([[], ["printf", "<%s>"], ["echo", "a{}", "{}"], ["false"]]),
  ),
  xxd: ownGrammar((choose) => [
    ...choose.some(0, 3, [["-p"], ["-u"], ["-c", "5"], ["-g1"], ["-g", "3"], ["-l", "7"], ["-s", "2"]]).flat(),
    ...choose.some(0, 1, FILES),
  ]),
};

async function optionsOf(name, { file = name, ownGrammar }) {
  if (ownGrammar) return [];
  const exports = await import(/* @vite-ignore */ `../../src/utilities/${file}.ts`);
  const table = Object.values(exports).find((value) => value instanceof OptionTable);
  return [...table.declared.values()].filter(
    ({ kind, spelling }) => kind !== "outputUnknown" && !OF_BSD.has(`${name} ${spelling}`),
  );
}

const OF_BSD = new Set(["base64 -D", "ln -h"]);

function spell(choose, { spelling, key, value }, values) {
  if (values[key]?.length === 0) return [];
  if (value === "none" || (value === "attached" && choose.below(2))) return [spelling];
  const text = choose.pick(values[key] ?? COUNTS);
  if (spelling.startsWith("--")) return [`${spelling}=${text}`];
  return value === "attached" || (text && choose.below(2)) ? [spelling + text] : [spelling, text];
}

function quoted(text) {
  if (/^[\w./=+:,-]+$/.test(text)) return text;
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** A command that prints a few awkward lines. */
function textOf(choose) {
  const line = () => choose.some(0, 4, choose.below(12) ? WORDS : [...WORDS, ...RARE]).join(choose.pick(["", " "]));
  const lines = choose.some(0, 6, [line]).flatMap((text) => (choose.below(6) ? [text] : [text, text]));
  const text = (choose.below(5) ? lines : lines.sort()).join("\n") + (choose.below(6) ? "\n" : "");
  const escaped = text.replace(/[^ -~]|['\\%]|^-/g, (char) => `\\${char.charCodeAt(0).toString(8).padStart(3, "0")}`);
  return `printf '${escaped}'`;
}

/**
 * Gives a function from a seed to one invocation of a program: `setup` makes its inputs, and `command` runs it.
 * `only` limits the programs.
 */
export async function loadInvocations(only = Object.keys(PROGRAMS)) {
  const programs = [];
  for (const name of only) {
    const program = { name, ...PROGRAMS[name], options: await optionsOf(name, PROGRAMS[name]) };
    programs.push(...Array(program.weight ?? 1).fill(program));
  }
  return (seed) => {
    const choose = chooser(seed);
    const { name, options, values, operands, tree } = choose.pick(programs);
    const given =
      options.length > 0 ? choose.some(0, 3, options).flatMap((option) => spell(choose, option, values)) : [];
    const words = [name, ...given, ...operands(choose)].map(quoted).join(" ");
    const setup = [`${textOf(choose)} > f`, `${textOf(choose)} > g`, ": > e"];
    if (tree)
      setup.push("mkdir -p d/s c", "echo ab > d/h", "echo a > d/s/i", "ln -s f l", "ln -s d dl", "ln -s none broken");
    else if (/ d\b/.test(words)) setup.push("mkdir d");
    return {
      name,
      setup: setup.join("; "),
      command: choose.below(4) ? `${words} < f` : `${textOf(choose)} | ${words}`,
    };
  };
}
