import type { ByteString } from "../core/bytes.js";
import type { Member } from "../core/members.js";
import { parentOf } from "../core/names.js";
import type { Layout } from "./layout.js";
import { refuseName } from "./rules.js";
import type { PlanOptions } from "./types.js";

/** Ends loops, and bounds the work for one link. */
const MOST_NAMES_FOLLOWED = 64;
const LONGEST_TARGET = 1023;

/** Whether a member is an absolute link that the plan may keep, since it is for an archive and not for a folder. */
export function isKeptAbsolute({ type, target, isTargetMadeUp }: Member, options: PlanOptions): boolean {
  const isAsked = options.allowSymlinks && options.absoluteLinks && options.destination === undefined;
  return isAsked === true && type === "symlink" && /^\/[^\0]*$/.test(target ?? "") && !isTargetMadeUp;
}

/**
 * Whether a link would lead to a place where the policy would also write, through `planned` links and those on disk.
 * `..` may only open a target: after a name it would depend on what that name is, now or after a later archive.
 */
export function staysInside(
  path: ByteString,
  target: ByteString,
  planned: ReadonlyMap<ByteString, ByteString>,
  layout: Layout,
): boolean {
  let followed = 0;

  function resolve(link: ByteString, text: ByteString): ByteString | undefined {
    if (text.length > LONGEST_TARGET) return undefined;
    if (text === "" || text.startsWith("/") || /^[a-z]:|\\/i.test(text)) return undefined;
    const names = text.split("/").filter((name) => name !== "" && name !== ".");
    let place: ByteString | undefined = parentOf(link);
    for (; names[0] === ".."; names.shift()) {
      if (place === "") return undefined;
      place = parentOf(place);
    }
    // This refuses any later `..` too.
    const spelled = [place, ...names].filter(Boolean).join("/");
    if (spelled !== "" && refuseName(spelled, layout.destination)) return undefined;
    for (const name of names) {
      place = enter(place === "" ? name : `${place}/${name}`);
      if (place === undefined) return undefined;
    }
    return place;
  }

  function enter(place: ByteString): ByteString | undefined {
    if (++followed > MOST_NAMES_FOLLOWED) return undefined;
    const existing = layout.existing(place);
    const coming = planned.get(place);
    // Either of the two may be there in the end.
    if (existing && coming !== undefined && existing.target !== coming) return undefined;
    const next = coming ?? existing?.target;
    return next === undefined ? place : resolve(place, next);
  }

  // A link named `.config` would make start-up files of whatever it leads to.
  if (layout.destination.fromHome(path)?.startsWith(".")) return false;
  return resolve(path, target) !== undefined;
}
