import { InvalidArgumentError, Option } from "commander";
import { CODES, type FindingCode } from "../core/findings.js";
import { LIMITS, type LimitName, type Limits } from "../core/limits.js";
import type { InspectOptions } from "../core/options.js";
import type { FailOn } from "../core/outcomes.js";

export type LimitFlags = { readonly [Name in LimitName as `max${Capitalize<Name>}`]?: number };

export type InspectFlags = LimitFlags &
  Pick<InspectOptions, "repair" | "salvage" | "nested" | "applyPatches" | "lowercase" | "keepVersions"> & {
    readonly args?: readonly string[];
  };

export interface SelectionFlags {
  readonly member?: readonly string[];
  readonly exclude?: readonly string[];
  readonly filesFrom?: readonly string[];
  readonly excludeFrom?: readonly string[];
}

export interface PlacementFlags {
  readonly stripComponents?: number;
  /** Empty if the folder is to be named after the archive. */
  readonly oneTopLevel?: string;
}

export interface GateFlags {
  readonly failOn: FailOn;
  readonly ignore?: readonly FindingCode[];
}

export function limitOptions(): Option[] {
  const options = Object.values(LIMITS).map(({ flag, counts }) =>
    new Option(`${flag} <n>`, `the most ${counts}`).argParser(parseAmount),
  );
  return grouped("Limits (a number may end in k, M or G):", options);
}

/** How to read an archive, with the limits. */
export function inspectOptions(): Option[] {
  const options = [
    new Option("--repair", "undo damage from transport, where the archive's own check then passes"),
    new Option("--salvage", "recover approximate members from a copy whose white space was collapsed"),
    new Option("--nested", "also open members that are archives themselves"),
    new Option("--lowercase", "give VMS names in lower case"),
    new Option("--keep-versions", "keep the version numbers of VMS names"),
  ];
  return [...grouped("Reading:", options), ...limitOptions()];
}

export function patchOption(): Option {
  return new Option("--apply-patches", "apply the inputs that are patches to the members, in order").helpGroup(
    "Reading:",
  );
}

export function selectionOptions(): Option[] {
  return grouped("Selection:", [
    repeatable("--member <pattern>", "take only this member, or what is under this folder"),
    repeatable("--exclude <pattern>", "leave out the members that match"),
    repeatable("-T, --files-from <file>", "read --member patterns from a file, one a line"),
    repeatable("-X, --exclude-from <file>", "read --exclude patterns from a file, one a line"),
  ]);
}

export function placementOptions(): Option[] {
  return grouped("Placement:", [
    new Option("--strip-components <n>", "drop the first n components of each name").argParser(parseCount),
    attached("--one-top-level", "dir", "put everything in one folder, by default named after the archive"),
  ]);
}

/** `--fail-on` and `--ignore`. */
export function gateOptions(): Option[] {
  const ignore = new Option("--ignore <code>", "silence one kind of finding (repeatable)").argParser(addCode);
  return [
    new Option("--fail-on <severity>", "the least finding that gives exit status 1")
      .choices(["danger", "warning", "never"])
      .default("warning"),
    ignore,
  ];
}

export function allowOptions(): Option[] {
  return [
    new Option("--write-allow <file>", "write the rules that cover what is done today"),
    new Option("--allow <file>", "fail only on damage, and on what the rules of this file do not cover"),
  ];
}

export function formatOption(...formats: string[]): Option {
  return new Option("--format <format>", "the form of the report").choices(["text", ...formats]).default("text");
}

export function repeatable(flags: string, description: string): Option {
  const add = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  return new Option(flags, `${description} (repeatable)`).argParser(add);
}

/** As in GNU tar, an optional value must follow `=`, so that the option never swallows a file name. */
export function attached(long: string, value: string, description: string): Option {
  const option = new Option(`${long} [${value}]`, description);
  option.flags = `${long}[=${value}]`;
  return option;
}

export function grouped(heading: string, options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(heading));
}

export function parseCount(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

/** A whole number, which may end in k, M or G for a power of 1024. */
export function parseAmount(text: string): number {
  const match = /^(\d{1,15})([kmg]?)$/i.exec(text);
  if (!match) throw new InvalidArgumentError("It must be a whole number, which may end in k, M or G.");
  return Number(match[1]) * 1024 ** ["", "k", "m", "g"].indexOf((match[2] as string).toLowerCase());
}

export function toLimits(flags: LimitFlags): Limits {
  const flagOf = (name: string): keyof LimitFlags => `max${name[0]?.toUpperCase()}${name.slice(1)}` as keyof LimitFlags;
  return Object.fromEntries(Object.keys(LIMITS).map((name) => [name, flags[flagOf(name)]]));
}

export function toInspectOptions(flags: InspectFlags): InspectOptions {
  const { repair, salvage, nested, applyPatches, lowercase, keepVersions, args } = flags;
  return {
    limits: toLimits(flags),
    repair,
    salvage,
    nested,
    applyPatches,
    lowercase,
    keepVersions,
    scriptArguments: args,
  };
}

function addCode(code: string, earlier: string[] = []): string[] {
  if (Object.hasOwn(CODES, code)) return [...earlier, code];
  throw new InvalidArgumentError("No finding has this code; a report shows each code in brackets.");
}
