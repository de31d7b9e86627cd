import { type ByteString, decodeText, encodeText, toByteString } from "../../core/bytes.js";
import { SafesharError } from "../../core/errors.js";
import { Budget } from "../../core/limits.js";
import { baseName } from "../../core/names.js";
import type { InspectOptions } from "../../core/options.js";
import { openFound } from "../../disk/walk.js";
import { findParts } from "../../input/find.js";
import { withStorage } from "../reading.js";
import { hasContent, type KnownArchive } from "./format.js";

const TELLING_BYTES = 2 ** 22;

/**
 * Whether the file of a baseline's entry, which holds no archive, is still what it was. A baseline may list plain
 * scripts and other files: it was written with `--scripts`, or by a release that took them for archives. It has no
 * digest of the file, so what decides is whether the lines that it speaks of are still there.
 */
export async function isAsItWas(known: KnownArchive, path: ByteString, options: InspectOptions): Promise<boolean> {
  const lines = known.findings.flatMap(({ source }) => (source?.trim() ? [source.trim()] : []));
  const names = known.members.filter(hasContent).map(({ name }) => baseName(name));
  const shows = (bytes: Buffer): boolean => {
    const text = toByteString(bytes, 0, TELLING_BYTES);
    const holds = (within: ByteString, sought: string): boolean =>
      within.includes(encodeText(sought)) || within.includes(sought);
    if (lines.length > 0) return lines.some((line) => holds(text, line));
    // A list of contents names the members too, but it writes none.
    const writers = text.split("\n").filter((line) => /^(?!\s*[#:])(?:.*>|\s*(?:cp|mv|ln)\s)/.test(line));
    return (
      names.length === 0 || names.some((name) => writers.some((line) => holds(line, name) || />\s*"?\$/.test(line)))
    );
  };
  try {
    return await withStorage(options, async (storage) => {
      const content = openFound(path, storage);
      if (content.length === 0) return false;
      if (shows(content.read(0, TELLING_BYTES))) return true;
      const budget = new Budget(content.length, options.limits, undefined, storage);
      return (await findParts({ name: decodeText(path), content }, budget)).some(({ text }) => shows(text.bytes));
    });
  } catch (error) {
    if (error instanceof SafesharError) return false;
    throw error;
  }
}
