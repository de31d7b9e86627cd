import type { Uncovered, UnusedRule } from "../audit/gate/types.js";
import { describeEffect, describeNotFollowed } from "../core/effects.js";
import type { Colours } from "./colours.js";
import { escapeText } from "./escape.js";
import { count, type Gate } from "./report.js";

const LONGEST_TEXT = 200;

/** What a gate does not cover, each thing with its reason; then the rules that would allow them; then the outcome. */
export function gateText(gate: Gate, colours: Colours): string {
  const { by, file, uncovered, unused, ok } = gate;
  const rules = by === "allow" ? [...new Set(uncovered.flatMap(({ rule }) => rule ?? []))] : [];
  const sections = [
    uncovered.flatMap((one) => uncoveredLines(one, colours)),
    rules.length > 0 ? [`If that is expected, add to ${escapeText(file)}:`, ...rules.map((rule) => `  ${rule}`)] : [],
    unusedLines(unused, file),
    [colours.bold(colours[ok ? "green" : "red"](outcomeOf(gate)))],
  ];
  return sections.flatMap((lines) => (lines.length > 0 ? `${lines.join("\n")}\n` : [])).join("\n");
}

export function unusedLines(unused: readonly UnusedRule[], file: string): string[] {
  return unused.map(({ line, text }) => escapeText(`${file}:${line}: nothing uses this rule: ${text}`));
}

function uncoveredLines({ effect, notFollowed, finding, reason }: Uncovered, colours: Colours): string[] {
  const done = effect ?? notFollowed;
  const name = done ? (done.member ?? done.input) : (finding?.input ?? finding?.member);
  const place = [name, (done ?? finding)?.line].filter((part) => part !== undefined).join(":");
  const what = effect
    ? describeEffect(effect)
    : notFollowed
      ? describeNotFollowed(notFollowed)
      : `${finding?.message} [${finding?.code}]`;
  const text = done?.text?.trim();
  const shown = text && text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}...` : text;
  const risks = effect?.risks?.filter((risk) => !reason.includes(`'${risk}'`)) ?? [];
  return [
    `${place && `${escapeText(place)}: `}${colours.bold(escapeText(what))}`,
    ...(shown ? [colours.dim(`    | ${escapeText(shown)}`)] : []),
    `    ${reason[0]?.toUpperCase()}${reason.slice(1)}.${risks.length > 0 ? ` Risks: ${risks.join(", ")}.` : ""}`,
  ];
}

/** Whether it passed, in one sentence. `quoted` makes a file's name safe to show. */
export function outcomeOf({ by, file, written, uncovered, ok }: Gate, quoted = escapeText): string {
  const name = quoted(file);
  const wrote = written === undefined ? "" : `Wrote ${quoted(written)}; review it before you gate on it.`;
  const things = count(uncovered.length, "thing");
  if (uncovered.length === 0 && written === file) return wrote;
  const passed = by === "allow" ? `${name} covers all that was found` : `nothing was found that ${name} does not do`;
  const failed = by === "allow" ? `${name} does not cover ${things}` : `${things} that ${name} does not do`;
  const outcome =
    uncovered.length === 0 ? `Passed: ${passed}.` : `${ok ? "Passed, as --fail-on asks" : "Failed"}: ${failed}.`;
  return wrote ? `${outcome} ${wrote}` : outcome;
}
