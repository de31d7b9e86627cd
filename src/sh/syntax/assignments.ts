import type * as Bash from "unbash";
import { withTildesOfValue } from "./tildes.js";
import { type ArrayItem, type Assignment, type WordPart, wordOf } from "./tree.js";
import { AT_LIST, convertArgument, convertSubscript, partsOf, type WordContext } from "./words.js";

export function convertAssignment(node: Bash.Assignment, context: WordContext): Assignment {
  const { name, index, value } = node;
  const appends = node.append === true;
  // To a Bourne shell, `name[` opens nothing.
  if (index && /[;&|<>\n]/.test(index.text)) context.differs(node.text, "extent");
  if (index || appends || value.type === "ArrayValue") context.differs(node.text, "bash-only");
  return {
    name,
    subscript: index && convertSubscript(index, context),
    appends,
    value:
      value.type === "Word"
        ? wordOf(withTildesOfValue(partsOf(value, false, context).map(withTildesOfDefault)))
        : { items: value.elements.map((element) => convertItem(element, context)) },
  };
}

function convertItem(word: Bash.Word, context: WordContext): ArrayItem {
  const keyed = /^\[.*\]\+?=/s.test(word.text) ? splitAtKey(partsOfItem(word, context)) : undefined;
  if (keyed && !word.text.includes("{")) return keyed;
  const plain = { key: undefined, appends: false, value: convertArgument(word, context) };
  return keyed ? { ...keyed, withBraces: plain.value.hasBraces ? plain : undefined } : plain;
}

/** Bash splits and rejoins a keyed value that holds a list, unless it is quoted throughout and lists no keys. */
function partsOfItem(word: Bash.Word, context: WordContext): WordPart[] {
  const parts = partsOf(word, false, context);
  const isSplit = (part: WordPart): boolean =>
    part.kind !== "text" && "quoted" in part && (!part.quoted || (part.kind === "parameter" && part.prefix === "!"));
  const mayMix = parts.some(isSplit) && AT_LIST.test(word.text);
  return mayMix ? [...parts, { kind: "erratic", text: word.text }] : parts;
}

function withTildesOfDefault(part: WordPart): WordPart {
  if (part.kind !== "parameter" || !part.operand || !/[-+]$/.test(part.operator ?? "")) return part;
  return { ...part, operand: wordOf(withTildesOfValue(part.operand.parts)) };
}

/** Splits `[key]=value` at the bracket that closes the first. */
function splitAtKey(parts: readonly WordPart[]): ArrayItem | undefined {
  let depth = 0;
  for (const [index, part] of parts.entries()) {
    if (part.kind !== "text" || part.quoted) continue;
    for (const { 0: bracket, index: at } of part.text.matchAll(/[[\]]/g)) {
      depth += bracket === "[" ? 1 : -1;
      if (depth > 0) continue;
      const operator = /^\+?=/.exec(part.text.slice(at + 1, at + 3))?.[0];
      if (!operator) return undefined;
      const key = [...parts.slice(0, index), { ...part, text: part.text.slice(0, at) }].map((each, place) =>
        place === 0 && each.kind === "text" ? { ...each, text: each.text.slice(1) } : each,
      );
      const value = [{ ...part, text: part.text.slice(at + 1 + operator.length) }, ...parts.slice(index + 1)];
      return { key: wordOf(key), appends: operator === "+=", value: wordOf(withTildesOfValue(value)) };
    }
  }
  return undefined;
}
