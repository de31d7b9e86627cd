import { lineEnd, quote, toByteString, toBytes } from "../core/bytes.js";
import { type Finding, finding } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import type { Inspection, Member } from "../core/members.js";
import type { InspectOptions } from "../core/options.js";
import type { FoundPart } from "../input/find.js";
import { type Salvaged, salvageShell, scriptFor } from "../input/flat/salvage.js";
import { countLines } from "../input/text.js";

/** Opens the parts with each flattened one replaced by a script that writes what can be read from it. */
export async function salvage(
  found: readonly FoundPart[],
  open: (parts: readonly FoundPart[]) => Promise<Inspection>,
  options: InspectOptions,
  budget: Budget,
): Promise<Inspection> {
  const byScript = new Map<Buffer, ReadonlyMap<string, Salvaged>>();
  const parts = found.map((part): FoundPart => {
    if (part.evidence.kind !== "flat") return part;
    const { text, start, evidence } = part;
    const line = toByteString(text.bytes, start, lineEnd(text.bytes, start));
    const members = evidence.dialect === "dcl" ? [] : salvageShell(line, budget);
    const bytes = toBytes(scriptFor(members));
    byScript.set(bytes, new Map(members.map((member) => [member.path.replace(/^(?:\.\/)+/, ""), member])));
    const userLine = text.userLine(countLines(text.bytes.subarray(0, start)) + 1);
    const script = { ...text, bytes, userLine: () => userLine };
    return { ...part, evidence: { ...evidence, dialect: "sh" }, text: script, start: 0, end: bytes.length };
  });
  const inspection = await open(parts);
  const notes: Finding[] = [];
  const members = inspection.members.map((member): Member => {
    const salvaged = member.origin && byScript.get(member.origin.part.bytes);
    if (!salvaged || member.type !== "file") return member;
    const { declaredSize, incomplete } = salvaged.get(member.path) ?? {};
    notes.push(describe(member, declaredSize));
    return { ...member, approximate: true, check: incomplete ? "incomplete" : member.check };
  });
  return { ...inspection, members, findings: [...inspection.findings, ...notes] };
}

function describe({ path, name, content, origin }: Member, declaredSize: number | undefined): Finding {
  const size = declaredSize === undefined ? "" : `; it has ${content.length} bytes, and ${declaredSize} are declared`;
  const message = `${quote(path)} is approximate, since its white space was lost${size}.`;
  return finding("salvaged", message, { input: origin?.part.input, line: origin?.part.userLine(1), member: name });
}
