import type { ByteString } from "../core/bytes.js";
import type { Machine } from "./machine.js";
import { type FileSpec, PROCESS_ID, parseSpec, resolveName, spellFolder } from "./names.js";
import { toInteger, toText, UNKNOWN, type Value } from "./symbols.js";
import { abbreviates } from "./syntax/arguments.js";
import { lowerCase, upperCase } from "./syntax/line.js";

type Lexical = (machine: Machine, ...texts: ByteString[]) => Value["data"] | Value;

const FIELDS = ["node", "device", "directory", "name", "type", "version"] as const;

/** An answer of the fake host, which a real one might not give. */
const host = (data: Value["data"]): Value => ({ data, hostDependent: true });
const integer = (text: ByteString): number => toInteger({ data: text });

const LEXICALS: readonly [string, Lexical][] = [
  ["F$DIRECTORY", (machine) => parseSpec(spellFolder(machine.position.folder)).directory],
  ["F$EDIT", (_, text = "", edits = "") => edit(text, upperCase(edits))],
  ["F$ELEMENT", (_, index = "", divider = "", text = "") => text.split(divider)[integer(index)] ?? divider],
  ["F$ENVIRONMENT", ({ position }, item = "") => (/^DEF/i.test(item) ? spellFolder(position.folder) : UNKNOWN)],
  ["F$EXTRACT", (_, start = "", count = "", text = "") => text.slice(integer(start)).slice(0, integer(count) >>> 0)],
  ["F$GETJPI", (_, _process, item = "") => (upperCase(item) === "PID" ? PROCESS_ID : UNKNOWN)],
  ["F$GETSYI", (_, item = "") => (upperCase(item) === "VERSION" ? host("V6.2") : UNKNOWN)],
  ["F$INTEGER", (_, text = "") => integer(text)],
  ["F$LENGTH", (_, text = "") => text.length],
  ["F$LOCATE", (_, wanted = "", text = "") => (text.includes(wanted) ? text.indexOf(wanted) : text.length)],
  ["F$MODE", () => host("INTERACTIVE")],
  ["F$PARSE", parse],
  ["F$SEARCH", search],
  ["F$SETPRV", (machine) => machine.decline("unsupported", "dcl-privileges") ?? UNKNOWN],
  ["F$STRING", (_, text = "") => text],
  ["F$VERIFY", () => host(0)],
];

/** The other lexical functions only ask the host, so their answer is unknown. */
export function callLexical(machine: Machine, name: string, values: readonly Value[]): Value {
  const texts = values.slice(0, 5).map(toText);
  machine.budget.step(texts.reduce((sum, text) => sum + text.length / 128, 0.25));
  const result = LEXICALS.find(([full]) => abbreviates(name, full))?.[1](machine, ...texts) ?? UNKNOWN;
  if (typeof result === "object") return result;
  const checksumOf = /^F\$(INT|STR)/.test(name) ? values[0]?.checksumOf : undefined;
  return { data: result, hostDependent: values.some((value) => value.hostDependent), checksumOf };
}

function edit(original: ByteString, edits: ByteString): ByteString {
  let text = edits.includes("UNCOMMENT") ? (original.split("!", 1)[0] as string) : original;
  if (edits.includes("COLLAPSE")) text = text.replace(/[ \t]+/g, "");
  if (edits.includes("COMPRESS")) text = text.replace(/[ \t]+/g, " ");
  if (edits.includes("TRIM")) text = text.trim();
  if (edits.includes("UPCASE")) return upperCase(text);
  return edits.includes("LOWERCASE") ? lowerCase(text) : text;
}

/** Every directory is taken to exist, since folders are made as files need them. */
function parse(machine: Machine, text = "", defaults = "", related = "", field = ""): ByteString {
  const specs = [text, defaults, related].map(parseSpec);
  const fields = FIELDS.map((key) => [key, specs.find((spec) => spec[key])?.[key] ?? ""]);
  const merged = Object.fromEntries(fields) as FileSpec;
  const { folder } = resolveName(merged, machine.position.folder);
  const full = `${spellFolder(folder)}${merged.name}${merged.type || "."}${merged.version || ";"}`;
  const key = FIELDS.find((name) => abbreviates(lowerCase(field), name));
  return key ? parseSpec(full)[key] : full;
}

function search(machine: Machine, text = ""): Value {
  const [file] = machine.volume.find(resolveName(parseSpec(text), machine.position.folder));
  return file ? { data: `${spellFolder(file.name.folder)}${file.name.file};${file.version}` } : UNKNOWN;
}
