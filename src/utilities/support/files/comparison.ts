import type { ByteString } from "../../../core/bytes.js";
import type { Content } from "../../../core/content.js";
import type { Marks } from "../../../sandbox/marks.js";
import { type Call, Unsupported } from "../../call.js";
import { forEachOperand } from "../command-line/operands.js";
import { textOf } from "../text/strings.js";

/**
 * Reads the two inputs of `diff` or `cmp`, or reports why it cannot.
 * If one of them holds measures, such as the output of `wc`, the comparison is recorded as the archive's check.
 */
export function readPair(call: Call, paths: readonly ByteString[]): [Content, Content] | undefined {
  if (paths.every((path) => path === "-")) throw new Unsupported("comparing standard input with itself");
  const sides: { content: Content; marks: Marks | undefined }[] = [];
  forEachOperand(call, paths, (path) => {
    const source = call.open(path);
    sides.push({ content: source.take(), marks: source.marks });
  });
  const [left, right] = sides;
  if (!left || !right) return undefined;
  call.budget.scan(Math.min(left.content.length, right.content.length) * 2);
  if (left.marks?.measures || right.marks?.measures) {
    call.sandbox.checks.compare(
      { text: textOf(left.content.bytes(), call.budget), marks: left.marks },
      { text: textOf(right.content.bytes(), call.budget), marks: right.marks },
    );
  }
  return [left.content, right.content];
}
