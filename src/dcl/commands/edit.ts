import type { ByteString } from "../../core/bytes.js";
import { createFile, filesToRead, nameOf } from "../access.js";
import type { Command, Machine } from "../machine.js";
import { streamOf } from "../names.js";
import { TEXT } from "../record-format.js";
import { type Piece, type Records, textOf } from "../records.js";
import { decodedContent } from "../share/checksum.js";
import { decode } from "../share/decode.js";
import { type Dialect, dialectOf } from "../share/dialect.js";
import { type Effect, effectsOf } from "../share/tpu-audit.js";
import { toText } from "../symbols.js";
import type { Content } from "../volume.js";
import { foreign } from "./foreign.js";
import { isSimulated, parseArguments, unknownContent } from "./operands.js";

interface Unpacker {
  readonly dialect: Dialect | undefined;
  readonly effects: readonly Effect[];
}

const MOST_EFFECTS = 20;

/** The same program runs once for each member. */
const unpackers = new WeakMap<Piece, Unpacker>();

/** EDIT/TPU with an unpacker. The program is audited and recognised, and its encoding is then decoded natively. */
export const edit: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  const command = args.get("COMMAND");
  const [input = ""] = args.parameters[0] ?? [];
  const output = args.get("OUTPUT") || input;
  if (!args.has("TPU") || !command) {
    foreign(machine, "EDIT", rest);
    const name = input && !args.has("OUTPUT") ? nameOf(machine, input) : undefined;
    return void (name && createFile(machine, name, unknownContent("EDIT")));
  }
  if (!isSimulated(machine, args, 1, ["TPU", "COMMAND", "OUTPUT"])) return;
  const dialect = readUnpacker(machine, command);
  const [source, target] = [nameOf(machine, input), nameOf(machine, output)];
  const file = source && filesToRead(machine, source).at(-1);
  if (!target) return;
  if (machine.imagining) return void createFile(machine, target, unknownContent("EDIT"), machine.site);
  if (!file) return machine.fail("command-failed", "The unpacker is run on a file that is missing.");
  const { ledger, symbols } = machine;
  if (ledger.staged === file) ledger.staged = undefined;
  // With a record format to restore, the output is a work file and only the parameter names the member.
  const parameter = target.folder.outside ? symbols.get("P1") : undefined;
  ledger.entries.push({ name: parameter ? toText(parameter) : output });
  createFile(machine, target, unpack(machine, file.content, dialect), machine.site);
};

function unpack(machine: Machine, { records, cut, unknown }: Content, dialect: Dialect | undefined): Content {
  machine.budget.step(records.length / 4);
  if (!dialect)
    return { ...unknownContent("an unrecognised TPU program"), cut, undecoded: unknown ? undefined : records };
  return { ...decodedContent(decode(records, dialect, machine.budget)), format: TEXT, cut, unknown };
}

function readUnpacker(machine: Machine, command: ByteString): Dialect | undefined {
  const program = programOf(machine, command);
  const [first] = program ?? [];
  if (!program || !first) return machine.decline("unsupported", "dcl-hidden-tpu");
  const known = program.length === 1 ? unpackers.get(first) : undefined;
  const unpacker = known ?? analyse(machine, program);
  if (program.length === 1) unpackers.set(first, unpacker);
  for (const { remark, offset } of unpacker.effects) {
    const start = offset < first.bytes.length ? first.origin : undefined;
    const origin = start && { part: start.part, offset: start.offset + offset };
    if (!known || !machine.imagining) machine.record(remark, origin);
  }
  return unpacker.dialect;
}

function programOf(machine: Machine, command: ByteString): Records | undefined {
  if (streamOf(command) === "input") return machine.input().records;
  const name = nameOf(machine, command);
  const content = name && filesToRead(machine, name).at(-1)?.content;
  return content?.unknown ? undefined : content?.records;
}

function analyse(machine: Machine, program: Records): Unpacker {
  const text = textOf(program);
  machine.budget.step(text.length / 4);
  // Each token costs memory many times its size.
  machine.budget.produce(64 * text.length);
  return { dialect: dialectOf(text), effects: effectsOf(text).slice(0, MOST_EFFECTS) };
}
