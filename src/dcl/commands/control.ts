import { type ByteString, quote } from "../../core/bytes.js";
import { evaluate } from "../expression.js";
import type { Command, Machine } from "../machine.js";
import { nextPartStart, resumeAfterGap, unpackWithoutRoutine } from "../share/recover.js";
import { substituteAmpersands } from "../substitute.js";
import { type Symbols, toInteger, type Value } from "../symbols.js";
import { splitWords } from "../syntax/arguments.js";
import { DOUBT, unquote, upperCase, withoutDoubt } from "../syntax/line.js";
import { PART_LABEL } from "../syntax/reader.js";

const PARAMETERS = 8;

export function setParameters(symbols: Symbols, values: readonly Value[]): void {
  for (let index = 0; index < PARAMETERS; index++) symbols.set(`P${index + 1}`, values[index] ?? { data: "" });
}

/** Splits `condition THEN command`. Without THEN there is no command. */
function splitAtThen(rest: ByteString): [condition: ByteString, command: ByteString | undefined] {
  for (const { 0: word, index } of rest.matchAll(/"[^"]*"?|(?<![\w$])THEN(?![\w$])/gi)) {
    if (word[0] !== '"') return [rest.slice(0, index), rest.slice(index + word.length)];
  }
  return [rest, undefined];
}

export const ifCommand: Command = (machine, rest) => {
  const [condition, command] = splitAtThen(rest);
  const holds = (toInteger(evaluate(machine, condition)) & 1) === 1;
  const { position, program } = machine;
  if (command !== undefined) {
    machine.fork(position.next, holds ? undefined : command);
    return holds ? command : undefined;
  }
  let then = position.next;
  while (program.statements[then]?.text === "") then++;
  machine.budget.step((then - position.next) / 16);
  const closer = program.closerOf(then);
  // Reached in order, ELSE ends the other branch; so it is entered past that word.
  const otherwise = program.statements[closer]?.text.replace(/^(ELSE|ENDIF)/i, "");
  if (holds) {
    machine.fork(closer + 1, otherwise ? `THEN ${otherwise}` : undefined);
    return undefined;
  }
  machine.fork(position.next);
  position.next = closer + 1;
  return otherwise ? `THEN ${otherwise}` : undefined;
};

export const skipBlock: Command = ({ position, program, index }) => {
  position.next = program.closerOf(index) + 1;
};

/** No error or interrupt is simulated, so the handler is a path not taken. */
export const on: Command = (machine, rest) => {
  machine.fork(machine.position.next, splitAtThen(rest)[1]);
};

export function findLabel(machine: Machine, label: ByteString): number | undefined {
  if (label.includes(DOUBT)) machine.decline("unresolved", "dcl-label");
  return machine.program.find(upperCase(withoutDoubt(label)), machine.index);
}

function noteMissingLabel(machine: Machine, label: ByteString): undefined {
  return machine.fail("stopped-early", `It jumps to the label ${quote(withoutDoubt(label))}, which is missing.`);
}

export const goto: Command = (machine, rest) => {
  const label = rest.trim();
  const { position, ledger, statement } = machine;
  const target = findLabel(machine, label);
  position.next = target ?? machine.program.statements.length;
  if (target !== undefined || machine.imagining) return;
  const part = PART_LABEL.exec(upperCase(label));
  if (!part) return noteMissingLabel(machine, label);
  ledger.gaps.push({ origin: statement.origin, number: Number(part[1]) });
  position.next = nextPartStart(machine) ?? position.next;
  if (!machine.program.statements[position.next]?.gap) resumeAfterGap(machine);
};

function enterRoutine(machine: Machine, label: ByteString, parameters?: readonly Value[]): undefined {
  const target = findLabel(machine, label);
  if (target === undefined) {
    return unpackWithoutRoutine(machine, parameters ?? []) ? undefined : noteMissingLabel(machine, label);
  }
  const { position, site } = machine;
  const depth = (position.frame?.depth ?? 0) + 1;
  machine.budget.check("nesting", depth);
  const symbols = parameters && position.symbols.copy();
  position.frame = { outer: position.frame, depth, returnTo: position.next, site, symbols };
  position.next = target;
  if (!parameters) return;
  setParameters(position.symbols, parameters);
  // The word SUBROUTINE stands on the label's line or on the next.
  position.next += machine.program.statements[target]?.text ? 1 : 2;
}

export const gosub: Command = (machine, rest) => enterRoutine(machine, rest.trim());

export const call: Command = (machine, rest) => {
  const words = splitWords(substituteAmpersands(machine, rest));
  if (/^\/|^[\w$]+\//.test(words[0] ?? "") || /^\/OU/i.test(words[1] ?? "")) {
    return machine.decline("unsupported", "dcl-subroutine-output");
  }
  const parameters = words.slice(1).map((word) => ({
    data: withoutDoubt(unquote(word, upperCase)),
    hostDependent: word.includes(DOUBT),
  }));
  return enterRoutine(machine, words[0] ?? "", parameters);
};

export const returnCommand: Command = (machine, rest) => {
  const { position } = machine;
  const { frame } = position;
  if (!frame || frame.symbols) return exit(machine, rest);
  position.next = frame.returnTo;
  position.frame = frame.outer;
};

/** Leaves the innermost CALL, or else the procedure. */
export const exit: Command = (machine, rest) => {
  const { position } = machine;
  if (rest.trim()) machine.succeeded = (toInteger(evaluate(machine, rest)) & 1) === 1;
  let { frame } = position;
  while (frame && !frame.symbols) frame = frame.outer;
  position.next = frame?.returnTo ?? machine.program.statements.length;
  position.symbols = frame?.symbols?.afterCall(position.symbols) ?? position.symbols;
  position.frame = frame?.outer;
};

export const stop: Command = (machine, rest) => {
  if (rest.trim()) return machine.decline("unsupported", "dcl-stop", withoutDoubt(rest.trimEnd()));
  machine.position.next = machine.program.statements.length;
  machine.position.frame = undefined;
};
