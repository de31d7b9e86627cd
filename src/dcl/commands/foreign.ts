import type { ByteString } from "../../core/bytes.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { createFile, nameOf, spelled } from "../access.js";
import type { Machine } from "../machine.js";
import { type FileName, isPlainName, parseSpec, resolveName, streamOf } from "../names.js";
import type { Arguments } from "../syntax/arguments.js";
import { DOUBT, withoutDoubt } from "../syntax/line.js";
import { parseArguments, unknownContent } from "./operands.js";

const BUILD_TOOL = /^(CC|CXX|FORTRAN|PASCAL|MACRO|LINK|MMS|MMK|\w*MAKE)$/;
const NETWORK = /^(MAIL|PHONE|FTP|TELNET|RLOGIN|RSH|REPLY|REQUEST)$/;
const BACKGROUND = /^(SUBMIT|PRINT)$/;
const DEFAULT_TYPES = new Map([
  ["@", ".COM"],
  ["RUN", ".EXE"],
  ["MCR", ".EXE"],
]);

/** A command that is not simulated: it is named for what it is, and a file that it would write is withheld. */
export function foreign(machine: Machine, verb: ByteString, rest: ByteString): undefined {
  const args = parseArguments(machine, rest);
  const { prose } = machine.sandbox.journal;
  const text = withWildcards(rest.trim());
  const operands = args.parameters.map((list) => withWildcards(list.join()));
  machine.input();
  if (tryBuildStep(machine, verb, args)) return;
  if (NETWORK.test(verb)) {
    // In prose, only a file and an address make MAIL more than a word.
    if (!prose || args.parameters.length === 2)
      machine.decline("remote", "dcl-program", verb, operands.at(-1) ?? "", text);
  } else if (verb === "SPAWN") machine.decline("background", "dcl-spawn");
  else if (BACKGROUND.test(verb) || (verb === "RUN" && args.has("DETACHED"))) {
    if (!prose || verb !== "PRINT") machine.decline("background", "dcl-job", verb, operands[0] ?? "", text);
  } else if (prose) {
    // "$ @BUILD" in a preamble tells the reader what to do later; the member does not exist there yet.
    if (DEFAULT_TYPES.has(verb)) nameOf(machine, args.parameters[0]?.[0] ?? "");
  } else if (DEFAULT_TYPES.has(verb)) noteProgram(machine, verb, args, text);
  else machine.decline("unsupported", "dcl-program", verb, verb, text);
  if (prose) return;
  const remote = args.parameters.flat().find((text) => text.includes("::"));
  if (remote && !NETWORK.test(verb)) nameOf(machine, remote);
  const output = args.get("OUTPUT");
  const name = output && !streamOf(output) ? nameOf(machine, output) : undefined;
  if (name) createFile(machine, name, unknownContent(verb));
}

/** In an effect, a part that depends on the host is a wildcard. */
function withWildcards(text: ByteString): ByteString {
  return text.replaceAll(DOUBT, WILDCARD);
}

function noteProgram(machine: Machine, verb: string, args: Arguments, text: ByteString): void {
  const name = nameOf(machine, args.parameters[0]?.[0] ?? "");
  if (!name) return;
  const program = name.file.includes(".") ? name : { ...name, file: name.file + DEFAULT_TYPES.get(verb) };
  machine.succeeded = false;
  if (machine.volume.wasMade(program)) {
    machine.record({ kind: "member-run", path: spelled(program) });
    machine.record({ kind: "deed", effect: "run", target: spelled(program), text });
  } else machine.decline("unsupported", "dcl-program", spelled(program), verb, text);
}

/**
 * An archive that can be told only to unpack may otherwise build what it unpacked; that is its declared purpose.
 * Only a compiler or make tool given one of its members counts, with the build procedure that such a tool leaves.
 */
export function tryBuildStep(machine: Machine, verb: ByteString, args: Arguments): boolean {
  if (!machine.unpacksOnly || !machine.imagining || args.unknown([]) !== undefined) return false;
  const [operands = [], ...others] = args.parameters;
  const names = operands.map((text) => resolveName(parseSpec(text), machine.position.folder));
  const isOwn = (name: FileName) => !name.folder.outside && isPlainName(name) && machine.volume.madeAnyType(name);
  const usesProcedure = (verb === "@" || verb === "PURGE") && names.every(({ file }) => /\.BLD$/i.test(file));
  if (!usesProcedure && !(BUILD_TOOL.test(verb) && others.length === 0)) return false;
  if (names.length === 0 || !names.every(isOwn)) return false;
  const command = withoutDoubt(`${verb}${verb === "@" ? "" : " "}${operands.join()}`);
  if (verb !== "PURGE") machine.buildSteps.set(command, machine.statement.origin);
  if (verb === "@") for (const file of machine.volume.find(names[0] as FileName)) machine.buildProcedures.add(file);
  return true;
}
