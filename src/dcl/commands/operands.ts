import type { ByteString } from "../../core/bytes.js";
import { createFile, filesToRead, nameOf } from "../access.js";
import type { Machine } from "../machine.js";
import { streamOf } from "../names.js";
import { layOut, sizeOf } from "../records.js";
import { isWorkFile } from "../share/ledger.js";
import { rescueStaged } from "../share/recover.js";
import { substituteAmpersands } from "../substitute.js";
import { Arguments } from "../syntax/arguments.js";
import { upperCase, withoutDoubt } from "../syntax/line.js";
import { type Content, contentOf } from "../volume.js";

export function parseArguments(machine: Machine, rest: ByteString): Arguments {
  return new Arguments(substituteAmpersands(machine, rest));
}

/** Whether the command has a form that is simulated. If not, that is noted. */
export function isSimulated(
  machine: Machine,
  args: Arguments,
  parameters: number,
  qualifiers: readonly string[] = [],
): boolean {
  const unknown = args.unknown(["LOG", ...qualifiers]);
  if (unknown !== undefined) {
    machine.decline("unsupported", "dcl-qualifier", `/${withoutDoubt(unknown)}`);
    // The names may still show what the command would reach.
    return args.parameters.length === parameters;
  }
  if (args.parameters.length !== parameters) {
    machine.fail("command-failed", "A command has too many or too few parameters.");
  }
  return args.parameters.length === parameters;
}

/** What the files of a list hold, joined. Gives nothing if one of them is missing. */
export function readSources(machine: Machine, sources: readonly ByteString[]): Content | undefined {
  const found = sources.map((text) => readSource(machine, text));
  if (!found.every((content) => content !== undefined)) return undefined;
  const joined = { ...(found[0] as Content), records: [] };
  if (!machine.imagining) for (const content of found) machine.volume.append(joined, content);
  return joined;
}

function readSource(machine: Machine, text: ByteString): Content | undefined {
  const stream = streamOf(text);
  if (stream === "input") return machine.input();
  if (stream) return { ...contentOf([]), unknown: stream === "terminal" ? "the terminal" : undefined };
  const name = nameOf(machine, text);
  return name && filesToRead(machine, name).at(-1)?.content;
}

export function unknownContent(source: ByteString): Content {
  return { ...contentOf([]), unknown: withoutDoubt(source) };
}

/** Sends content to the terminal or to an open file. Gives false if `target` is neither. */
export function writeToStream(machine: Machine, target: ByteString, content: Content): boolean {
  const channel = machine.channels.get(channelName(target));
  if (channel?.file && !machine.imagining) {
    machine.volume.append(channel.file.content, content);
    channel.file.check = undefined;
  }
  const stream = streamOf(target);
  if (!channel && stream === "terminal") {
    machine.budget.scan(sizeOf(content.records));
    machine.sandbox.watch.terminalOutput.write(layOut(content.records, "text"));
  }
  return Boolean(channel ?? stream);
}

export function channelName(text: ByteString): ByteString {
  return upperCase(text).replace(/:$/, "");
}

/** Makes a file of the lines that follow the command. */
export function createFromInput(machine: Machine, target: ByteString): undefined {
  const content = machine.input();
  const name = writeToStream(machine, target, content) ? undefined : nameOf(machine, target);
  if (!name) return;
  const isWork = !machine.imagining && isWorkFile(name) && machine.ledger.isShare;
  if (isWork) rescueStaged(machine);
  const file = createFile(machine, name, content);
  if (isWork) machine.ledger.staged = file;
}
