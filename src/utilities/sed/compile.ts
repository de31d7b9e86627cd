import type { ByteString } from "../../core/bytes.js";
import { type Call, Unsupported } from "../call.js";
import { onSingleBytes } from "../support/host/environment.js";
import { compileRegex, type Regex } from "../support/regex/regex.js";
import { Output } from "../support/text/output.js";
import type { Command, Pattern } from "./parse.js";

export async function compilePatterns(
  call: Call,
  commands: readonly Command[],
  extended: boolean,
): Promise<Map<Pattern, Regex>> {
  const regexes = new Map<Pattern, Regex>();
  // An empty pattern in `s` reuses that of an address, which must then give positions too.
  const reused = commands.some(({ action }) => action.name === "s" && !action.pattern.source);
  const compile = async (pattern: Pattern, testOnly: boolean): Promise<void> => {
    const { source, ignoreCase } = pattern;
    const options = { dialect: extended ? "extended" : "basic", escapes: true, ignoreCase, testOnly } as const;
    if (source)
      regexes.set(pattern, onSingleBytes(call, await compileRegex(source, options, call.budget), source, ignoreCase));
  };
  for (const { from, to, action } of commands) {
    for (const address of [from, to]) if (address?.type === "match") await compile(address.pattern, !reused);
    if (action.name !== "s") continue;
    await compile(action.pattern, false);
    const groups = regexes.get(action.pattern)?.groups ?? Infinity;
    if (action.replacement.some((part) => typeof part === "number" && part > groups)) {
      throw new Unsupported("a reference to a missing group");
    }
  }
  return regexes;
}

/** Opens each file that `w` names, once. */
export function openOutputs(call: Call, commands: readonly Command[], standard: Output): Map<ByteString, Output> {
  const outputs = new Map([["/dev/stdout", standard]]);
  for (const { action } of commands) {
    const path = action.name === "w" ? action.text : action.name === "s" ? action.file : undefined;
    if (path !== undefined && !outputs.has(path)) outputs.set(path, Output.named(call, path));
  }
  return outputs;
}
