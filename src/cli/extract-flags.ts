import { Option } from "commander";
import type { PlanOptions } from "../index.js";
import {
  attached,
  formatOption,
  grouped,
  type InspectFlags,
  inspectOptions,
  type PlacementFlags,
  parseCount,
  patchOption,
  placementOptions,
  type SelectionFlags,
  selectionOptions,
} from "./flags.js";
import { argumentsOption } from "./run-flags.js";

export interface ExtractFlags extends InspectFlags, SelectionFlags, PlacementFlags {
  readonly directory?: string;
  readonly format: "text" | "json";
  readonly quiet?: boolean;
  readonly interactive?: boolean;
  readonly approved?: string;
  readonly dryRun?: boolean;
  readonly toTar?: string;
  readonly continue?: boolean;
  readonly touch?: boolean;
  readonly allowSymlinks?: boolean;
  readonly skipOldFiles?: boolean;
  readonly keepNewerFiles?: boolean;
  readonly overwrite?: boolean;
  readonly backup?: PlanOptions["backup"];
  readonly recursive?: boolean;
  readonly tidy?: boolean;
  readonly jobs?: number;
  /** As typed: `I/N`. */
  readonly shard?: string;
}

export function extractOptions(): Option[] {
  const needFolder = ["directory", "continue", "recursive", "skipOldFiles", "keepNewerFiles", "backup"];
  return [
    new Option("-C, --directory <dir>", "the destination, made if need be (default: the current folder)"),
    new Option("--to-tar <file>", "write a reproducible tar, not a folder; - is standard output").conflicts(needFolder),
    new Option("--continue", "take the parts of one archive in separate runs").conflicts("recursive"),
    formatOption("json"),
    new Option("-q, --quiet", "print only warnings and dangers").conflicts("format"),
    ...grouped("Approval:", [
      new Option("-w, --interactive", "show the plan, then ask about each member").conflicts("recursive"),
      new Option("--approved <file>", "write only what this sha256sum list names").conflicts("recursive"),
      new Option("-n, --dry-run", "print the plan and write nothing"),
    ]),
    ...selectionOptions(),
    ...placementOptions(),
    ...grouped("Placement:", [
      new Option("-m, --touch", "do not restore modification times"),
      new Option("--allow-symlinks", "make the symbolic links that stay inside the destination"),
    ]),
    ...grouped("An existing file that differs is kept and reported, unless:", [
      new Option("--skip-old-files", "keep it, and count that as fine").conflicts(["keepNewerFiles", "overwrite"]),
      new Option("--keep-newer-files", "replace it if it is older than the member").conflicts("overwrite"),
      new Option("--overwrite", "replace it"),
      attached("--backup", "method", "rename it to NAME~ or NAME.~N~, then write the member")
        .choices(["existing", "numbered", "simple"])
        .preset("existing"),
    ]),
    ...grouped("Collections:", [
      new Option("-r, --recursive", "unpack every archive under the given folders, each into a folder of its own"),
      new Option("--tidy", "with --recursive, name a set's folder after the set, not after its first part"),
      new Option("-j, --jobs <n>", "with --recursive, the number of threads").argParser(parseCount),
      new Option("--shard <i/n>", "with --recursive, take only the i-th of n shares of the archives"),
    ]),
    ...grouped("Reading:", [argumentsOption()]),
    patchOption().conflicts("continue"),
    ...inspectOptions(),
  ];
}
