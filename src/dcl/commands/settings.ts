import { filesToChange, nameOf, spelled } from "../access.js";
import type { Command, Machine } from "../machine.js";
import { streamOf } from "../names.js";
import type { Arguments } from "../syntax/arguments.js";
import { upperCase, withoutDoubt } from "../syntax/line.js";
import { foreign } from "./foreign.js";
import { parseArguments } from "./operands.js";

/** Settings that only decide what is shown, or how the procedure itself goes on. */
const HARMLESS_SETTING = /^((NO)?(ON|VER\w*|CONTROL\w*(=.*)?)(=.*)?|SYM\w*)$/;
const MESSAGE_STREAM = /^SYS\$(OUTPUT|ERROR):?$/i;

export const set: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  const option = upperCase(args.parameters[0]?.[0] ?? "");
  if (HARMLESS_SETTING.test(option) || (/^MES/.test(option) && args.parameters.length === 1)) return;
  if (/^DEF/.test(option)) setDefault(machine, args);
  else if (/^(PROT|FILE|ACL|SEC|DIR)/.test(option)) setAttributes(machine, option, args);
  else if (/^HOS/.test(option)) machine.decline("remote", "dcl-login", withoutDoubt(args.parameters[1]?.[0] ?? ""));
  else if (/^COM/.test(option)) machine.decline("redefinition", "dcl-command-table");
  else foreign(machine, `SET ${withoutDoubt(option)}`, rest);
};

function setDefault(machine: Machine, args: Arguments): void {
  const text = args.parameters[1]?.[0] ?? "";
  // A bare word can only be a logical name.
  const name = nameOf(machine, /^[\w$]+$/.test(text) ? `${text}:` : text);
  if (!name) return;
  machine.position.folder = name.folder;
  machine.budget.check("nameLength", name.folder.outside?.length ?? name.folder.steps.join().length);
  if (name.folder.outside && !machine.sandbox.journal.prose) {
    machine.record({ kind: "change", path: spelled(name), verb: "moves the lasting default folder to" });
  }
}

/** Members get fixed modes, so a protection is judged and not kept. */
function setAttributes(machine: Machine, option: string, args: Arguments): void {
  const files = args.parameters.length > 1 ? (args.parameters.at(-1) ?? []) : [];
  if (args.has("DEFAULT")) machine.decline("redefinition", "dcl-protection");
  else if (!option.startsWith("PROT") && args.unknown(["PROTECTION", "LOG"]) !== undefined) {
    machine.decline("unsupported", "dcl-form", `SET ${withoutDoubt(option)}`);
  }
  for (const text of files) {
    const name = nameOf(machine, text);
    if (name) filesToChange(machine, name, "changes");
  }
}

/** Silencing messages is harmless. Any other logical name changes what later names and commands mean. */
function defineLogical(nameIndex: number): Command {
  return (machine, rest) => {
    const args = parseArguments(machine, rest);
    const [name = "", value = ""] = [nameIndex, 1 - nameIndex].map((index) => args.parameters[index]?.join());
    if (MESSAGE_STREAM.test(name) && streamOf(value) && args.unknown(["USER_MODE", "PROCESS"]) === undefined) return;
    machine.decline("redefinition", "dcl-logical-name", withoutDoubt(name), withoutDoubt(value));
  };
}

export const define = defineLogical(0);
export const assign = defineLogical(1);

export const deassign: Command = (machine, rest) => {
  if (MESSAGE_STREAM.test(parseArguments(machine, rest).parameters[0]?.[0] ?? "")) return;
  machine.decline("redefinition", "dcl-deassign");
};
