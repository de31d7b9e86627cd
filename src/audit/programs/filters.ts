import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { converts, reads, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import type { Program, Programs } from "./program.js";

/** A program that prints what it makes of its files. */
function filter(harmless: string, more: Program = {}): Program {
  return { harmless, describe: ({ operands }) => reads(operands), ...more };
}

/** Like a filter, unless `output` names a file. */
function filterInto(inputs: readonly ByteString[], output: ByteString | undefined): Action[] {
  return output === undefined ? reads(inputs) : converts(inputs.length > 0 ? inputs : ["-"], output);
}

function withOutput(line: CommandLine): Action[] {
  return filterInto(line.operands, line.get("output"));
}

function fromFirstToSecond({ operands }: CommandLine): Action[] {
  return filterInto(operands.slice(0, 1), operands[1]);
}

function grep(line: CommandLine): Action[] {
  const files = line.operands.slice(line.has("regexp", "file") ? 0 : 1);
  return reads(files.length === 0 && line.has("recursive") ? ["."] : files);
}

function dd({ operands }: CommandLine): Action[] | undefined {
  if (!operands.every((word) => /^(?:[io]f|[ioc]?bs|count|i?seek|oseek|skip|conv|[io]flag|status)=/.test(word)))
    return undefined;
  const operand = (key: string) => operands.findLast((word) => word.startsWith(`${key}=`))?.slice(key.length + 1);
  const how = operand("oflag")?.includes("append") ? "append" : operand("conv")?.includes("notrunc") && "edit";
  return [{ does: "write", path: operand("of") ?? "-", from: operand("if") ?? "-", ...(how && { how }) }];
}

/** jq's `--arg NAME VALUE` and its kin take two words. */
function withPairsJoined(args: readonly ByteString[]): ByteString[] {
  return args.filter((_, index) => !/^--(?:arg|argjson|slurpfile|rawfile)$/.test(args[index - 1] ?? ""));
}

/** xxd also takes long names after one dash. */
function withXxdLetters(args: readonly ByteString[]): ByteString[] {
  return args.map((word) => (/^-(?:ps|plain|revert|include|cols|len|seek)$/.test(word) ? word.slice(0, 2) : word));
}

export const FILTERS: Programs = {
  cat: filter("-AbeEnstTuv --number --number-nonblank --squeeze-blank --show-all --show-ends --show-tabs"),
  "head ghead": filter("-0123456789qvz -cn= --quiet --silent --verbose --bytes= --lines="),
  "tail gtail": filter(
    "-0123456789fFqrvz -cns= --quiet --silent --verbose --retry --follow=? --bytes= --lines= --pid=",
  ),
  cut: filter(`-nsz -bcdf= --complement --only-delimited --bytes= --characters= --delimiter= --fields=
    --output-delimiter=`),
  tr: { harmless: "-cCdst --complement --delete --squeeze-repeats", stopAtOperand: true, describe: () => [] },
  wc: filter("-clLmw --bytes --chars --lines --words --max-line-length"),
  od: filter("-abcdfhilosvx -AjNt= -w=? --address-radix= --skip-bytes= --read-bytes= --format= --width=? --endian="),
  "hexdump hd": filter("-bcCdovx -ens=", { reads: "-f=" }),
  xxd: { harmless: "-abeEipru -cglnos=", respell: withXxdLetters, describe: fromFirstToSecond },
  strings: filter("-a0123456789 -nt= --all"),
  "rev tac": filter("-br -s= --before --regex --separator="),
  fold: filter("-bs0123456789 -w= --bytes --spaces --width="),
  fmt: filter("-cstu0123456789 -gpw= --width="),
  "expand unexpand": filter("-ai0123456789 -t= --tabs="),
  nl: filter("-p -bdfhilnsvw= --body-numbering= --number-format= --number-separator= --number-width="),
  column: filter("-etx -cos= --table --separator="),
  paste: filter("-sz -d= --serial --delimiters="),
  comm: filter("-123z --check-order --nocheck-order --output-delimiter="),
  join: filter("-i -12aejotv="),
  bc: filter("-lqsw --mathlib --quiet"),
  numfmt: { harmless: "--from= --to= --suffix= --format= --padding= --round=", describe: () => [] },
  envsubst: { harmless: "-v --variables", describe: () => [] },
  "more less": filter("-deEfFKnNqQrRsSX -P="),
  cmp: filter("-bls -in= --quiet --silent --verbose --bytes= --ignore-initial="),
  diff: filter(`-abBcdiNpqrstuwyZ -CIUx= --brief --recursive --new-file --text --ignore-all-space --ignore-case
    --ignore-space-change --ignore-blank-lines --strip-trailing-cr --suppress-common-lines
    --unified=? --color=? --label= --exclude=`),
  "grep egrep fgrep ggrep zgrep": {
    options: "-e,--regexp= -r,-R,--dereference-recursive,--recursive",
    reads: "-f,--file=",
    harmless: `-0123456789abcEFGhHiIlLnoPqsTUvwxyzZ -ABCDm= --extended-regexp --fixed-strings --basic-regexp
      --perl-regexp --ignore-case --invert-match --word-regexp --line-regexp --count --quiet --silent --no-messages
      --only-matching --line-number --byte-offset --with-filename --no-filename --files-with-matches --text --null
      --files-without-match --null-data --line-buffered --color=? --colour=? --max-count= --after-context=
      --before-context= --context= --include= --exclude= --exclude-dir= --binary-files=`,
    describe: grep,
  },
  "sort gsort": {
    options: "-o,--output=",
    harmless: `-bcCdfghiMmnRrsuVz -kStT= --numeric-sort --general-numeric-sort --human-numeric-sort --version-sort
      --reverse --unique --stable --ignore-case --ignore-leading-blanks --zero-terminated --check=? --key=
      --field-separator= --sort=`,
    unknown: "--compress-program= --files0-from=",
    describe: withOutput,
  },
  uniq: {
    harmless: "-cdDiuz -fsw= --count --repeated --unique --ignore-case --skip-fields= --skip-chars= --check-chars=",
    describe: fromFirstToSecond,
  },
  "shuf gshuf": {
    options: "-o,--output= -e,--echo",
    harmless: "-rz -in= --repeat --input-range= --head-count=",
    reads: "--random-source=",
    describe: (line) => (line.has("echo") ? writes([line.get("output")]) : withOutput(line)),
  },
  iconv: { options: "-o,--output=", harmless: "-cls -ft= --list --from-code= --to-code=", describe: withOutput },
  "base64 base32 gbase64": {
    options: "-o,--output=",
    harmless: "-dDi -bw= --decode --ignore-garbage --wrap=",
    describe: withOutput,
  },
  atob: filter(""),
  uuencode: { harmless: "-m --base64", describe: ({ operands }) => reads(operands.slice(0, -1)) },
  uudecode: {
    options: "-o,--output-file= -p",
    harmless: "-c --ignore-chmod",
    // The data itself names the file, which may lie anywhere.
    describe: (line) => converts(line.inputs, line.has("p") ? "-" : (line.get("output-file") ?? WILDCARD)),
  },
  jq: {
    options: "-f,--from-file",
    harmless: `-aceCjMnrRsS --raw-output --join-output --compact-output --exit-status --null-input --raw-input --slurp
      --sort-keys --tab --monochrome-output --indent= --arg= --argjson=`,
    reads: "--slurpfile= --rawfile=",
    respell: withPairsJoined,
    describe: (line) => reads(line.operands.slice(line.has("from-file") ? 0 : 1)),
  },
  split: {
    harmless: "-0123456789dex -abCln= --numeric-suffixes=? --suffix-length= --bytes= --lines= --number= --verbose",
    unknown: "--filter= --additional-suffix=",
    describe: ({ operands: [from = "-", prefix = "x"] }) => converts([from], prefix + WILDCARD),
  },
  tee: {
    options: "-a,--append",
    harmless: "-ip --ignore-interrupts --output-error=?",
    abbreviates: true,
    describe: (line) => [
      ...line.operands
        .filter(Boolean)
        .map((path): Action => ({ does: "write", path, from: "-", ...(line.has("append") && { how: "append" }) })),
      ...converts(["-"]),
    ],
  },
  dd,
};
