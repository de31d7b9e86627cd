// Where GNU cpio and bsdtar read one archive in two ways. Each function gives words that follow "The archive has".
import { type ByteString, quote } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { partsOf } from "../ambiguous-names.js";
import { type Item, TRAILER } from "./header.js";

export function ambiguityOf({ entry: { name, type }, header, isNamePlain }: Item, first: Item): string | undefined {
  if (header.magic !== first.header.magic) return "headers of several forms";
  if (!isNamePlain) return `the entry ${quote(name)}, whose name does not end where its header says`;
  const mayHaveData = type === "file" || type === "symlink" || name === TRAILER;
  return header.size > 0 && !mayHaveData
    ? `the entry ${quote(name)}, which has a size but can have no data`
    : undefined;
}

/** Programs make one file of all the entries with one inode, and do not agree on which of them gives its content. */
export function ambiguityOfLinks(items: readonly Item[], budget: Budget): string | undefined {
  const byInode = new Map<string, { last: Item; count: number }>();
  const byName = new Map<ByteString, Item>();
  for (const item of items) {
    const { entry, header } = item;
    const name = partsOf(entry.name).join("/");
    const namesake = byName.get(name);
    byName.set(name, item);
    if (namesake && entry.type === "directory") continue;
    if (namesake && Math.max(header.links, namesake.header.links) > 1)
      return `the entry ${quote(entry.name)} twice, once as a hard link`;
    if (header.links <= 1) continue;
    const { last, count = 0 } = byInode.get(header.identity) ?? {};
    byInode.set(header.identity, { last: item, count: count + 1 });
    if (last && (count >= header.links || !isSameFile(last, item, budget)))
      return `the entry ${quote(entry.name)}, which shares an inode with a different one`;
  }
  return undefined;
}

function isSameFile(earlier: Item, { entry, header }: Item, budget: Budget): boolean {
  if (entry.type === "directory" || earlier.header.mode !== header.mode || earlier.header.links !== header.links)
    return false;
  // The newer forms have the data with the last name only.
  if (header.alignment === 4 && entry.type === "file" && earlier.header.size === 0) return true;
  budget.scan(header.size);
  return earlier.entry.content.equals(entry.content);
}
