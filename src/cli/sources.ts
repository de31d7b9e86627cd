import { basename } from "node:path";
import type { OpenInput } from "../core/archive.js";
import { decodeText, toByteString } from "../core/bytes.js";
import { optimiseLess } from "../core/compiler.js";
import { SafesharError } from "../core/errors.js";
import type { Inspection } from "../core/members.js";
import { isTerminal } from "../disk/descriptors.js";
import { openInputs, readList } from "../disk/inputs.js";
import { Storage } from "../disk/storage.js";
import type { InspectOptions, PlanOptions } from "../index.js";
import { inspect } from "../library/inspect.js";
import { showProgress } from "./byte-progress.js";
import { type InspectFlags, type PlacementFlags, type SelectionFlags, toInspectOptions } from "./flags.js";

const ARCHIVE_SUFFIXES = /(?:\.(?:shar|sh|shr|run|bin|com|vms|txt|mbox|eml|html?|uue?|gz|z|bz2|xz|zst))+$/i;

/** Opens the archives of a command line; with none, standard input. */
export function openOperands(files: readonly string[], storage: Storage): OpenInput[] {
  return openInputs(namesOf(files), storage);
}

function namesOf(files: readonly string[]): readonly string[] {
  if (files.length === 0 && isTerminal(0)) {
    throw new SafesharError("usage", "no archive was named, and standard input is a terminal; --help has examples");
  }
  return files.length > 0 ? files : ["-"];
}

export function inspectOperands(
  files: readonly string[],
  flags: InspectFlags,
  more: InspectOptions = {},
): Promise<Inspection> {
  return startInspecting(files, flags, more).inspection;
}

/** As `inspectOperands`, for a report that needs the inputs too. */
export function startInspecting(
  files: readonly string[],
  flags: InspectFlags,
  more: InspectOptions,
): { inputs: readonly OpenInput[]; inspection: Promise<Inspection> } {
  const options = { ...toInspectOptions(flags), effects: false, onProgress: showProgress, ...more };
  const storage = new Storage(options);
  const inputs = openOperands(files, storage);
  if (isLongScript(inputs)) optimiseLess("spare");
  return { inputs, inspection: inspect(inputs, options, storage) };
}

/**
 * Whether to tell V8 to optimise less. A shorter input ends too soon to gain, and a longer one is mostly data for hot
 * loops.
 */
function isLongScript(inputs: readonly OpenInput[]): boolean {
  const size = inputs.reduce((sum, { content }) => sum + content.length, 0);
  const isText = ({ content }: OpenInput): boolean =>
    !content
      .slice(Math.max(content.length - 4096, 0))
      .bytes()
      .includes(0);
  return size > 2 ** 20 && size < 2 ** 23 && inputs.every(isText);
}

/** The selection and the placement that the flags ask for. It reads the files of `-T` and `-X`. */
export function toSelection(files: readonly string[], flags: SelectionFlags & PlacementFlags): PlanOptions {
  const { member, exclude = [], filesFrom, excludeFrom = [], stripComponents, oneTopLevel } = flags;
  claimStandardInput(files, [...(filesFrom ?? []), ...excludeFrom]);
  return {
    members: (member || filesFrom) && [...(member ?? []), ...(filesFrom ?? []).flatMap(readLines)],
    exclude: [...exclude, ...excludeFrom.flatMap(readLines)],
    stripComponents,
    topLevel: oneTopLevel === "" ? folderNamedAfter(files[0]) : oneTopLevel,
  };
}

/** Standard input can be read once: for the archive, or for one of the `others`. */
export function claimStandardInput(files: readonly string[], others: readonly (string | undefined)[]): void {
  const readers = [...(files.length > 0 ? files : ["-"]), ...others].filter((name) => name === "-");
  if (readers.length > 1) throw new SafesharError("usage", "standard input can be read only once");
}

/** The lines of a list, without the empty ones. */
export function readLines(name: string): string[] {
  return toByteString(readList(name)).split(/\r?\n/).filter(Boolean).map(decodeText);
}

function folderNamedAfter(file = "-"): string {
  const name = basename(file).replace(ARCHIVE_SUFFIXES, "");
  if (file !== "-" && !/^\.*$/.test(name)) return name;
  throw new SafesharError("usage", "the input gives no name for a folder; use --one-top-level=DIR");
}
