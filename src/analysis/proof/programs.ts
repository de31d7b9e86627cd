import type { ByteString } from "../../core/bytes.js";
import { lineEnd, toByteString, toBytes } from "../../core/bytes.js";
import { baseName } from "../../core/names.js";
import { isSystemPath, PROCESS_ID } from "../../sandbox/host.js";
import { mayControl } from "../../sandbox/watch.js";
import { isWild } from "../../sandbox/wildcard.js";
import type { Names } from "./names.js";
import { DEVICE } from "./names.js";
import { mayHoldCommand, must } from "./values.js";

// The forms of programs that an archive unpacks with, and that touch only the files which they name.

/** Whatever their arguments, these touch no file. */
const TALKS = new Set(
  "echo gettext : true false exit return break continue expr basename sleep umask tr pwd".split(" "),
);
const READS = /^(?:cat|wc|sum|cksum|md5sum|sha\d+sum|ls|cmp|diff|[ef]?grep|head|tail|cut)$/;
/** What these print holds none of a member's text. */
const MEASURES = /^(?:wc|sum|cksum|md5sum|sha\d+sum|ls|expr|gettext|shar|basename)$/;
/** A command of sed that neither reads, writes nor runs anything. */
const PLAIN_EDITS =
  /^(?:[\s;]*(?:(?:\d+|\$|\/[^/\\\n[]*\/)(?:,(?:\d+|\$))?)?(?:[pqd]|s([/=|:,%@!])(?:(?!\1)(?:[^\\\n[]|\\.|\[\^?(?:(?!\1)[^\]\n[])+\]))*\1(?:(?!\1)(?:[^\\\n]|\\.))*\1[gp]?)(?=[\s;]|$))+\s*$/;
const STRIPS_PREFIX = /^s\/\^[^/\\*[]\/\/$/;
const LONGEST_EDITS = 200;

/** The name of a program of the system, if a path leads to one. Only the system's owner can put one into `/`. */
export function programAt(path: ByteString): ByteString {
  const slash = path.lastIndexOf("/");
  return slash === 0 || (slash > 0 && isSystemPath(path)) ? path.slice(slash + 1) : path;
}

export function talks(fields: readonly ByteString[]): boolean {
  return TALKS.has(programAt(fields[0] ?? "")) && !fields.some(mayControl);
}

export function measures(name: ByteString): boolean {
  return MEASURES.test(baseName(name));
}

/** Whether a command passes the text that it is given on unchanged, but for a prefix of each line. */
export function copiesText(words: readonly ByteString[]): boolean {
  if (words[0] !== "cat" && words[0] !== "sed") return false;
  const [name, first, second, third] = words;
  if (name === "cat") return first === undefined || (first === "-" && second === undefined);
  const [script, rest] = first === "-e" ? [second, third] : [first, second];
  return rest === undefined && STRIPS_PREFIX.test(script ?? "");
}

/** The line that a command prints, if it is an `echo` on which all shells agree. */
export function echoed(words: readonly ByteString[]): Buffer | undefined {
  const line = words[0] === "echo" ? words.slice(1).join(" ") : "-";
  return /^(?!-)[\w /=-]*$/.test(line) ? toBytes(`${line}\n`) : undefined;
}

/** Checks one run of a program. `input` is the text that it is fed, if that is known. Gives false if it knows no such program. */
export function proveProgram(
  names: Names,
  name: ByteString,
  args: readonly ByteString[],
  input: readonly Buffer[] | undefined,
): boolean {
  if (TALKS.has(name) || name === "test" || name === "[") {
    must(!args.some(TALKS.has(name) ? mayControl : mayHoldCommand));
    return true;
  }
  const options: ByteString[] = [];
  const operands: ByteString[] = [];
  for (const arg of args) (arg[0] === "-" && arg !== "-" ? options : operands).push(arg);
  const allows = (pattern: RegExp): void => must(options.every((option) => pattern.test(option)));
  if (READS.test(name)) {
    allows(/^-[\w-]+$/);
    for (const operand of operands) names.read(operand);
    // A list of digests names further files.
    if (name.endsWith("sum") && options.some((option) => /^-\w*c|^--c/.test(option)))
      must(operands.length === 0 && input?.every((text) => !/[\s*]\/|\.\./.test(toByteString(text))));
    return true;
  }
  switch (name) {
    case "sed": {
      allows(/^-[ne]$/);
      const scripts = options.includes("-e")
        ? args.filter((_, index) => args[index - 1] === "-e")
        : operands.slice(0, 1);
      must(scripts.every((script) => script.length < LONGEST_EDITS && !isWild(script) && PLAIN_EDITS.test(script)));
      for (const operand of operands) if (!scripts.includes(operand)) names.read(operand);
      return true;
    }
    case "awk":
      must(options.length === 0 && !/system|getline|ARG[CV]|[>|@\x1a]/.test(operands[0] ?? "@"));
      for (const operand of operands.slice(1)) names.read(operand);
      return true;
    case "printf":
      // Other conversions decode, calculate or assign.
      must(!/^-|\x1a|%(?!s)/.test(args[0] ?? "") && !args.some(mayControl));
      return true;
    case "base64":
      must(args.join() === "-d");
      return true;
    case "shar":
      must(args.join() === "--print-text-domain-dir");
      return true;
    case "kill":
      must(args.join() === String(PROCESS_ID));
      return true;
    case "mkdir":
      allows(/^-p$/);
      for (const operand of operands) if (operand !== "") names.makeFolder(operand);
      return true;
    case "touch":
      allows(/^-[amct]+$/);
      for (const operand of operands) {
        if (operand !== "" && args[0] === "-c") names.pathOf(operand);
        else if (operand !== "") names.write(operand);
      }
      return true;
    case "chmod":
      must(/^(?:0*[0-7]{1,3}|(?:[ugoa]*[-+=][rwx]*,?)+)$/.test(args[0] ?? ""));
      for (const operand of args.slice(1)) {
        if (operand === "" || (DEVICE.test(operand) && args[0]?.endsWith("666"))) continue;
        must(operand[0] !== "-" && names.pathOf(operand));
        if (!/^0*[1357]..$|^(?:[ugoa]*\+\w+,?|[ugoa]*=\w*x\w*,?|[go]+[-=]\w*,?)+$/.test(args[0] ?? ""))
          names.keepsFolders(operand);
      }
      return true;
    case "rm":
    case "rmdir":
      allows(/^-[fr]+$/);
      for (const operand of operands) names.remove(operand, options.join().includes("r"));
      return true;
    case "cp":
    case "mv": {
      const [from = "", to = ""] = operands;
      allows(/^-f$/);
      must(operands.length === 2);
      if (name === "mv") names.remove(from, false);
      else if (from !== "/dev/null") names.read(names.pathOf(from) && from);
      names.write(to);
      if (from !== "/dev/null") names.write(`${to}/${baseName(from)}`);
      return true;
    }
    case "uudecode":
      must(options.length === 0 && operands.length <= 1);
      for (const operand of operands) names.read(operand);
      proveEncoded(names, operands[0] === undefined ? input : names.textsOf(operands[0]));
      return true;
    case "gzip":
    case "compress":
    case "uncompress":
    case "gunzip":
    case "bzip2":
    case "bunzip2":
    case "xz":
    case "unxz":
      allows(/^-[dfc]+$/);
      must(name.includes("un") || options.join().includes("d"));
      for (const operand of operands) {
        names.read(operand);
        if (options.join().includes("c")) continue;
        must(/\.(?:Z|gz|bz2|xz)$/.test(operand));
        names.remove(operand, false);
        names.write(operand.replace(/\.\w+$/, ""));
      }
      return true;
    default:
      return false;
  }
}

/** Encoded lines hold no blank after a word in lower case, so each line that names a file is found quickly. */
function proveEncoded(names: Names, texts: readonly Buffer[] | undefined): void {
  must(texts);
  for (const text of texts) {
    for (let at = text.indexOf("begin"); at >= 0; at = text.indexOf("begin", at + 1)) {
      const line = toByteString(text, at, Math.min(lineEnd(text, at), at + 4096));
      if (/^[A-Za-z\d+/=]*$/.test(line)) continue;
      const [, name] = /^begin(?:-base64)? +0?[0-7]{1,3} +([^~\s].*)$/.exec(line) ?? [];
      must(name);
      if (name !== "/dev/stdout") names.write(name.trimEnd());
    }
  }
}
