import { fstatSync, readdirSync, type Stats, statSync } from "node:fs";
import { basename, dirname } from "node:path";
import { encodeText } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { causeOf } from "./system.js";
import { Transaction } from "./transaction.js";

/** `NAME.01`, `NAME.02` and so on, with as many digits as it takes to sort by name. */
export function partNames(output: string, count: number): string[] {
  const width = Math.max(2, String(count).length);
  return Array.from({ length: count }, (_, index) => `${output}.${String(index + 1).padStart(width, "0")}`);
}

/** The numbered parts of `output` that are on disk now. */
export function existingParts(output: string): string[] {
  const stem = basename(output);
  const names = orNothing(() => readdirSync(dirname(output))) ?? [];
  const suffixes = names.filter((name) => name.startsWith(stem)).map((name) => name.slice(stem.length));
  return suffixes.filter((suffix) => /^\.\d{2,}$/.test(suffix)).map((suffix) => output + suffix);
}

/** Those of the names and descriptors that lead to a regular file. */
export function regularFiles(places: readonly (string | number)[]): Stats[] {
  return places
    .map((place) => orNothing(() => (typeof place === "number" ? fstatSync(place) : statSync(place))))
    .filter((stats): stats is Stats => stats?.isFile() === true);
}

/** Writes every part, or none. */
export function writeParts(output: string, parts: readonly Iterable<Buffer>[]): void {
  const transaction = new Transaction();
  try {
    transaction.open(dirname(output));
    partNames(basename(output), parts.length).forEach((name, index) => {
      const content = Buffer.concat([...(parts[index] ?? [])]);
      transaction.add({ path: encodeText(name), type: "file", mode: 0o666, content, replaces: true });
    });
    transaction.publish();
  } catch (error) {
    transaction.rollBack();
    if (error instanceof SafesharError) throw error;
    throw new SafesharError("write-failed", `cannot write the parts of '${output}': ${causeOf(error)}`);
  }
  transaction.close();
}

/** A place that cannot be looked at holds no earlier output; writing there will name the cause. */
function orNothing<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
