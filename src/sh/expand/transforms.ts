import type { ByteString } from "../../core/bytes.js";
import { type MarkedText, mergeMarks, unknownFrom } from "../../sandbox/marks.js";
import { type Shell, ShellError } from "../shell.js";
import type { Steps } from "../soon.js";
import { decodeAnsiC } from "../syntax/ansi-c.js";
import { parseExpandable } from "../syntax/text.js";
import { attributeLetters, doubleQuote, listElements, quoteKey, singleQuote } from "../variables/listing.js";
import { expandNow, type Resolved, valueAt } from "../variables/look-up.js";
import { isUtf8, localeMarks } from "./locale.js";

const PROMPT_ESCAPES: Readonly<Record<string, string>> = { a: "\x07", e: "\x1b", n: "\n", r: "\r", "[": "", "]": "" };

/** `${name@letter}`. */
export function* transform(
  shell: Shell,
  letter: string,
  values: readonly MarkedText[],
  source: Resolved | undefined,
  isList: boolean,
): Steps<MarkedText[]> {
  const each = (edit: (text: ByteString) => ByteString): MarkedText[] =>
    values.map(({ text, marks }) => {
      shell.budget.scan(64 + text.length * 8);
      return { text: edit(text), marks: mergeMarks(marks, localeMarks(shell, text, false)) };
    });
  const elements = isList ? source?.variable?.elements : undefined;
  const marks = values.reduce((all, value) => mergeMarks(all, value.marks), source?.variable?.marks);
  const letters = attributeLetters(source?.variable);
  // To find the attributes of an element that is not set, bash evaluates the subscript once more.
  if (/[aA]/.test(letter) && values.length === 0 && typeof source?.subscript === "object")
    yield* valueAt(shell, source);
  switch (letter) {
    case "U":
      return each((text) => text.replace(/[a-z]+/g, (run) => run.toUpperCase()));
    case "u":
      return each((text) => text.replace(/^[a-z]/, (first) => first.toUpperCase()));
    case "L":
      return each((text) => text.replace(/[A-Z]+/g, (run) => run.toLowerCase()));
    case "E":
      return each((text) => decodeAnsiC(text, isUtf8(shell)));
    case "P": {
      const prompts: MarkedText[] = [];
      for (const value of values) prompts.push(yield* expandPrompt(shell, value));
      return prompts;
    }
    case "a":
      return values.length > 0 || !letters ? each(() => letters) : [{ text: letters }];
    case "Q":
      return each(singleQuote);
    case "k":
      if (!elements) return each(singleQuote);
      return elements.keys().flatMap((key) => [{ text: String(key) }, elements.get(key) as MarkedText]);
    case "K": {
      if (!elements) return each(singleQuote);
      const pairs = elements.keys().map((key) => `${quoteKey(key)} ${doubleQuote(elements.get(key)?.text ?? "")}`);
      return [{ text: pairs.join(" ") + (elements.isAssociative && pairs.length > 0 ? " " : ""), marks }];
    }
    case "A": {
      if (!source) return values.length > 0 ? [{ text: "set" }, { text: "--" }, ...each(singleQuote)] : [];
      if (source.name < "A") return [];
      const declaration = letters ? ["declare", `-${letters}`] : [];
      const value = elements ? listElements(elements) : values[0] && singleQuote(values[0].text);
      const words = value || letters ? [...declaration, value ? `${source.name}=${value}` : source.name] : [];
      return (elements ? words : [words.join(" ")]).map((text) => ({ text, marks }));
    }
  }
  if (values.length === 0) return [];
  throw new ShellError("bad substitution", "shell");
}

/** Bash decodes the escapes of a prompt, and then runs the substitutions in it. */
export function* expandPrompt(shell: Shell, prompt: MarkedText): Steps<MarkedText> {
  let { marks } = prompt;
  const decoded = prompt.text.replace(/\\([0-7]{3}|.)/gs, (whole, code: string) => {
    if (code.length === 3) return String.fromCharCode(Number.parseInt(code, 8) & 0xff).replace("\0", "");
    if (code === "\\") return code;
    if (/[$!#@ADHTVWdhjlstuvw]/.test(code))
      marks = mergeMarks(marks, unknownFrom(whole, "that part of a prompt is not simulated"));
    return PROMPT_ESCAPES[code] ?? whole;
  });
  if (!shell.scope.options.has("promptvars")) return { text: decoded, marks };
  const expanded = yield* expandNow(shell, parseExpandable(decoded, shell.offset, shell.budget));
  return { text: expanded.text, marks: mergeMarks(marks, expanded.marks) };
}
