import type { ByteString } from "../../core/bytes.js";
import { type Remark, remark } from "../../sandbox/remarks.js";

/** Something that a TPU program does beyond editing its buffer. */
export interface Effect {
  readonly remark: Remark;
  /** The offset in the program's text. */
  readonly offset: number;
}

interface Token {
  /** In upper case; a string keeps an opening double quote and loses its closing one. */
  readonly text: ByteString;
  readonly offset: number;
}

/** The words of the language, and the built-ins and keywords that touch nothing but buffers and messages. */
const HARMLESS = `ABORT ALL ANCHOR AND ANY APPEND_LINE ARB ASCII BEGINNING_OF BUFFER_BEGIN BUFFER_END CASE CHANGE_CASE
  COLLAPSE COMMAND_LINE COMPRESS CONSTANT COPY_TEXT CREATE_ARRAY CREATE_BUFFER CREATE_RANGE CURRENT_BUFFER
  CURRENT_CHARACTER CURRENT_LINE CURRENT_OFFSET DELETE EDIT ELSE ENDCASE ENDIF ENDLOOP ENDON_ERROR ENDPROCEDURE END_OF
  ERASE ERASE_CHARACTER ERASE_LINE ERROR ERROR_LINE ERROR_TEXT EXACT EXIT EXITIF FACILITY_NAME FALSE FAO FORWARD FROM
  GET_INFO IF INDEX INFORMATIONAL INRANGE INSERT INT LENGTH LINE_BEGIN LINE_END LOCAL LOOP LOWER MARK MATCH MESSAGE
  MESSAGE_FLAGS MOVE_HORIZONTAL MOVE_TEXT MOVE_VERTICAL NONE NOT NOTANY NO_EXACT NO_WRITE OFF ON ON_ERROR OR OTHERWISE
  OUTPUT_FILE OUTRANGE OVERSTRIKE POSITION PROCEDURE QUIT REMAIN RETURN REVERSE SCAN SCANL SEARCH SEARCH_QUIETLY SET SPAN
  SPANL SPLIT_LINE STR SUBSTR SUCCESS THEN TO TRANSLATE TRIM TRIM_LEADING TRIM_TRAILING TRUE UNANCHOR UPPER VARIABLE
  WRITE_FILE XOR`;

const KNOWN_EFFECTS: readonly [RegExp, string][] = [
  [/^(SPAWN|CREATE_PROCESS|ATTACH|SEND|SEND_EOF)$/, "runs commands in another process"],
  [/^(EXECUTE|COMPILE|CALL_USER|LEARN_BEGIN|DEFINE_KEY)$/, "runs code that it builds or loads"],
  [/^(READ_FILE|FILE_SEARCH|RECOVER_BUFFER)$/, "reads other files"],
  [/^(SAVE|JOURNAL_OPEN|JOURNALING|DEFAULT_DIRECTORY)$/, "writes other files"],
];

const CHANGES_ITS_ARGUMENT = /^(EDIT|CHANGE_CASE|TRANSLATE)$/;
const TERMINAL = /^"SYS\$(COMMAND|OUTPUT|ERROR):?$/;
const TOKEN = /![^\n]*|"[^"\n]*"?|'[^'\n]*'?|[\w$]+|:=|\S/g;

/** Judges by a list of what is harmless, so that a built-in that nobody thought of is an effect too. */
export function effectsOf(program: ByteString): Effect[] {
  const tokens = tokenize(program);
  const harmless = new Set(HARMLESS.split(/\s+/));
  const names = declaredNames(tokens);
  const effects: Effect[] = [];
  tokens.forEach(({ text, offset }, index) => {
    if (!/^[A-Z_$]/.test(text) || text.startsWith("TPU$_")) return;
    const known = KNOWN_EFFECTS.find(([pattern]) => pattern.test(text))?.[1];
    const isVariable = names.variables.has(text) && tokens[index + 1]?.text !== "(";
    if (known) effects.push({ remark: remark("editor-action", "tpu-built-in", known, text), offset });
    else if (!harmless.has(text) && !names.procedures.has(text) && !isVariable) {
      effects.push({ remark: remark("editor-action", "tpu-unknown-word", text), offset });
    }
  });
  return effects.concat(fileEffects(tokens, names));
}

