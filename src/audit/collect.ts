import type { Archive } from "../core/archive.js";
import { decodeText } from "../core/bytes.js";
import { finding } from "../core/findings.js";
import { checkState, type Inspection, type Member } from "../core/members.js";
import { shownPath, zoneOf } from "../sandbox/host.js";
import type { Sandbox } from "../sandbox/sandbox.js";

export function collect(sandbox: Sandbox, archives: readonly Archive[]): Inspection {
  const members: Member[] = [];
  for (const [absolute, node] of sandbox.tree.walk(sandbox.tree.root, "")) {
    if (!node.origin || zoneOf(absolute) !== "inside") continue;
    const file = node.type === "file" ? node : undefined;
    const path = shownPath(absolute);
    const { type, mode, mtime, origin } = node;
    const checks = file?.checks ?? [];
    const content = file?.data.bytes() ?? Buffer.alloc(0);
    const check = checkState(checks, file?.marks?.damage);
    members.push({ path, name: decodeText(path), type, mode, mtime, origin, content, checks, check });
  }
  const noted = sandbox.journal.entries.map(({ code, message, origin }) => finding(code, message, { origin }));
  return { members, findings: [...archives.flatMap((archive) => archive.findings), ...noted] };
}
