import type { Archive, Part } from "../core/archive.js";
import { EFFECT_KINDS } from "../core/effects.js";
import type { Inspection } from "../core/members.js";

const KINDS = Object.keys(EFFECT_KINDS);

/**
 * Divides archives into what is interpreted together: each installer alone, and all the rest in the place of its first.
 * The parts of a posting need each other's files, while an installer expects a folder and a host to itself.
 */
export function setApart(archives: readonly Archive[], isInstaller: (part: Part) => boolean): Archive[][] {
  const groups: Archive[][] = [];
  const rest: Archive[] = [];
  for (const archive of archives) {
    const alone = archive.parts.filter(isInstaller);
    const parts = archive.parts.filter((part) => !alone.includes(part));
    if (parts.length > 0 && rest.push({ ...archive, parts }) === 1) groups.push(rest);
    for (const part of alone)
      groups.push([{ parts: [part], findings: parts.length === 0 && part === alone[0] ? archive.findings : [] }]);
  }
  return groups;
}

/** One inspection with all that these list. Where two have members of one name, the policy keeps the first. */
export function joinInspections(inspections: readonly Inspection[]): Inspection {
  const joined: Record<string, unknown> = {};
  for (const [key, value] of inspections.flatMap((inspection) => Object.entries(inspection))) {
    const earlier = joined[key];
    joined[key] = Array.isArray(earlier) ? earlier.concat(value ?? []) : (earlier ?? value);
  }
  const all = joined as unknown as Inspection;
  const effects = all.effects?.toSorted((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
  return effects ? { ...all, effects } : all;
}
