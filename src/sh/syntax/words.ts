import type * as Bash from "unbash";
import type { ByteString } from "../../core/bytes.js";
import { decodeAnsiC } from "./ansi-c.js";
import { withTilde, withTildesOfValue } from "./tildes.js";
import { addText, type Command, type Parameter, type Word, type WordPart, wordOf } from "./tree.js";

/** How bash and a Bourne shell disagree: both make sense of the text, only bash does, or they end it differently. */
export type Disagreement = "meaning" | "bash-only" | "extent";

/** What converting a word needs from, and tells to, the conversion of the command around it. */
export interface WordContext {
  readonly asBash: boolean;
  /** The words converted so far that mean the same wherever they stand. */
  readonly words: Map<ByteString, Word>;
  differs(syntax: ByteString, how: Disagreement): void;
  script(script: Bash.ParsedScript | undefined, holder: { readonly pos: number }): Command;
  /** Reads text as the body of a here-document. */
  expandable(text: ByteString, holder: { readonly pos: number }): Word;
  nested<T>(convert: () => T): T;
}

const ORDINARY = /^[^\\*?[~{(\0]*$/;
const LONGEST_REUSED = 256;
/** Commands, operators and the syntax of bash: anything but text and plain variables. */
const DEPENDS_ON_PLACE = /[`(~]|\$['"[]|(?<!\$)\{|\$\{(?!\w+\})/;
const BROKEN_EXPANSION = /(?<!\\)\$(?:\\\n)+[\w{(@*#?$!-]/;
const EDITED_STAR = /\$\{(?:\*|\w+\[\*\])[^}]/;
export const AT_LIST = /[${[]@/;
const MACRO = /^\$\(([A-Z][A-Z\d_]*)\)$/;
const PARAMETER_NAME = /^(?:[A-Za-z_]\w*|\d+|[@*#?$!-])$/;
/** The operators, subscripts and bases that the arithmetic of a Bourne shell lacks. */
const BASH_ARITHMETIC = /\+\+|--|\*\*|,|\w\[|(?<![\w${])\d+#/;

/** A word of a command or of a list, which braces may multiply. */
export function convertArgument(word: Bash.Word, context: WordContext): Word {
  // Asking the parser for a word's parts lexes it again, and an archive repeats the same few words for each member.
  let known = context.words.get(word.text);
  if (known) return known;
  if (ORDINARY.test(word.text) && !word.parts && word.text !== "") {
    known = { parts: [{ kind: "text", text: word.text, quoted: false }], plain: word.text };
  } else {
    const parts = partsOf(word, false, context);
    if (context.asBash && EDITED_STAR.test(word.text) && AT_LIST.test(word.text))
      parts.push({ kind: "erratic", text: word.text });
    if (word.text.includes("{") && hasBraces(parts)) {
      context.differs(word.text, "meaning");
      if (context.asBash) return { parts, plain: undefined, hasBraces: true };
    }
    known = wordOf(withTilde(parts));
    // Bash treats any word that looks like an assignment as one.
    const value = word.text.includes("~") ? /^[A-Za-z_]\w*\+?=/.exec(word.text)?.[0].length : undefined;
    const inBash = value ? withTildesOfValue(parts, value) : [];
    if (inBash.some(({ kind }) => kind === "tilde")) {
      context.differs(word.text, "meaning");
      if (context.asBash) known = wordOf(inBash);
    }
  }
  if (word.text.length < LONGEST_REUSED && !DEPENDS_ON_PLACE.test(word.text)) context.words.set(word.text, known);
  return known;
}

/** A word in which braces are plain text. */
export function convertWord(word: Bash.Word, context: WordContext): Word {
  return word.text.includes("{") ? wordOf(withTilde(partsOf(word, false, context))) : convertArgument(word, context);
}

export function convertHereDocument(body: Bash.HereDocBody, context: WordContext): Word {
  const parts: WordPart[] = [];
  if (body.parts) addParts(body.parts.map(withPlainDollarQuotes), true, parts, context);
  else addText(unescapeQuoted(body.text, "$`\\"), true, parts);
  return wordOf(parts);
}

/** In a here-document, `${name-$'…'}` decodes nothing, and bash makes nonsense of `${name-$"…"}`. */
function withPlainDollarQuotes(part: Bash.WordPart): Bash.WordPart {
  if (part.type !== "ParameterExpansion" || part.operation?.type !== "Default" || !/\$['"]/.test(part.text))
    return part;
  const { operand } = part.operation;
  if (operand.parts?.some(({ type }) => type === "LocaleString")) return { ...part, parameter: "" };
  const parts = operand.parts?.map((each) =>
    each.type === "AnsiCQuoted" ? { ...each, type: "SingleQuoted" as const } : withPlainDollarQuotes(each),
  );
  return { ...part, operation: { ...part.operation, operand: { ...operand, parts } } };
}

/** Arithmetic is expanded as if it stood in double quotes, and its own double quotes count for nothing. */
export function convertArithmetic(text: ByteString, holder: { readonly pos: number }, context: WordContext): Word {
  const { parts } = context.expandable(text, holder);
  return wordOf(parts.map((part) => (part.kind === "text" ? { ...part, text: part.text.replace(/\$?"/g, "") } : part)));
}

/** A subscript, or a number of a slice. */
export function convertSubscript(word: Bash.Word, context: WordContext): Word {
  return wordOf(partsOf(word, false, context));
}

export function partsOf(word: Bash.Word, quoted: boolean, context: WordContext): WordPart[] {
  const parts: WordPart[] = [];
  if (BROKEN_EXPANSION.test(word.text) && !/['"]/.test(word.text)) addJoined(word.text, quoted, parts, context);
  else if (word.parts) addParts(word.parts, quoted, parts, context);
  else if (quoted) addText(unescapeQuoted(word.text, '$`"\\}'), true, parts);
  else addUnquoted(word.text, parts);
  return parts;
}

function hasBraces(parts: readonly WordPart[]): boolean {
  const text = parts.map((part) => (part.kind === "text" && !part.quoted ? part.text : " ")).join("");
  const inside = text.includes("{") ? text.slice(text.indexOf("{"), text.lastIndexOf("}") + 1) : "";
  return /,|\w\.\.[-+]?\w/.test(inside);
}

function addParts(source: readonly Bash.WordPart[], quoted: boolean, parts: WordPart[], context: WordContext): void {
  context.nested(() => {
    for (const part of source) addPart(part, quoted, parts, context);
  });
}

function addPart(part: Bash.WordPart, quoted: boolean, parts: WordPart[], context: WordContext): void {
  const addEnclosed = (open: string, inner: readonly Bash.WordPart[] | undefined, close: string): void => {
    if (inner) addParts([literal(open), ...inner, literal(close)], quoted, parts, context);
    else if (quoted) addText(part.text, true, parts);
    else addUnquoted(part.text, parts);
  };
  switch (part.type) {
    case "Literal":
      if (BROKEN_EXPANSION.test(part.text)) addJoined(part.text, quoted, parts, context);
      else if (quoted) addText(part.value, true, parts);
      else addUnquoted(part.text, parts);
      break;
    case "Glob":
      addEnclosed("[", part.parts, "]");
      break;
    case "BraceExpansion":
      addEnclosed("{", part.parts, "}");
      break;
    case "ExtendedGlob":
      addEnclosed(`${part.operator}(`, part.parts, ")");
      break;
    case "SingleQuoted":
      if (quoted) parts.push(...context.expandable(part.text, part).parts);
      else addText(part.value, true, parts);
      break;
    case "LocaleString":
    case "DoubleQuoted":
      if (part.type === "LocaleString") context.differs(part.text, "meaning");
      if (part.type === "LocaleString" && !context.asBash) addText("$", true, parts);
      if (part.parts.length === 0) addText("", true, parts);
      addParts(quoted ? part.parts.map(withoutBackslashes) : part.parts, true, parts, context);
      break;
    case "AnsiCQuoted":
      addAnsiC(part, quoted, parts, context);
      break;
    case "SimpleExpansion": {
      const name = part.text.slice(1).replaceAll("\\\n", "");
      parts.push({ kind: "parameter", name, quoted, isBare: true });
      break;
    }
    case "ParameterExpansion":
      parts.push(convertParameter(part, quoted, context));
      break;
    case "CommandExpansion": {
      const body = context.script(part.script, part);
      // `${ command; }` is an error in bash 5.2, and runs the command in later versions and in ksh.
      parts.push({ kind: "command", body, quoted, macro: MACRO.exec(part.text)?.[1] });
      // Bash 5.2 prints the command and reads it again, which loses this descriptor.
      if (part.text[0] === "$" && /\b1<>/.test(part.text)) parts.push({ kind: "erratic", text: part.text });
      if (part.text.startsWith("${")) parts.push({ kind: "malformed", bashText: part.text });
      break;
    }
    case "ArithmeticExpansion": {
      const isOld = part.text.startsWith("$[");
      const text = isOld ? part.text.slice(2, -1) : part.text.slice(3, -2);
      // To a Bourne shell, `$[` opens nothing.
      if (isOld) context.differs(part.text, /[;&|<>\n]/.test(text) ? "extent" : "meaning");
      else if (BASH_ARITHMETIC.test(text)) context.differs(part.text, "bash-only");
      if (isOld && !context.asBash) addText(part.text, true, parts);
      else parts.push({ kind: "arithmetic", expression: convertArithmetic(text, part, context), quoted });
      break;
    }
    case "ProcessSubstitution":
      context.differs(`${part.operator}(`, "bash-only");
      parts.push({ kind: "process", operator: part.operator, body: context.script(part.script, part) });
  }
}

/** The parser takes a `$` for text if the line is continued right after it. */
function addJoined(text: ByteString, quoted: boolean, parts: WordPart[], context: WordContext): void {
  const joined = text.replace(/\\./gs, (pair) => (pair === "\\\n" ? "" : pair));
  for (const part of context.expandable(joined, { pos: 0 }).parts)
    parts.push("quoted" in part ? { ...part, quoted } : part);
}

function addAnsiC(part: Bash.AnsiCQuotedPart, quoted: boolean, parts: WordPart[], context: WordContext): void {
  const inside = part.text.slice(part.text.indexOf("'") + 1, -1);
  context.differs(`$'${inside}'`, inside.includes("'") ? "extent" : "meaning");
  const text = context.asBash ? decodeAnsiC(inside, false) : `$${inside}`;
  const inUtf8 = context.asBash && /\\u/i.test(inside) ? decodeAnsiC(inside, true) : text;
  // Within `"${name-…}"`, bash reads the decoded text again, and so runs the commands in it.
  if (quoted && /["$'\\`}]/.test(context.asBash ? text : inside)) {
    parts.push(...context.expandable(text, part).parts);
    if (/["'}]/.test(text)) parts.push({ kind: "malformed", bashText: text });
  } else if (inUtf8 === text) addText(text, true, parts);
  else parts.push({ kind: "text", text, quoted: true, inUtf8 });
}

function convertParameter(part: Bash.ParameterExpansionPart, quoted: boolean, context: WordContext): WordPart {
  const { parameter: name, operation, prefix, index } = part;
  const isBourne =
    !index && prefix !== "!" && (!operation || operation.type === "Default" || operation.type === "Remove");
  const isMalformed =
    !PARAMETER_NAME.test(name) ||
    operation?.type === "Unknown" ||
    (prefix === "#" && operation) ||
    (index && (index.text === "" || !/^[A-Za-z_]/.test(name))) ||
    (operation?.type === "Slice" && operation.offset.text === "" && !operation.length);
  if (isMalformed) return { kind: "malformed", bashText: part.text };
  // Bash decodes such a quote before it looks for the end of the expansion, and then finds none or another.
  if (
    quoted &&
    context.asBash &&
    operation?.type === "Default" &&
    /\$'[^']*(?:\\'|["}])/.test(part.text.slice(0, 4096))
  )
    return { kind: "malformed", bashText: decodeAnsiC(part.text, false) };
  if (!isBourne) context.differs(part.text, "bash-only");
  const whole = index?.text === "@" || index?.text === "*" ? index.text : undefined;
  const subscript = whole ?? (index && convertSubscript(index, context));
  const bashText = isBourne ? undefined : part.text;
  const operands = operation && convertOperation(operation, quoted, context);
  return { kind: "parameter", name, quoted, prefix, subscript, bashText, operator: operation?.operator, ...operands };
}

function convertOperation(
  operation: Bash.ParameterOperation,
  quoted: boolean,
  context: WordContext,
): Partial<Pick<Parameter, "operator" | "operand" | "second">> {
  // A pattern keeps its meaning inside double quotes; a default value is quoted by them.
  const convert = (word: Bash.Word, inQuotes = false): Word => wordOf(withTilde(partsOf(word, inQuotes, context)));
  switch (operation.type) {
    case "Default":
      return { operand: convert(operation.operand, quoted) };
    case "Remove":
    case "CaseModification":
      return { operand: operation.operand && convert(operation.operand) };
    case "Replace":
      return { operand: convert(operation.pattern), second: convert(operation.replacement) };
    case "Slice":
      return {
        operand: convertSubscript(operation.offset, context),
        second: operation.length && convertSubscript(operation.length, context),
      };
    case "Transform":
      return { operator: `@${operation.operand.text || " "}` };
    default:
      return {};
  }
}

/** Double quotes within `"${name-…}"` end the quoting of backslashes. */
function withoutBackslashes(part: Bash.WordPart): Bash.WordPart {
  return part.type === "Literal" ? { ...part, value: part.text.replace(/\\\n|\\(.)/gs, "$1") } : part;
}

function literal(text: ByteString): Bash.LiteralPart {
  return { type: "Literal", text, value: text, pos: 0, end: 0 };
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
