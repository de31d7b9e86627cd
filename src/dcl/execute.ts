import type { ByteString } from "../core/bytes.js";
import { noteRedefinition, redefinesVerb, tryAssignment } from "./commands/assign.js";
import { foreign } from "./commands/foreign.js";
import { COMMANDS, CONTROL } from "./commands/table.js";
import type { Machine } from "./machine.js";
import { spell, substituteApostrophes } from "./substitute.js";
import { LONGEST_TEXT, toText } from "./symbols.js";
import { DOUBT, findUnquoted, upperCase, withoutComment, withoutDoubt } from "./syntax/line.js";
import type { Statement } from "./syntax/reader.js";
import { firstWord, verbOf } from "./syntax/verbs.js";

/** Runs the statement at the machine's position, and moves on. */
export function step(machine: Machine): void {
  const index = machine.position.next++;
  machine.enter(machine.program.statements[index] as Statement, index);
  runLine(machine, machine.statement.text);
}

export function runLine(machine: Machine, line: ByteString): void {
  machine.budget.step();
  if (line) runCommand(machine, substituteApostrophes(machine, line));
}

/** Runs a command whose apostrophes are already substituted, and any that it leads to. */
export function runCommand(machine: Machine, first: ByteString): void {
  for (let command: ByteString | undefined = first, depth = 0; command !== undefined; depth++) {
    machine.budget.check("nesting", depth);
    machine.budget.step(command.length / 64);
    command = dispatch(machine, withoutComment(command).replace(/^\$\s*/, ""));
  }
}

function dispatch(machine: Machine, written: ByteString): ByteString | undefined {
  const command = expandVerb(machine, written);
  if (command === "") return undefined;
  if (command.length > LONGEST_TEXT) return machine.decline("unresolved", "dcl-long-command");
  const { journal } = machine.sandbox;
  if (journal.trace && !journal.prose) journal.command(withoutDoubt(command));
  if (tryAssignment(machine, command)) return undefined;
  const word = command[0] === "@" ? "@" : firstWord(command);
  if (word.includes(DOUBT)) return machine.decline("unresolved", "dcl-command");
  const verb = verbOf(word) ?? upperCase(word);
  const rest = command.slice(word.length);
  const control = CONTROL.get(verb);
  if (control) return control(machine, verb === "THEN" ? substituteApostrophes(machine, rest) : rest);
  const simulated = COMMANDS.get(verb);
  if (!simulated) return foreign(machine, verb, rest);
  // An at sign in mid-command makes DCL read the rest of the command from a file.
  const include = findUnquoted(rest, "@");
  if (include >= 0 && /\s/.test(rest[include - 1] ?? " ")) return foreign(machine, "@", rest.slice(include + 1));
  machine.succeeded = true;
  return simulated(machine, rest);
}

/** A first word that is a symbol stands for its value, unless the command assigns to it. */
function expandVerb(machine: Machine, command: ByteString): ByteString {
  const name = /^[A-Z_$][\w$]*(?![\w$*]|\s*(?::?=|\[[^\]]*\]\s*:?=))/i.exec(command)?.[0].toUpperCase();
  const value = name === undefined ? undefined : machine.symbols.get(name);
  if (name === undefined || !value) return command;
  if (redefinesVerb(name, toText(value))) noteRedefinition(machine, name, toText(value));
  // A value that begins with a dollar sign names a program to run.
  return withoutComment(spell(value).replace(/^\s*\$/, "RUN ") + command.slice(name.length));
}
