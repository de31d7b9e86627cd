import type { Entry, Listing } from "../../../codecs/entries.js";
import type { ByteString } from "../../../core/bytes.js";
import { Content } from "../../../core/content.js";
import { compileGlob } from "../../../core/glob.js";
import { unknownFrom } from "../../../sandbox/marks.js";
import { remark } from "../../../sandbox/remarks.js";
import { noteAmbiguity } from "../../../sandbox/unpack-entries.js";
import type { Call } from "../../call.js";
import { NotReadable } from "./decompressor.js";

/** Reports input that is no archive of this kind, unless its marks already say why. */
export function noteNoArchive(call: Call, format: string): void {
  if (call.marks?.unknown) {
    call.sandbox.journal.record(remark("unsupported", "unknown-archive", call.name));
  } else if (!call.marks?.damage) call.damaged(`What ${call.name} is given to read is not ${format} archive.`);
}

/** Logs what became of an archive, and whether all of it was asked for. */
export function noteOpened(
  call: Call,
  content: Content,
  listing: Listing,
  use: "lists" | "prints" | "unpacks",
  takesAll: boolean,
): void {
  const { journal, payloads } = call.sandbox;
  if (listing.unreadable) throw new NotReadable(listing.unreadable);
  if (use === "lists" || journal.conditional) return;
  const [archive, length] = [content.slice(listing.start), listing.end - listing.start];
  // Printing a whole archive counts as decompressing it and not as unpacking it, since the output may be thrown away.
  if (use === "prints" && takesAll)
    payloads.read(archive, length, Content.join(listing.entries.map((entry) => entry.content)));
  else payloads.opened(archive, length, takesAll);
}

/** Sends an entry's content to standard output, with what is known against it. */
export function printEntry(call: Call, entry: Entry): void {
  call.addMarks({ damage: entry.damage });
  if (entry.unreadable) call.addMarks(unknownFrom(entry.name, `${entry.unreadable} is not read`));
  call.print(entry.content);
}

/** For a run that only lists or prints, where unpacking does not say it. Gives whether all was well. */
export function noteFaults(call: Call, { format, fault, entries, ambiguity }: Listing): boolean {
  noteAmbiguity(call.sandbox, format, ambiguity);
  const damage = fault?.damage ?? entries.find((entry) => entry.damage)?.damage;
  if (damage && !call.marks?.damage) call.damaged(`The ${format} archive ${fault?.problem ?? "is damaged"}.`, damage);
  return !damage;
}

/** A test of names against a shell pattern. */
export function patternOf({ budget }: Call, pattern: ByteString): (name: ByteString) => boolean {
  const test = compileGlob(pattern, budget);
  return (name) => {
    budget.step(1 / 8);
    return test(name);
  };
}

/** As tar and unzip show a time, in the fake host's zone. */
export function listedTime(mtime = 0): string {
  return new Date(mtime * 1000).toISOString().slice(0, 16).replace("T", " ");
}
