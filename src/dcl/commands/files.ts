import type { ByteString } from "../../core/bytes.js";
import { createFile, filesToChange, filesToRead, nameOf, noteOutsideWrite, shown } from "../access.js";
import type { Command, Machine } from "../machine.js";
import { type FileName, isPlainName, streamOf } from "../names.js";
import { recordFormat } from "../record-format.js";
import { checksumOf, sizeOf, textOf } from "../records.js";
import { UNKNOWN } from "../symbols.js";
import type { Arguments } from "../syntax/arguments.js";
import { upperCase } from "../syntax/line.js";
import type { VmsFile } from "../volume.js";
import { tryBuildStep } from "./foreign.js";
import {
  createFromInput,
  isSimulated,
  parseArguments,
  readSources,
  unknownContent,
  writeToStream,
} from "./operands.js";

function sourcesAndTarget(args: Arguments): [sources: ByteString[], target: ByteString] {
  return [args.parameters[0] ?? [], args.parameters[1]?.[0] ?? ""];
}

function namesOf(machine: Machine, texts: readonly ByteString[] = []): FileName[] {
  const names = texts.map((text) => nameOf(machine, text)).filter((name) => name !== undefined);
  // In a list, a name without a device or directory takes those of the one before.
  return names.map((name, index) => {
    const before = names[index - 1];
    if (before && !/[:[<]/.test(texts[index] ?? "")) names[index] = { ...name, folder: before.folder };
    return names[index] as FileName;
  });
}

export const create: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  if (!isSimulated(machine, args, 1, ["DIRECTORY", "PROTECTION"])) return;
  for (const text of args.parameters[0] ?? []) {
    if (args.has("DIRECTORY")) createFolder(machine, text);
    else createFromInput(machine, text);
  }
};

function createFolder(machine: Machine, text: ByteString): void {
  const name = nameOf(machine, text);
  if (!name) return;
  const { folder } = name;
  if (folder.outside) noteOutsideWrite(machine, name, "makes the folder");
  else if (!isPlainName({ folder, file: "-", version: "" })) {
    machine.decline("odd-name", "dcl-folder", text);
  } else if (!machine.imagining) machine.folders.push({ folder, origin: machine.statement.origin });
}

export const copy: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  if (!isSimulated(machine, args, 2, ["CONCATENATE", "CONTIGUOUS", "PROTECTION"])) return;
  const [sources, target] = sourcesAndTarget(args);
  const [first = ""] = sources;
  if (sources.length === 1 && streamOf(first) === "input") return createFromInput(machine, target);
  const content = readSources(machine, sources) ?? unknownContent(first);
  if (writeToStream(machine, target, content)) return;
  const name = nameOf(machine, target, streamOf(first) ? undefined : nameOf(machine, first));
  if (name) createFile(machine, name, content, machine.site);
};

export const append: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  if (!isSimulated(machine, args, 2, ["NEW_VERSION"])) return;
  const [sources, target] = sourcesAndTarget(args);
  const content = readSources(machine, sources) ?? unknownContent(sources[0] ?? "");
  const name = writeToStream(machine, target, content) ? undefined : nameOf(machine, target);
  if (!name) return;
  if (args.has("NEW_VERSION") && !machine.volume.wasMade(name)) return void createFile(machine, name, content);
  for (const file of filesToChange(machine, name, "changes")) {
    machine.volume.append(file.content, content);
    file.check = undefined;
  }
};

export const type: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  if (!isSimulated(machine, args, 1, ["PAGE"])) return;
  const content = readSources(machine, args.parameters[0] ?? []);
  if (content) writeToStream(machine, "SYS$OUTPUT", content);
};

export const rename: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  if (!isSimulated(machine, args, 2, ["NEW_VERSION"])) return;
  const [sources, target] = sourcesAndTarget(args);
  for (const source of namesOf(machine, sources)) {
    const files = filesToChange(machine, source, "moves");
    const wanted = nameOf(machine, target, source);
    if (!wanted) continue;
    const name = /[:[<]/.test(target) ? wanted : { ...wanted, folder: source.folder };
    if (machine.imagining) createFile(machine, name, unknownContent(target));
    for (const file of files) {
      machine.volume.remove(file);
      const moved = createFile(machine, name, file.content, machine.site) as VmsFile;
      moved.check = file.check;
    }
  }
};

export const deleteCommand: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  if (args.has("SYMBOL")) {
    return void machine.symbols.set(upperCase(args.parameters[0]?.[0] ?? ""), undefined, args.has("GLOBAL"));
  }
  if (!isSimulated(machine, args, 1, ["CONFIRM", "ERASE"])) return;
  for (const name of namesOf(machine, args.parameters[0])) {
    for (const file of filesToChange(machine, name, "removes")) remove(machine, file);
  }
};

export const purge: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  if (args.parameters.length === 0) args.parameters.push(["*.*"]);
  if (tryBuildStep(machine, "PURGE", args) || !isSimulated(machine, args, 1, ["CONFIRM", "ERASE", "KEEP"])) return;
  const keep = Math.max(1, Number(args.get("KEEP")) || 1);
  for (const name of namesOf(machine, args.parameters[0])) {
    for (const file of filesToChange(machine, { ...name, version: "*" }, "removes").slice(0, -keep))
      remove(machine, file);
  }
};

function remove(machine: Machine, file: VmsFile): void {
  machine.volume.remove(file);
  if (machine.ledger.staged !== file) return;
  machine.ledger.staged = undefined;
  machine.note("member-skipped", "The script discards the text of a member without unpacking it.", machine.site);
}

/** CONVERT/FDL gives the same records another format. */
export const convert: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  if (!isSimulated(machine, args, 2, ["FDL"])) return;
  const [sources, target] = sourcesAndTarget(args);
  const content = readSources(machine, sources) ?? unknownContent(sources[0] ?? "");
  const fdl = args.get("FDL");
  if (fdl !== undefined) {
    const description = readSources(machine, [fdl]) ?? unknownContent(fdl);
    const text = textOf(description.records);
    machine.budget.scan(text.length);
    if (/NAME\b/i.test(text)) machine.decline("unsupported", "dcl-file-description");
    content.format = recordFormat(text);
    content.unknown ??= description.unknown;
  }
  const name = nameOf(machine, target);
  if (name) createFile(machine, name, content, machine.site);
};

export const checksum: Command = (machine, rest) => {
  const args = parseArguments(machine, rest);
  const [name] = isSimulated(machine, args, 1, ["FILE"]) ? namesOf(machine, args.parameters[0]) : [];
  // A member that could not be made has its own finding; only a file elsewhere is the host's.
  const files = !name ? [] : name.folder.outside ? filesToRead(machine, name) : machine.volume.find(name);
  const file = machine.imagining ? undefined : files.at(-1);
  if (file) machine.budget.step(sizeOf(file.content.records) / 256 + file.content.records.length / 4);
  else if (name) machine.fail("command-failed", `It takes the checksum of ${shown(name)}, which is missing.`);
  const value = file ? { data: String(checksumOf(file.content.records)), checksumOf: file } : UNKNOWN;
  machine.symbols.set("CHECKSUM$CHECKSUM", value, true);
};
