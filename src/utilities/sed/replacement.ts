import type { ByteString } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import type { Match } from "../support/regex/regex.js";
import { checkLength, lowerCase, upperCase } from "../support/text/strings.js";
import type { Part } from "./parse.js";

/** `\U` and `\L` hold until `\E`, and `\u` and `\l` for one character. */
export function replacementFor(match: Match, parts: readonly Part[], budget: Budget): ByteString {
  let [result, lasting, once] = ["", "E", "E"];
  for (const part of parts) {
    if (typeof part === "object") {
      if (part.changesCase < "a") lasting = part.changesCase;
      else once = part.changesCase.toUpperCase();
      continue;
    }
    const text = inCase(typeof part === "string" ? part : match.group(part), lasting, budget);
    result += once === "E" ? text : inCase(text.slice(0, 1), once, budget) + text.slice(1);
    if (text) once = "E";
    checkLength(budget, result.length);
  }
  return result;
}

function inCase(text: ByteString, letter: string, budget: Budget): ByteString {
  if (letter === "E") return text;
  budget.step(text.length / 64);
  return letter === "U" ? upperCase(text) : lowerCase(text);
}
