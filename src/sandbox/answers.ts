// An answer to a prompt is followed into its comparisons, as a measured value is, to learn what the script would accept.
import type { ByteString } from "../core/bytes.js";
import type { MarkedText } from "./marks.js";

const MOST_WORDS = 16;
const LONGEST_PATTERN = 200;
const TYPABLE = /^\w[\w .-]{0,40}$/;

/** Every test for equality, and every match of a pattern, calls this. It does nothing unless just one side is an answer. */
export function compareAnswer(left: MarkedText, right: MarkedText): void {
  const [typed, other] = left.marks?.expected ? [left, right] : [right, left];
  const expected = typed.marks?.expected;
  if (!expected || other.marks?.expected || other.marks?.unknown || other.text.length > LONGEST_PATTERN) return;
  const word = withoutGuard(exampleOf(other.text), typed.text.slice(0, LONGEST_PATTERN));
  if (TYPABLE.test(word) && expected.size < MOST_WORDS) expected.add(word);
}

/** A word that a pattern or a regular expression is likely to match: "y" for `^[yY].*|ok`. */
function exampleOf(pattern: ByteString): ByteString {
  const [first = ""] = pattern.split("|");
  return first
    .replace(/\[(\w)[^\]]*\]/g, "$1")
    .replace(/\.\*|@\(|[\^$*+?()\\]/g, "")
    .trim();
}

/** Scripts put the same letters round both sides, as in `test "x$answer" = xyes`. */
function withoutGuard(word: ByteString, typed: ByteString): ByteString {
  let [start, end] = [0, 0];
  while (start < typed.length && word[start] === typed[start]) start++;
  while (start + end < typed.length && word.at(-end - 1) === typed.at(-end - 1)) end++;
  return word.slice(start, word.length - end);
}
