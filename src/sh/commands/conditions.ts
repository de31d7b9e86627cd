import type { ByteString } from "../../core/bytes.js";
import { compareAnswer } from "../../sandbox/answers.js";
import { type MarkedText, mergeMarks } from "../../sandbox/marks.js";
import { Unsupported } from "../../utilities/call.js";
import { compareFiles, fileTest, timesAreOpen } from "../../utilities/support/files/file-tests.js";
import { compileRegex } from "../../utilities/support/regex/regex.js";
import { InvalidPattern } from "../../utilities/support/regex/syntax.js";
import { calculateWord } from "../expand/arithmetic.js";
import { joinPieces, type Piece } from "../expand/join.js";
import { localeMarks } from "../expand/locale.js";
import { matcherOf } from "../expand/patterns.js";
import { expandPattern, expandPieces, expandText } from "../expand/words.js";
import { type Shell, ShellError } from "../shell.js";
import { finish } from "../soon.js";
import type { Condition, Word } from "../syntax/tree.js";
import { Elements } from "../variables/elements.js";
import { isSet } from "../variables/look-up.js";

/** Ends the test with a status of its own. */
export class BadCondition {
  constructor(
    readonly message: string,
    readonly status: number,
  ) {}
}

const NUMBER_TESTS: Readonly<Record<string, (left: bigint, right: bigint) => boolean>> = {
  "-eq": (left, right) => left === right,
  "-ne": (left, right) => left !== right,
  "-lt": (left, right) => left < right,
  "-le": (left, right) => left <= right,
  "-gt": (left, right) => left > right,
  "-ge": (left, right) => left >= right,
};

/** Evaluates the inside of `[[ ]]`. */
export async function holds(shell: Shell, condition: Condition): Promise<boolean> {
  shell.budget.step(0.125);
  if (condition.kind === "not") return !(await holds(shell, condition.operand));
  if (condition.kind === "unary") return unary(shell, condition.operator, await operandOf(shell, condition.operand));
  if (condition.kind === "binary") return binary(shell, condition.operator, condition.left, condition.right);
  const deciding = condition.kind === "||";
  for (const operand of condition.operands) if ((await holds(shell, operand)) === deciding) return deciding;
  return !deciding;
}

async function operandOf(shell: Shell, word: Word): Promise<MarkedText> {
  const value = await expandText(shell, word);
  shell.dependsOn(value.marks);
  return value;
}

async function unary(shell: Shell, operator: string, operand: MarkedText): Promise<boolean> {
  const { text } = operand;
  if (operator === "-n" || operator === "-z") return (text === "") === (operator === "-z");
  if (operator === "-v" || operator === "-o" || operator === "-R") return finish(isSet(shell, operand, operator));
  if (operator === "-t" || asksHost(shell, text)) shell.hostAnswers++;
  const result = operator === "-t" ? false : fileTest(shell.sandbox, operator, text);
  if (result === undefined) throw new Unsupported(`the test '${operator}'`);
  return result;
}

function asksHost({ sandbox }: Shell, path: ByteString): boolean {
  return /^\/|\.\./.test(path) && sandbox.isOutside(path);
}

async function binary(shell: Shell, operator: string, leftWord: Word, rightWord: Word): Promise<boolean> {
  const { sandbox, scope, budget } = shell;
  const compare = NUMBER_TESTS[operator];
  if (compare) {
    const [left, right] = [await numberOf(shell, leftWord), await numberOf(shell, rightWord)];
    if (operator === "-eq" || operator === "-ne") {
      compareAnswer(left, right);
      sandbox.checks.compare(left, right);
    }
    return compare(BigInt(left.text), BigInt(right.text));
  }
  const left = await operandOf(shell, leftWord);
  if (operator === "=~") return matchesRegex(shell, left, await expandPieces(shell, rightWord));
  if (operator.includes("=")) {
    const pattern = await expandPattern(shell, rightWord);
    shell.dependsOn(pattern.marks);
    compareAnswer(left, pattern);
    if (/[?[]/.test(pattern.text)) refuseLocale(shell, left.text);
    sandbox.checks.compare(left, { ...pattern, text: pattern.text.replaceAll("\\", "").replaceAll("*", " ") });
    const matches = matcherOf(pattern.text, { extended: true, ignoresCase: scope.options.has("nocasematch") }, budget);
    return matches(left.text) !== (operator === "!=");
  }
  const right = await operandOf(shell, rightWord);
  if (operator === "<" || operator === ">") return operator === "<" ? left.text < right.text : left.text > right.text;
  const isOpen = operator !== "-ef" && timesAreOpen(sandbox, left.text, right.text);
  if (isOpen) throw new Unsupported("which of two new files is newer");
  if (asksHost(shell, left.text) || asksHost(shell, right.text)) shell.hostAnswers++;
  return compareFiles(sandbox, left.text, operator, right.text);
}

function refuseLocale(shell: Shell, text: ByteString): void {
  if (localeMarks(shell, text, false)?.unknown) throw new Unsupported("matching in that locale");
}

async function numberOf(shell: Shell, word: Word): Promise<MarkedText> {
  try {
    const { value, marks } = await finish(calculateWord(shell, word));
    shell.dependsOn(marks);
    return { text: String(value), marks };
  } catch (error) {
    throw error instanceof ShellError && error.ends !== "shell" ? new BadCondition(error.message, 1) : error;
  }
}

async function matchesRegex(shell: Shell, subject: MarkedText, pieces: readonly Piece[]): Promise<boolean> {
  const { budget, scope, variables } = shell;
  const pattern = joinPieces(pieces, regexWriter());
  shell.dependsOn(pattern.marks);
  compareAnswer(subject, pattern);
  refuseLocale(shell, subject.text);
  if (/^[*+?{]/.test(pattern.text)) throw new BadCondition("invalid regular expression", 2);
  const syntax = { dialect: "extended", ignoreCase: scope.options.has("nocasematch") } as const;
  const regex = await compileRegex(pattern.text, syntax, budget).catch((error: unknown) => {
    throw error instanceof InvalidPattern ? new BadCondition("invalid regular expression", 2) : error;
  });
  const match = regex.find(subject.text);
  const groups = match ? Array.from({ length: regex.groups + 1 }, (_, index) => ({ text: match.group(index) })) : [];
  const marks = mergeMarks(subject.marks, pattern.marks);
  variables.set("BASH_REMATCH", { text: undefined, elements: Elements.of(groups, budget), marks, attributes: "a" });
  return match !== undefined;
}

/** What is quoted matches itself. Within brackets it does so without a backslash. */
function regexWriter(): (piece: Piece) => ByteString {
  let before = "";
  return ({ text, kind }) => {
    const inBrackets =
      before.includes("[") && /\[(?:\^?\])?[^\]]*$/.test(before.slice(-512).replace(/\\.|\[:\w+:\]/gs, "x"));
    const written = kind === "quoted" && !inBrackets ? text.replace(/[\\.[\]()*+?{}|^$]/g, "\\$&") : text;
    before += written;
    return written;
  };
}
