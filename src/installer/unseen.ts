import type { NotFollowed } from "../core/effects.js";
import type { Finding } from "../core/findings.js";
import type { Inspection } from "../core/members.js";

/** Lists as not followed each archive of which a real program may make other files, and so other scripts, than were read. */
export function withUnseenContent(inspection: Inspection): Inspection {
  const { findings } = inspection;
  const installers = new Set(findings.filter(({ code }) => code.startsWith("payload-")).map(({ input }) => input));
  const reasonFor = ({ code, input }: Finding): string | undefined => {
    if (code === "ambiguous-archive") return "which programs unpack in different ways";
    return code === "bad-encoding" && installers.has(input) ? "which is damaged" : undefined;
  };
  const unseen = new Map<string, NotFollowed>();
  for (const found of findings) {
    const { input = "", line = 1 } = found;
    const reason = reasonFor(found);
    if (reason)
      unseen.set(`${line} ${reason} ${input}`, { subject: "an archive", reason, needsOptions: false, input, line });
  }
  if (unseen.size === 0) return inspection;
  return { ...inspection, notFollowed: [...(inspection.notFollowed ?? []), ...unseen.values()] };
}
