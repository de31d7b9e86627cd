import { type ByteString, quote } from "../core/bytes.js";
import type { Entry } from "./entries.js";

/**
 * Why the names of these entries leave it open what unpacking makes, in words that follow "The archive has".
 * Programs differ in whether they follow a link, climb with `..`, or replace one kind of thing with another.
 */
export function ambiguityOfNames(entries: readonly Entry[]): string | undefined {
  const root: Place = { type: "directory" };
  for (const entry of entries) {
    const problem = enter(root, entry);
    if (problem) return `the entry ${quote(entry.name)}, ${problem}`;
  }
  return undefined;
}

/** What the entries so far have made of one name. */
interface Place {
  readonly type: Entry["type"];
  children?: Map<ByteString, Place>;
  hasOtherName?: boolean;
  /** GNU tar makes such a link last of all. */
  readonly isLate?: boolean;
}

export function partsOf(name: ByteString): ByteString[] {
  return name.split("/").filter((part) => part !== "" && part !== ".");
}

function enter(root: Place, entry: Entry): string | undefined {
  const { name, type, target } = entry;
  const parts = partsOf(name);
  if (parts.includes("..")) return 'whose name has ".." in it';
  if (/^[A-Za-z]:/.test(name) || (type === "link" && /^[A-Za-z]:/.test(target)))
    return "which bsdtar takes to name a drive";
  if (type !== "directory" && /(?:^|\/)\.?$/.test(name)) return "which is named as only a folder can be";
  if (type === "symlink" && /^$|\0/.test(target)) return "which is a link to no name";
  const last = parts.pop();
  if (last === undefined) return undefined;
  let folder = root;
  for (const part of parts) {
    folder.children ??= new Map();
    const next = folder.children.get(part) ?? { type: "directory" };
    if (next.type !== "directory") return "which lies below an entry that is no folder";
    folder.children.set(part, next);
    folder = next;
  }
  folder.children ??= new Map();
  const old = folder.children.get(last);
  if (type === "directory" && old?.type === type) return undefined;
  const place = type === "link" ? linked(root, target) : { type, isLate: /^\/|\.\./.test(target) };
  if (!place || (place.type === "directory") !== (type === "directory")) return "which is a link to no earlier file";
  if (old === place) return undefined;
  if (old && (old.type !== place.type || old.hasOtherName || old.isLate))
    return "which replaces a link or an entry of another kind";
  place.hasOtherName = type === "link";
  folder.children.set(last, place);
  return undefined;
}

function linked(root: Place, target: ByteString): Place | undefined {
  if (/\/\.?$/.test(target)) return undefined;
  return partsOf(target).reduce<Place | undefined>((place, part) => place?.children?.get(part), root);
}