function tokenize(program: ByteString): Token[] {
  const tokens: Token[] = [];
  for (const { 0: raw, index: offset } of program.matchAll(TOKEN)) {
    const text = raw.toUpperCase();
    if (text[0] !== "!") tokens.push({ text: /^["']/.test(text) ? `"${text.slice(1, -1)}` : text, offset });
  }
  return tokens;
}

interface Names {
  readonly procedures: Set<ByteString>;
  readonly variables: Set<ByteString>;
  readonly parameters: Set<ByteString>;
}

function declaredNames(tokens: readonly Token[]): Names {
  const names: Names = { procedures: new Set(), variables: new Set(), parameters: new Set() };
  let list: "parameters" | "locals" | undefined;
  tokens.forEach(({ text }, index) => {
    const before = tokens[index - 1]?.text;
    const after = tokens[index + 1]?.text;
    if (before === "PROCEDURE") {
      names.procedures.add(text);
      list = after === "(" ? "parameters" : undefined;
    } else if (text === "LOCAL" || text === "VARIABLE") list = "locals";
    else if (text === (list === "parameters" ? ")" : ";")) list = undefined;
    else if (list || after === ":=" || before === "@") names.variables.add(text);
    if (list === "parameters") names.parameters.add(text);
  });
  return names;
}

interface Call {
  readonly name: Token | undefined;
  /** The index of the first token of each argument so far. */
  readonly starts: number[];
}

/** An unpacker opens only the two files of its command line. */
function fileEffects(tokens: readonly Token[], names: Names): Effect[] {
  const calls = callsOf(tokens);
  const roles = rolesOfVariables(tokens, calls, names);
  const effects: Effect[] = [];
  for (const { name, starts } of calls) {
    const setsOutput = name?.text === "SET" && tokens[starts[0] as number]?.text === "OUTPUT_FILE";
    const writes = setsOutput || name?.text === "WRITE_FILE";
    const start = writes || name?.text === "CREATE_BUFFER" ? starts[setsOutput ? 2 : 1] : undefined;
    if (!name || start === undefined) continue;
    const word = /^[,)]$/.test(tokens[start + 1]?.text ?? "") ? (tokens[start]?.text ?? "") : "";
    const role = roleAt(tokens, start) ?? roles.get(word);
    if (role === (writes ? '"OUTPUT_FILE' : '"FILE_NAME') || (writes && TERMINAL.test(word))) continue;
    const file = word[0] === '"' ? [word.slice(1)] : [];
    effects.push({
      remark: remark("editor-action", "tpu-file", writes ? "writes" : "reads", ...file),
      offset: name.offset,
    });
  }
  return effects;
}

function callsOf(tokens: readonly Token[]): Call[] {
  const calls: Call[] = [];
  const open: Call[] = [];
  tokens.forEach(({ text }, index) => {
    if (text === "(") {
      const call = { name: tokens[index - 1], starts: [index + 1] };
      calls.push(call);
      open.push(call);
    } else if (text === ",") open.at(-1)?.starts.push(index + 1);
    else if (text === ")") open.pop();
  });
  return calls;
}

/** The variables that only ever hold one item of the command line. */
function rolesOfVariables(tokens: readonly Token[], calls: readonly Call[], names: Names): Map<ByteString, string> {
  const roles = new Map<ByteString, string>();
  tokens.forEach(({ text }, index) => {
    if (tokens[index - 1]?.text === "@" || names.parameters.has(text)) roles.set(text, "");
    if (tokens[index + 1]?.text !== ":=") return;
    const role = roleAt(tokens, index + 2) ?? "";
    roles.set(text, (roles.get(text) ?? role) === role ? role : "");
  });
  for (const { name, starts } of calls) {
    // Arguments are passed by reference, so a procedure may change them.
    if (!name || !(names.procedures.has(name.text) || CHANGES_ITS_ARGUMENT.test(name.text))) continue;
    for (const start of starts) roles.set(tokens[start]?.text ?? "", "");
  }
  return roles;
}

/** The item asked for, if the whole expression at `start` is `GET_INFO(COMMAND_LINE, "item")`. */
function roleAt(tokens: readonly Token[], start: number): string | undefined {
  const words = tokens.slice(start, start + 7).map((token) => token.text);
  return /^GET_INFO \( COMMAND_LINE , ("\w+) \) [;,)]$/.exec(words.join(" "))?.[1];
}
