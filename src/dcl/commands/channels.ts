import { type ByteString, quote, toByteString } from "../../core/bytes.js";
import { remark } from "../../sandbox/remarks.js";
import { createFile, filesToChange, filesToRead, nameOf } from "../access.js";
import { evaluateList } from "../expression.js";
import type { Channel, Command, Machine } from "../machine.js";
import { streamOf } from "../names.js";
import { eachRecord, recordOf } from "../records.js";
import { LONGEST_TEXT, toText, UNKNOWN } from "../symbols.js";
import { Arguments } from "../syntax/arguments.js";
import { upperCase, withoutDoubt } from "../syntax/line.js";
import { contentOf, type VmsFile } from "../volume.js";
import { findLabel } from "./control.js";
import { channelName, isSimulated, parseArguments, writeToStream } from "./operands.js";

/** Takes the jump of a qualifier such as /ERROR=label if `taken`, and leaves the other way to the audit. */
function branch(machine: Machine, label: ByteString | undefined, taken: boolean): void {
  const target = label === undefined ? undefined : findLabel(machine, label);
  if (target === undefined) return;
  machine.fork(taken ? machine.position.next : target);
  if (taken) machine.position.next = target;
}

export const open: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  if (!isSimulated(machine, args, 2, ["READ", "WRITE", "APPEND", "ERROR", "SHARE"])) return;
  const [logical = "", text = ""] = args.parameters.map((list) => list[0]);
  const channel = streamOf(text) ? { file: undefined } : openFile(machine, text, args);
  if (/^SYS\$/i.test(logical)) machine.record(remark("redefinition", "dcl-system-name", logical));
  if (channel && !machine.imagining) machine.channels.set(channelName(logical), channel);
  machine.succeeded = channel !== undefined;
  branch(machine, args.get("ERROR"), !channel);
};

function openFile(machine: Machine, text: ByteString, args: Arguments): Channel | undefined {
  const name = nameOf(machine, text);
  if (!name) return undefined;
  if (args.has("WRITE") && !args.has("READ")) return { file: createFile(machine, name, contentOf([])) };
  const changes = args.has("APPEND") || args.has("WRITE");
  const file = (changes ? filesToChange(machine, name, "changes") : filesToRead(machine, name)).at(-1);
  if (!file) return machine.imagining ? { file } : undefined;
  return { file, unread: args.has("APPEND") ? undefined : recordsOf(machine, file) };
}

function recordsOf(machine: Machine, file: VmsFile): ByteString[] {
  const records: ByteString[] = [];
  eachRecord(file.content.records, ({ bytes }, start, end) => {
    machine.budget.step(0.25 + (end - start) / 256);
    records.push(toByteString(bytes, start, end));
  });
  return records.reverse();
}

export const close: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  if (!isSimulated(machine, args, 1, ["ERROR"])) return;
  if (!machine.imagining) machine.channels.delete(channelName(args.parameters[0]?.[0] ?? ""));
  branch(machine, args.get("ERROR"), false);
};

export const write: Command = (machine, rest) => {
  const [head = "", before = "", target = "", after = ""] =
    /^((?:\s*\/[^\s/]+)*)\s*([^\s/"]*)((?:\s*\/[^\s/]+)*)/.exec(rest) ?? [];
  const args = new Arguments(before + after);
  if (!isSimulated(machine, args, 0, ["SYMBOL", "ERROR"])) return;
  const values = evaluateList(machine, rest.slice(head.length));
  const texts = values.map(toText);
  machine.budget.step(texts.reduce((sum, text) => sum + text.length / 256, 0));
  const unknown = values.some((value) => value.hostDependent) ? "a value that depends on the host" : undefined;
  if (!writeToStream(machine, target, { ...contentOf([recordOf(texts.join(""))]), unknown })) {
    machine.fail("command-failed", `It writes to ${quote(withoutDoubt(target))}, which is not open.`);
  }
  branch(machine, args.get("ERROR"), false);
};

export const read: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  if (!isSimulated(machine, args, 2, ["END_OF_FILE", "ERROR", "PROMPT", "TIME_OUT"])) return;
  const [logical = "", symbol = ""] = args.parameters.map((list) => list[0]);
  const channel = machine.imagining ? undefined : machine.channels.get(channelName(logical));
  const record = channel?.unread?.pop();
  writeToStream(machine, "SYS$OUTPUT", contentOf([recordOf(args.get("PROMPT") ?? "")]));
  // A read with no time to answer is the way to print a prompt without a line end.
  if (streamOf(logical) === "terminal" && args.get("TIME_OUT") !== "0") noteQuestion(machine);
  const isKnown = record !== undefined && record.length <= LONGEST_TEXT && !channel?.file?.content.unknown;
  machine.symbols.set(upperCase(symbol), isKnown ? { data: record } : UNKNOWN);
  machine.succeeded = record !== undefined;
  if (record === undefined && channel && !args.has("END_OF_FILE") && !args.has("ERROR")) return "EXIT";
  branch(machine, args.get("ERROR"), record === undefined && !args.has("END_OF_FILE"));
  branch(machine, args.get("END_OF_FILE"), record === undefined);
};

export const inquire: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  noteQuestion(machine);
  machine.symbols.set(upperCase(args.parameters[0]?.[0] ?? ""), UNKNOWN, args.has("GLOBAL"));
};

function noteQuestion(machine: Machine): void {
  machine.note("asks-user", "It asks on the terminal; no answer was given.");
}
