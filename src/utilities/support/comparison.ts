import type { ByteString } from "../../core/bytes.js";
import type { Marks } from "../../sandbox/marks.js";
import type { Call } from "../call.js";
import { forEachOperand } from "./operands.js";
import { textOf } from "./text.js";

/**
 * Reads the two inputs of `diff` or `cmp`, or reports why it cannot.
 * If one of them holds measures, such as the output of `wc`, the comparison is recorded as the archive's check.
 */
export function readPair(call: Call, paths: readonly ByteString[]): [Buffer, Buffer] | undefined {
  const sides: { bytes: Buffer; marks: Marks | undefined }[] = [];
  forEachOperand(call, paths, (path) => {
    const source = call.open(path);
    sides.push({ bytes: source.read(), marks: source.marks });
  });
  const [left, right] = sides;
  if (!left || !right) return undefined;
  call.budget.scan(left.bytes.length + right.bytes.length);
  if (left.marks?.measures || right.marks?.measures) {
    call.sandbox.checks.compare(
      { text: textOf(left.bytes, call.budget), marks: left.marks },
      { text: textOf(right.bytes, call.budget), marks: right.marks },
    );
  }
  return [left.bytes, right.bytes];
}
