import type { ByteString } from "../../../core/bytes.js";
import type { MarkedText } from "../../../sandbox/marks.js";
import type { Call } from "../../call.js";

/** GNU's programs start another command once one has about this many bytes. */
export const LONGEST_COMMAND = 100_000;

/** Puts `value` for each `placeholder` in a word of a command that `find` or `xargs` is about to run. */
export function substitute(call: Call, word: MarkedText, placeholder: ByteString, value: ByteString): MarkedText {
  call.budget.step(word.text.length / 64);
  const pieces = word.text.split(placeholder);
  if (pieces.length === 1) return word;
  call.budget.produce(pieces.length * value.length);
  return { text: pieces.join(value), marks: call.marks };
}
