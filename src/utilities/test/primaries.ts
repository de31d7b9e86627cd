import type { ByteString } from "../../core/bytes.js";
import { compareAnswer } from "../../sandbox/answers.js";
import { HOST_DEPENDENT, type MarkedText } from "../../sandbox/marks.js";
import type { Call } from "../call.js";
import { declareOptions } from "../support/command-line/options.js";
import { compareFiles, fileTest, timesAreOpen } from "../support/files/file-tests.js";

const NUMBER_TESTS = new Map<string, (left: bigint, right: bigint) => boolean>([
  ["-eq", (left, right) => left === right],
  ["-ne", (left, right) => left !== right],
  ["-lt", (left, right) => left < right],
  ["-le", (left, right) => left <= right],
  ["-gt", (left, right) => left > right],
  ["-ge", (left, right) => left >= right],
]);
const OTHER_BINARY = new Set(["=", "==", "!=", "<", ">", "-ef", "-nt", "-ot"]);

export const OPERATORS = declareOptions({
  simulated: [
    ..."-a -b -c -d -e -f -g -G -h -k -L -n -o -O -p -r -R -s -S -t -u -v -w -x -z".split(" "),
    ..."-eq -ne -lt -le -gt -ge -ef -nt -ot".split(" "),
  ],
});

export class Malformed {
  constructor(readonly message: ByteString) {}
}

export function isBinary(word: ByteString | undefined): boolean {
  return word !== undefined && (NUMBER_TESTS.has(word) || OTHER_BINARY.has(word));
}

export function comparesNumbers(operator: string): boolean {
  return NUMBER_TESTS.has(operator);
}

export function unary(call: Call, operator: string, operand: ByteString): boolean {
  OPERATORS.lookUp(operator);
  if (operator === "-t") return isTerminal(call, operand);
  return fileTest(call.sandbox, operator, operand) ?? (operand === "") === (operator === "-z");
}

/** The script is taken to run with no terminal, though a user may well give it one. */
function isTerminal(call: Call, descriptor: ByteString): boolean {
  const { streams, sandbox } = call;
  if (/^[02]$/.test(descriptor) || (descriptor === "1" && streams.stdout === sandbox.watch.terminalOutput)) {
    call.addMarks(HOST_DEPENDENT);
  }
  return false;
}

/** `numberOf` gives an operand as an integer, or throws `Malformed`. */
export function binary(
  call: Call,
  [left, { text: operator }, right]: readonly [MarkedText, MarkedText, MarkedText],
  numberOf: (word: MarkedText) => MarkedText,
): boolean {
  const { sandbox } = call;
  if (operator === "<") return left.text < right.text;
  if (operator === ">") return left.text > right.text;
  if (/=$|^-(?:eq|ne)$/.test(operator)) compareAnswer(left, right);
  if (operator[0] !== "-") {
    sandbox.checks.compare(left, right);
    return sameText(left, right) !== (operator === "!=");
  }
  OPERATORS.lookUp(operator);
  const compare = NUMBER_TESTS.get(operator);
  if (!compare) {
    if (operator !== "-ef" && timesAreOpen(sandbox, left.text, right.text)) call.addMarks(HOST_DEPENDENT);
    return compareFiles(sandbox, left.text, operator, right.text);
  }
  const [first, second] = [numberOf(left), numberOf(right)];
  if (operator === "-eq" || operator === "-ne") sandbox.checks.compare(first, second);
  return compare(BigInt(first.text), BigInt(second.text));
}

/** Each system padded the output of `wc` and `sum` in its own way, and an archive expects its author's. */
function sameText(left: MarkedText, right: MarkedText): boolean {
  if (!left.marks?.measures && !right.marks?.measures) return left.text === right.text;
  const unpadded = ({ text }: MarkedText): ByteString => ` ${text} `.replace(/[ \t]+/g, " ");
  return unpadded(left) === unpadded(right);
}
