import { type ByteString, toByteString, toBytes } from "../../core/bytes.js";
import { remark } from "../../sandbox/remarks.js";
import { evaluate, evaluateList } from "../expression.js";
import type { Machine } from "../machine.js";
import { LONGEST_TEXT, toInteger, toText, UNKNOWN, type Value } from "../symbols.js";
import { DOUBT, unquote, upperCase, withoutDoubt } from "../syntax/line.js";
import { firstWord, verbOf } from "../syntax/verbs.js";

const ASSIGNMENT = /^([A-Z_$][\w$]{0,254})(?:\*([\w$]{0,254}))?\s*(?:\[([^\]]*)\]\s*)?(:?)=(=?)/i;

/** Performs the command if it is an assignment to a symbol, and says whether it was. */
export function tryAssignment(machine: Machine, command: ByteString): boolean {
  const match = ASSIGNMENT.exec(command);
  if (!match) return false;
  const [head, shortest = "", optional = "", range, literal, global] = match;
  const rest = command.slice(head.length);
  const name = upperCase(shortest + optional);
  let value = literal ? literalValue(rest) : evaluate(machine, rest);
  if (range !== undefined) value = overlay(machine, name, range, value, Boolean(literal));
  machine.budget.step(optional.length / 4);
  for (let length = shortest.length; length <= name.length; length++) {
    machine.symbols.set(name.slice(0, length), value, Boolean(global));
  }
  // A local symbol matters only where it is used as a verb, and is judged there. A global one outlives the archive.
  const text = toText(value).trim();
  const startsProgram = /^[@$]\S/.test(text);
  const isCommand = startsProgram || (firstWord(text).length >= 3 && verbOf(firstWord(text)) !== undefined);
  if (redefinesVerb(name, text) ? global || isCommand : global && startsProgram) noteRedefinition(machine, name, text);
  return true;
}

/** Names of one or two letters also abbreviate some verb, but are such common variables that they do not count. */
export function redefinesVerb(name: ByteString, text: ByteString): boolean {
  const verb = name.length >= 3 ? verbOf(name) : undefined;
  return verb?.startsWith(name) === true && verbOf(firstWord(text.trim())) !== verb;
}

export function noteRedefinition(machine: Machine, name: ByteString, text: ByteString): void {
  machine.record(remark("redefinition", "dcl-verb", name, text));
}

function literalValue(text: ByteString): Value {
  const data = unquote(withoutDoubt(text).trim(), (run) => upperCase(run).replace(/\s+/g, " "));
  return { data, hostDependent: text.includes(DOUBT) };
}

/** `name[offset,size]` replaces characters with `:=`, and bits with `=`. */
function overlay(machine: Machine, name: ByteString, range: ByteString, value: Value, characters: boolean): Value {
  const old = machine.symbols.get(name) ?? { data: "" };
  const bounds = evaluateList(machine, range);
  const [offset = -1, size = -1] = bounds.map(toInteger);
  const length = characters ? offset + size : Math.ceil((offset + size) / 8);
  if (offset < 0 || size < 0 || length > LONGEST_TEXT || (!characters && size > 32)) return UNKNOWN;
  const bytes = toBytes(toText(old).padEnd(length, characters ? " " : "\0"));
  machine.budget.scan(bytes.length);
  if (characters) bytes.write(toText(value).padEnd(size), offset, size, "latin1");
  else writeBits(bytes, offset, size, toInteger(value));
  return {
    data: toByteString(bytes),
    hostDependent: [old, value, ...bounds].some(({ hostDependent }) => hostDependent),
  };
}

function writeBits(bytes: Buffer, offset: number, size: number, bits: number): void {
  for (let bit = 0; bit < size; bit++) {
    const at = (offset + bit) >> 3;
    const mask = 1 << ((offset + bit) & 7);
    bytes[at] = (bits >> bit) & 1 ? (bytes[at] as number) | mask : (bytes[at] as number) & ~mask;
  }
}
