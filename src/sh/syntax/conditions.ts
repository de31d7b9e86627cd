import type * as Bash from "unbash";
import type { ByteString } from "../../core/bytes.js";
import type { Condition } from "./tree.js";
import { convertWord, type WordContext } from "./words.js";

export function convertCondition(node: Bash.TestExpression, context: WordContext): Condition {
  const inner = (other: Bash.TestExpression): Condition => context.nested(() => convertCondition(other, context));
  switch (node.type) {
    case "TestUnary":
      return { kind: "unary", operator: node.operator, operand: convertWord(node.operand, context) };
    case "TestBinary": {
      const { operator, left, right } = node;
      return { kind: "binary", operator, left: convertWord(left, context), right: convertWord(right, context) };
    }
    case "TestLogical":
      return { kind: node.operator, operands: node.operands.map(inner) };
    case "TestNot":
      return node.negations.length % 2 === 1 ? { kind: "not", operand: inner(node.operand) } : inner(node.operand);
    case "TestGroup":
      return inner(node.expression);
  }
}

/** The three expressions of `for ((…))` as they are written. The parser keeps only its own reading of them. */
export function splitForHeader(text: ByteString): ByteString[] {
  const expressions: ByteString[] = [];
  let start = text.indexOf("((") + 2;
  for (let at = start, depth = 0; depth >= 0 && at < text.length; at++) {
    const character = text[at] as string;
    if ("({".includes(character)) depth++;
    if (")}".includes(character)) depth--;
    if (depth >= 0 && (depth > 0 || character !== ";")) continue;
    expressions.push(text.slice(start, at));
    start = at + 1;
  }
  return expressions;
}
