import type * as Bash from "unbash";
import { forEachChild } from "unbash";
import type { ByteString } from "../../core/bytes.js";
import type { Command, Opaque, Word, WordPart } from "./tree.js";

/** What converting a word needs from, and tells to, the conversion of the command around it. */
export interface WordContext {
  /** Read `$'…'` and `$"…"` as bash does. */
  readonly asBash: boolean;
  /** Every variable met so far, in order. */
  readonly names: string[];
  /** The words converted so far that mean the same wherever they stand. */
  readonly words: Map<ByteString, Word>;
  /** Reports syntax that bash reads differently. `endsDiffer` if the shells even disagree on where it ends. */
  differs(syntax: ByteString, endsDiffer?: boolean): void;
  script(script: Bash.ParsedScript | undefined, holder: { readonly pos: number }): Command;
  /** Reads text as the body of a here-document. */
  expandable(text: ByteString, holder: { readonly pos: number }): Word;
  nested<T>(convert: () => T): T;
}

const ORDINARY = /^[^\\*?[~\0]*$/;
const LONGEST_REUSED = 256;
/** Commands, operators and the syntax of bash: anything but text and plain variables. */
const DEPENDS_ON_PLACE = /[`(]|\$['"[]|(?<!\$)\{|\$\{(?!\w+\})/;
const MACRO = /^\$\(([A-Z][A-Z\d_]*)\)$/;
const PARAMETER_NAME = /^(?:[A-Za-z_]\w*|\d+|[@*#?$!-])$/;

export function convertWord(word: Bash.Word, context: WordContext): Word {
  // Asking the parser for a word's parts lexes it again, and an archive repeats the same few words for each member.
  let known = context.words.get(word.text);
  if (known) {
    for (const part of known.parts) if (part.kind === "parameter") context.names.push(part.name);
    return known;
  }
  known = convertParts(word, context, false);
  if (word.text.length < LONGEST_REUSED && !DEPENDS_ON_PLACE.test(word.text)) context.words.set(word.text, known);
  return known;
}

function convertParts(word: Bash.Word, context: WordContext, quoted: boolean): Word {
  if (!word.parts && ORDINARY.test(word.text) && word.text !== "") {
    return { parts: [{ kind: "text", text: word.text, quoted }], plain: word.text };
  }
  const parts: WordPart[] = [];
  if (word.parts) addParts(word.parts, quoted, parts, context);
  else if (quoted) addText(unescapeQuoted(word.text, '$`"\\}'), true, parts);
  else addUnquoted(word.text, parts);
  return wordOf(withTilde(parts));
}

export function convertHereDocument(body: Bash.HereDocBody, context: WordContext): Word {
  const parts: WordPart[] = [];
  if (body.parts) addParts(body.parts, true, parts, context);
  else addText(unescapeQuoted(body.text, "$`\\"), true, parts);
  return wordOf(parts);
}

/** For a construct that only bash has: keeps its text and the commands inside it. */
export function opaque(node: Bash.SyntaxNode, text: ByteString, context: WordContext): Opaque {
  // To a Bourne shell, `$[` and `name[` open nothing.
  if (/^[$\w]+\[/.test(text) && /[;&|<>\n]/.test(text)) context.differs(text, true);
  const commands: Command[] = [];
  const pending = [node];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.type === "Script") commands.push(context.script(next, node));
    else forEachChild(next, (child) => void pending.push(child));
  }
  return { kind: "opaque", text, commands };
}

