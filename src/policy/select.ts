import { type ByteString, encodeText } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { compileGlob } from "../core/glob.js";
import type { Member } from "../core/members.js";
import { parentOf } from "../core/names.js";
import { tidy } from "./place.js";
import type { PlanOptions } from "./types.js";

/** The members that `members` and `exclude` leave in. Patterns see the archive's own names, as in tar. */
export function select(all: readonly Member[], { members, exclude = [] }: PlanOptions): (member: Member) => boolean {
  const wanted = members && named(all, members);
  if (exclude.length === 0) return (member) => wanted?.has(member) ?? true;
  const isExcluded = excluder(exclude);
  return (member) => (wanted?.has(member) ?? true) && spellings(member).every((path) => !isExcluded(path));
}

/** As tar's `--exclude`: a pattern may match any run of whole components, and `*` matches `/` too. */
export function excluder(patterns: readonly string[]): (path: ByteString) => boolean {
  const matchers = patterns.map((text) =>
    compileGlob(`${text.startsWith("./") ? "" : "*"}/${tidy(encodeText(text))}/*`),
  );
  return (path) => matchers.some((matches) => matches(`/${path}/`));
}

function named(all: readonly Member[], patterns: readonly string[]): Set<Member> {
  // A list of plain names can be as long as the archive, so those are looked up and not tried one by one.
  const under = new Map<ByteString, Member[]>();
  for (const member of all) {
    for (let path of spellings(member)) {
      for (; path !== ""; path = parentOf(path)) {
        if (!under.get(path)?.push(member)) under.set(path, [member]);
      }
    }
  }
  const wanted = new Set<Member>();
  for (const text of patterns) {
    const pattern = tidy(encodeText(text));
    const found = pattern === "." ? all : (under.get(pattern) ?? matching(all, pattern));
    if (found.length === 0) throw new SafesharError("usage", `no member matches '${text}'`);
    for (const member of found) wanted.add(member);
  }
  return wanted;
}

function matching(all: readonly Member[], pattern: ByteString): Member[] {
  const matches = compileGlob(`${pattern}/*`);
  return all.filter((member) => spellings(member).some((path) => matches(`${path}/`)));
}

/** A Latin-1 name is shown in UTF-8, and that is how the user will type it. */
function spellings({ path, name }: Member): ByteString[] {
  const typed = encodeText(name);
  return typed === path ? [path] : [path, typed];
}
