import type { ByteString } from "../../../core/bytes.js";
import { HOST_DEPENDENT } from "../../../sandbox/marks.js";
import { type Call, Unsupported } from "../../call.js";
import type { Variable } from "../../caller.js";
import type { Regex } from "../regex/regex.js";

export function environmentOf(call: Call): readonly Variable[] {
  const variables = call.caller.environment();
  call.budget.step(variables.length / 16);
  return variables;
}

/** The value of an exported variable. Its marks pass to the program's output. */
export function exported(call: Call, name: ByteString): ByteString | undefined {
  if (call.caller.variable(name) === undefined) return undefined;
  const value = environmentOf(call).find(([other]) => other === name)?.[1];
  call.addMarks(value?.marks);
  return value?.text;
}

/** The locale that the script has chosen, if any. */
function localeOf({ caller }: Call, category: "LC_CTYPE" | "LC_COLLATE"): ByteString | undefined {
  return caller.variable("LC_ALL") || caller.variable(category) || caller.variable("LANG") || undefined;
}

/** For a builtin that has met a character beyond ASCII. Unless the script chose a locale, the host's would decide. */
export function usesUtf8(call: Call): boolean {
  if (localeOf(call, "LC_CTYPE") === undefined) call.addMarks(HOST_DEPENDENT);
  return asksForUtf8(call);
}

export function asksForUtf8(call: Call): boolean {
  return /\.utf-?8$/i.test(localeOf(call, "LC_CTYPE") ?? "");
}

/** Programs work on bytes. That is wrong for text beyond ASCII if the script has asked for UTF-8. */
export function requireSingleBytes(call: Call, text: ByteString): void {
  if (asksForUtf8(call) && /[\x80-\xff]/.test(text)) throw new Unsupported("text beyond ASCII in a UTF-8 locale");
}

/** The same, for the text given to a pattern that could tell a byte from a character. */
export function onSingleBytes(call: Call, regex: Regex, pattern: ByteString, ignoresCase: boolean): Regex {
  const tellsApart = /\.(?!\*)|\[(?:\^|.{0,99}\[:)|\[:|\\[wWsSbB<>]|[\x80-\xff]/;
  if (!asksForUtf8(call) || !(ignoresCase || tellsApart.test(pattern.replaceAll("\\.", "")))) return regex;
  const checked = (text: ByteString, from = 0): ByteString => {
    if (from === 0) requireSingleBytes(call, text);
    return text;
  };
  return {
    ...regex,
    test: (text) => regex.test(checked(text)),
    find: (text, from) => regex.find(checked(text, from), from),
  };
}

/** Programs sort by byte. A locale that the script asks for sorts otherwise, if the host has it. */
export function noteCollation(call: Call): void {
  if (!/^(?:C|POSIX)(?:\.|$)/.test(localeOf(call, "LC_COLLATE") ?? "C")) call.addMarks(HOST_DEPENDENT);
}