function wordOf(parts: WordPart[]): Word {
  let plain: ByteString | undefined = parts.length > 0 ? "" : undefined;
  for (const part of parts) {
    if (part.kind !== "text" || (!part.quoted && /[*?]|\[./s.test(part.text))) return { parts, plain: undefined };
    plain += part.text;
  }
  return { parts, plain };
}

function addParts(source: readonly Bash.WordPart[], quoted: boolean, parts: WordPart[], context: WordContext): void {
  context.nested(() => {
    for (const part of source) addPart(part, quoted, parts, context);
  });
}

function addPart(part: Bash.WordPart, quoted: boolean, parts: WordPart[], context: WordContext): void {
  switch (part.type) {
    case "Literal":
      if (quoted) addText(part.value, true, parts);
      else addUnquoted(part.text, parts);
      break;
    case "Glob":
      if (!part.parts) addText(part.text, quoted, parts);
      else addParts([literal("["), ...part.parts, literal("]")], quoted, parts, context);
      break;
    case "SingleQuoted":
      addText(part.value, true, parts);
      break;
    case "DoubleQuoted":
      if (part.parts.length === 0) addText("", true, parts);
      addParts(part.parts, true, parts, context);
      break;
    case "AnsiCQuoted":
      context.differs(part.text, part.text.slice(2, -1).includes("'"));
      addText(context.asBash ? part.value : `$${part.text.slice(2, -1)}`, true, parts);
      break;
    case "LocaleString":
      context.differs(part.text);
      addText(context.asBash ? "" : "$", true, parts);
      addParts(part.parts, true, parts, context);
      break;
    case "SimpleExpansion": {
      const name = part.text.slice(1).replaceAll("\\\n", "");
      context.names.push(name);
      parts.push({ kind: "parameter", name, quoted });
      break;
    }
    case "ParameterExpansion":
      parts.push(convertParameter(part, quoted, context));
      break;
    case "CommandExpansion":
      if (part.text.startsWith("${")) parts.push(opaque(part, part.text, context));
      else
        parts.push({
          kind: "command",
          body: context.script(part.script, part),
          quoted,
          macro: MACRO.exec(part.text)?.[1],
        });
      break;
    case "ArithmeticExpansion":
      if (!part.text.startsWith("$((")) parts.push(opaque(part, part.text, context));
      else {
        for (const name of part.text.match(/[A-Za-z_]\w*/g) ?? []) context.names.push(name);
        parts.push({ kind: "arithmetic", expression: context.expandable(part.text.slice(3, -2), part), quoted });
      }
      break;
    case "BraceExpansion":
      context.differs(part.text);
      if (context.asBash || part.parts) parts.push(opaque(part, part.text, context));
      else addUnquoted(part.text, parts);
      break;
    default:
      parts.push(opaque(part, part.text, context));
  }
}

function convertParameter(part: Bash.ParameterExpansionPart, quoted: boolean, context: WordContext): WordPart {
  const { parameter: name, operation, prefix } = part;
  if (PARAMETER_NAME.test(name) && !part.index && prefix !== "!") {
    context.names.push(name);
    if (!operation) return { kind: "parameter", name, quoted, operator: prefix && "length" };
    if (!prefix && (operation.type === "Default" || operation.type === "Remove")) {
      // A pattern keeps its meaning inside double quotes; a default value is quoted by them.
      const operand = convertParts(operation.operand, context, quoted && operation.type === "Default");
      return { kind: "parameter", name, quoted, operator: operation.operator, operand };
    }
  }
  return opaque(part, part.text, context);
}

function literal(text: ByteString): Bash.LiteralPart {
  return { type: "Literal", text, value: text, pos: 0, end: 0 };
}

function addText(text: ByteString, quoted: boolean, parts: WordPart[]): void {
  // Shells drop NUL bytes from a script, so one cannot be used to hide a name.
  const clean = text.includes("\0") ? text.replaceAll("\0", "") : text;
  const last = parts.at(-1);
  if (last?.kind === "text" && last.quoted === quoted) parts[parts.length - 1] = { ...last, text: last.text + clean };
  else parts.push({ kind: "text", text: clean, quoted });
}

function addUnquoted(text: ByteString, parts: WordPart[]): void {
  text.split(/\\(.)/s).forEach((piece, index) => {
    const escaped = index % 2 === 1;
    if (escaped ? piece !== "\n" : piece !== "") addText(piece, escaped, parts);
  });
}

function unescapeQuoted(text: ByteString, special: string): ByteString {
  return text.replace(/\\(.)/gs, (whole, next: string) => (next === "\n" ? "" : special.includes(next) ? next : whole));
}

function withTilde(parts: WordPart[]): WordPart[] {
  const [first] = parts;
  if (first?.kind !== "text" || first.quoted) return parts;
  const match = /^~([\w.+-]*)(\/.*)?$/s.exec(first.text);
  if (!match || (!match[2] && parts.length > 1)) return parts;
  return [{ kind: "tilde", user: match[1] ?? "" }, { ...first, text: match[2] ?? "" }, ...parts.slice(1)];
}
