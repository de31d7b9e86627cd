import type { ByteString } from "../../core/bytes.js";
import { SafesharError } from "../../core/errors.js";
import { Budget } from "../../core/limits.js";
import type { Action } from "../../sandbox/actions.js";
import { isBlank, WILDCARD } from "../../sandbox/wildcard.js";
import { parseProgram } from "../../utilities/awk/parse.js";
import { Unsupported } from "../../utilities/call.js";
import { parseScript } from "../../utilities/sed/parse.js";
import { converts, edits, reads, starts, unknown, within, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import type { Programs } from "./program.js";

// sed and awk have languages that can run commands. Their simulations' parsers refuse all of that, so a script that
// parses touches only the files that it names.

function parsed<Parsed>(parse: () => Parsed): Parsed | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof Unsupported || error instanceof SafesharError) return undefined;
    throw error;
  }
}

function filesOfSed(script: ByteString): Action[] | undefined {
  // A part that is not known may stand for the number of a line.
  const numbered = script.replace(/(?<=^|[\n;,{+])\x1a+/g, "1");
  const commands = parsed(() => parseScript(script)) ?? parsed(() => parseScript(numbered));
  return commands?.flatMap(({ action }) => {
    if (action.name === "s") return writes([action.file]);
    return action.name === "w" ? writes([action.text]) : action.name === "r" ? reads([action.text]) : [];
  });
}

function sed(line: CommandLine): Action[] {
  // BSD's -i takes its suffix as a word of its own.
  const suffix = line.args.indexOf("-i") + 1;
  if (suffix > 0 && /^(?:\.\w+)?$/.test(line.args[suffix] ?? "-"))
    return starts([line.name, ...line.args.toSpliced(suffix, 1)]);
  const hasScript = line.has("expression", "file");
  const script = hasScript ? line.all("expression").join("\n") : (line.operands[0] ?? "");
  const files = line.operands.slice(hasScript ? 0 : 1).filter(Boolean);
  const backup = line.get("in-place");
  const results =
    backup === undefined
      ? converts(files.length > 0 ? files : ["-"])
      : files.flatMap((path): Action[] => [
          ...(backup ? converts([path], backup.includes("*") ? backup.replaceAll("*", path) : path + backup) : []),
          { does: "write", path, from: path, how: "edit" },
        ]);
  return [...results, ...(filesOfSed(script) ?? unknown(line))];
}

function filesOfAwk(source: ByteString): Action[] | undefined {
  // `getline` and a changed ARGV can read any file.
  if (isBlank(source) || (source.includes("getline") && source.includes("<")) || source.includes("ARGV"))
    return undefined;
  const program = parsed(() => parseProgram(source.replaceAll(WILDCARD, "_"), new Budget(source.length)));
  if (program?.targets.length && source.includes(WILDCARD)) return undefined;
  return program?.targets.flatMap((target) =>
    edits(target.type === "constant" ? String(target.value) : WILDCARD).filter(
      (action) => !("path" in action && /^\/dev\/std(?:out|err)$/.test(action.path)),
    ),
  );
}

function awk(line: CommandLine): Action[] {
  const files = line.operands.slice(line.has("file") ? 0 : 1).filter((word) => !/^\w+=/.test(word));
  const own = line.has("file") ? undefined : filesOfAwk(line.operands[0] ?? "");
  return [...reads(files), ...(own ?? unknown(line))];
}

function patch(line: CommandLine): Action[] {
  const folder = line.get("directory");
  const target = line.get("output") ?? line.operands[0] ?? `./${WILDCARD}`;
  return [...reads([line.operands[1]]), ...edits(within(folder, target))];
}

export const EDITORS: Programs = {
  "sed gsed": {
    options: "-e,--expression= -i,--in-place=?",
    harmless: `-bEnrsuz -l= --quiet --silent --regexp-extended --separate --unbuffered --null-data --posix --sandbox
      --debug --binary --follow-symlinks --line-length=`,
    unknown: "-f,--file=",
    abbreviates: true,
    describe: sed,
  },
  "awk gawk mawk nawk": {
    harmless: "-Fv= --field-separator= --assign= --posix --traditional --re-interval",
    unknown: "-f,--file= -eEilW=",
    stopAtOperand: true,
    describe: awk,
  },
  "patch gpatch": {
    options: "-d,--directory= -o,--output=",
    harmless: `-bcEflnNRstu -Fp= --backup --batch --binary --force --forward --reverse --silent --quiet --unified
      --verbose --ignore-whitespace --no-backup-if-mismatch --fuzz= --strip=`,
    looks: "--dry-run",
    reads: "-i,--input=",
    writes: "-r,--reject-file=",
    describe: patch,
  },
  "dos2unix unix2dos": { harmless: "-kq --keepdate --quiet", describe: ({ operands }) => writes(operands, "edit") },
};
