import { SafesharError } from "./errors.js";

/** Refuses an option that is not known, since a misspelt limit or rule would otherwise be left out in silence. */
export function checkOptionNames(options: object, known: readonly string[], what = "option"): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new SafesharError("usage", `unknown ${what} '${unknown}'; the ${what}s are ${known.join(", ")}`);
}
