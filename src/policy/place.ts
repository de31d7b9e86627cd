import { type ByteString, encodeText } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import type { Member } from "../core/members.js";
import { unsafeReason } from "../core/names.js";
import type { PlanOptions } from "./types.js";

/** Gives each member's path in the destination, or nothing if stripping leaves none. */
export function placer({ stripComponents = 0, topLevel }: PlanOptions): (member: Member) => ByteString | undefined {
  if (!Number.isInteger(stripComponents) || stripComponents < 0) {
    throw new SafesharError("usage", "the number of components to strip must be a whole number");
  }
  const top = topLevel === undefined ? undefined : tidy(encodeText(topLevel));
  const fault = top === undefined ? undefined : unsafeReason(top);
  if (fault) throw new SafesharError("usage", `the name of the top-level folder, '${topLevel}', ${fault}`);

  return ({ path, type }) => {
    const rest = stripComponents === 0 ? path : path.split("/").slice(stripComponents).join("/");
    if (rest === "") return undefined;
    if (top === undefined || rest.startsWith(`${top}/`) || (rest === top && type === "directory")) return rest;
    return `${top}/${rest}`;
  };
}

/** A name as the user typed it, without the `./` and the last `/` that member names never have. */
export function tidy(name: ByteString): ByteString {
  return name.replace(/^(?:\.\/+)+(?=[^/])/, "").replace(/(?<=[^/])\/+$/, "");
}
