import { describeEffect, describeNotFollowed } from "../../core/effects.js";
import { type Finding, finding } from "../../core/findings.js";
import type { Uncovered } from "./types.js";

// What a gate does not cover, as the findings of `check`.

export function newEffect(uncovered: Uncovered): Finding {
  return findingFor("new-effect", uncovered);
}

export function notAllowed(uncovered: Uncovered): Finding {
  return findingFor("not-allowed", uncovered, advice(uncovered.rule));
}

/** For a file that an allow file has rules for, and that holds no script. */
export function noLongerScript(input: string): Finding {
  const message = "The allow file has rules for this file, but it is no longer a shell script or an archive.";
  return finding("not-allowed", message, { input });
}

function findingFor(
  code: "new-effect" | "not-allowed",
  { effect, notFollowed, reason }: Uncovered,
  more = "",
): Finding {
  const { input, member, line, text } = effect ?? notFollowed ?? {};
  const what = effect ? describeEffect(effect) : notFollowed && describeNotFollowed(notFollowed);
  const place = member === undefined ? "" : ` (${member}:${line})`;
  // A member's lines are not lines of the user's file.
  const details = { input, member, line: member === undefined ? line : undefined, source: text?.trim().slice(0, 200) };
  return finding(code, `${what}${place}. ${sentence(reason)}${more}`, details);
}

export function sentence(reason: string): string {
  return `${reason[0]?.toUpperCase()}${reason.slice(1)}.`;
}

export function advice(rule: string | undefined): string {
  return rule === undefined ? "" : ` To allow it, add: ${rule}`;
}
