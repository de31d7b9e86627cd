import { SafesharError } from "./errors.js";
import { CODES } from "./findings.js";
import { LIMITS } from "./limits.js";

/** One list for all the functions, since a program may hand the same object to each of them. */
const OPTIONS = [
  ...["limits", "signal", "onProgress", "scripts", "effects", "describe", "trace", "repair", "salvage", "nested"],
  ...["lowercase", "keepVersions", "scriptArguments", "environment", "host", "downloads", "applyPatches"],
  ...["destination", "members", "exclude", "stripComponents", "topLevel", "touch", "allowSymlinks", "existing"],
  ...[
    "absoluteLinks",
    "backup",
    "approved",
    "approve",
    "onFinding",
    "dryRun",
    "dialect",
    "directory",
    "omit",
    "partSize",
  ],
  ...["ignore", "failOn", "script"],
] as const;

/** The compiler refuses a call whose options have a name that the list lacks. */
type Listed<Options> = { readonly [Name in keyof Options]: Name extends (typeof OPTIONS)[number] ? unknown : never };

/** Refuses what would otherwise be passed over in silence, such as a misspelt limit. */
export function checkOptions<Options extends object>(options: Options & Listed<Options>): void {
  if (typeof options !== "object" || options === null) refuse("the options must be an object");
  for (const name of Object.keys(options))
    if (!OPTIONS.some((known) => known === name)) refuse(`unknown option '${name}'`);
  const {
    limits = {},
    ignore = [],
    failOn = "warning",
  }: { limits?: unknown; ignore?: unknown; failOn?: unknown } = options;
  if (typeof limits !== "object" || limits === null) refuse("the limits must be an object");
  for (const [name, value = 0] of Object.entries(limits)) {
    if (!Object.hasOwn(LIMITS, name))
      refuse(`unknown limit '${name}'; the limits are ${Object.keys(LIMITS).join(", ")}`);
    if (value !== null && !(typeof value === "number" && value >= 0))
      refuse(`the limit '${name}' must be a number, and not negative`);
  }
  if (!Array.isArray(ignore)) refuse("ignore must be a list of finding codes");
  for (const code of ignore) if (!Object.hasOwn(CODES, code)) refuse(`no finding has the code '${code}'`);
  if (!/^(?:danger|warning|never)$/.test(String(failOn))) refuse("failOn must be danger, warning or never");
}

function refuse(message: string): never {
  throw new SafesharError("usage", message);
}
