import { baseName } from "../../core/names.js";
import type * as Tree from "../../sh/syntax/tree.js";
import type { Command } from "../../sh/syntax/tree.js";
import { innerCommands } from "../../sh/syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { FOLDER } from "../analysis.js";

// What the text of commands says about their variables.

/** Programs that can remove or change a whole tree. */
const SWEEPS = /^(?:rm|chmod|chown|chgrp|mv|find|rsync|shred)$/;
const ENTERS = /^(?:cd|pushd|mkdir)$/;
const WHOLE_FOLDER = /^(?:\.\.?\/?)?\.?\*?$/;
const MOST_DEPTH = 4;

const parameters = new WeakMap<Tree.Command, readonly Tree.Parameter[]>();

function within(value: unknown, entersCommands: boolean): Tree.Parameter[] {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return [];
  const part = value as Tree.WordPart;
  if (part.kind === "command" && !entersCommands) return [];
  const inner = Object.values(value).flatMap((each) => within(each, entersCommands));
  return part.kind === "parameter" ? [part, ...inner] : inner;
}

/** The parameters that a command's own words expand. */
export function parametersOf(command: Tree.Command): readonly Tree.Parameter[] {
  const found = parameters.get(command) ?? within(command, false);
  parameters.set(command, found);
  return found;
}

/** Whether the running command uses a variable with no default. */
export function usesAsItIs({ command }: Analysis, name: string): boolean {
  return (
    command !== undefined &&
    parametersOf(command).some((one) => one.name === name && !/^:?[-=+?]$/.test(one.operator ?? ""))
  );
}

function names({ words }: Tree.Simple, programs: RegExp): boolean {
  return words.slice(0, 3).some(({ plain }) => programs.test(baseName(plain ?? "")));
}

/** Whether a command sweeps a tree, or decides in which folder a later one does. */
function sweeps(fragile: ReadonlySet<string>, command: Tree.Simple): boolean {
  return names(command, SWEEPS) || (fragile.has(FOLDER) && names(command, ENTERS));
}

function sweepsFolder(command: Tree.Simple): boolean {
  const isFolder = ({ parts }: Tree.Word): boolean =>
    WHOLE_FOLDER.test(
      parts
        .map((part) =>
          part.kind === "text" ? part.text : part.kind === "parameter" && part.name === "PWD" ? "." : "$",
        )
        .join(""),
    );
  return names(command, SWEEPS) && command.words.some(isFolder);
}

function assignmentsOf({ assignments, words }: Tree.Simple): Tree.Assignment[] {
  return [...assignments, ...words.flatMap(({ assignment }) => assignment ?? [])];
}

function simpleCommands(command: Tree.Command): Tree.Simple[] {
  return command.kind === "simple" ? [command] : innerCommands(command).flatMap(simpleCommands);
}

/**
 * Finds the variables whose values may end up in a command that sweeps a tree. Only for these is it worth asking what
 * happens if the command that sets them fails. A function whose arguments may do so is noted as `name()`.
 */
export function noteFragile({ fragile }: Analysis, script: readonly Tree.Command[]): void {
  const functions: Tree.FunctionDefinition[] = [];
  const findFunctions = (command: Tree.Command): void => {
    if (command.kind === "function") functions.push(command);
    innerCommands(command).forEach(findFunctions);
  };
  script.forEach(findFunctions);
  const scopes = [
    { name: "", commands: script.flatMap(simpleCommands) },
    ...functions.map(({ name, body }) => ({ name, commands: simpleCommands(body) })),
  ];
  for (let depth = 0, size = -1; depth < MOST_DEPTH && fragile.size > size; depth++) {
    size = fragile.size;
    for (const { name: owner, commands } of scopes) {
      for (const command of commands) {
        if (sweepsFolder(command)) fragile.add(FOLDER);
        const takesAll = sweeps(fragile, command) || fragile.has(`${command.words[0]?.plain}()`);
        const sources = takesAll ? command.words : assignmentsOf(command).filter(({ name }) => fragile.has(name));
        for (const { name } of within(sources, true)) fragile.add(/^[\d@*]/.test(name) ? `${owner}()` : name);
      }
    }
  }
}

/** Whether a value that a mishap leaves could matter to a command. */
export function isFragile({ fragile }: Analysis, command: Tree.Command): boolean {
  if (command.kind !== "simple") return false;
  const first = command.words[0]?.plain;
  return (
    sweeps(fragile, command) ||
    fragile.has(`${first}()`) ||
    assignmentsOf(command).some(({ name }) => fragile.has(name)) ||
    (first === "read" && command.words.some(({ plain }) => fragile.has(plain ?? "")))
  );
}

/** Notes what a function assigns under `case` items such as `--force)`. To inherit one is to give the option. */
export function noteOptionVariables(analysis: Analysis, command: Command, isOption = false): void {
  if (command.kind === "simple" && isOption)
    for (const { name } of command.assignments) analysis.optionVariables.add(name);
  else if (command.kind === "case") {
    for (const { patterns, body } of command.items)
      noteOptionVariables(analysis, body, isOption || patterns.some(({ plain }) => plain?.startsWith("-")));
  } else if (command.kind === "list")
    for (const each of command.commands) noteOptionVariables(analysis, each, isOption);
  else if (command.kind === "while" || command.kind === "for") noteOptionVariables(analysis, command.body, isOption);
}
