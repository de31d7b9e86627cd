import type { ByteString } from "../../core/bytes.js";
import { HOME, zoneOf } from "../../sandbox/host.js";
import { commandKey } from "../../sandbox/journal.js";
import { runText } from "../../sh/builtins/evaluation.js";
import type { Analysis } from "../analysis.js";
import { FOLDER } from "../analysis.js";
import { withEachValue } from "../flow/paths.js";
import { MISHAP } from "../state/choice.js";
import { inNewShell } from "./scripts.js";

// Shell text that a script leaves for later, in a start-up file, a table of jobs or a unit.

export function noteLater({ shell, state, laterTexts, knowledge }: Analysis, path: ByteString, text: ByteString): void {
  const { origin } = shell.journal;
  if (!origin || zoneOf(path) !== "outside" || state.reach & MISHAP || knowledge.laterText(path, text) === undefined)
    return;
  const key = `${commandKey(origin)} ${path}`;
  const later = laterTexts.get(key) ?? { path, chunks: new Set(), origin, reach: state.reach };
  later.chunks.add(text);
  later.reach = Math.min(later.reach, state.reach);
  laterTexts.set(key, later);
}

/** Call when the script has ended. What each text would do is recorded at the command that wrote it. */
export async function analyseLater(analysis: Analysis): Promise<void> {
  const { shell, state, knowledge, laterTexts, part } = analysis;
  const seen = new Set<string>();
  const installed = new Set(
    shell.journal.facts.flatMap(({ fact }) => (fact.kind === "deed" && fact.effect === "download" ? fact.target : [])),
  );
  analysis.isLater = true;
  for (const { path, chunks, origin, reach } of laterTexts.values()) {
    const text = knowledge.laterText(path, [...chunks].join("")) ?? "";
    if (seen.has(`${reach} ${text}`)) continue;
    seen.add(`${reach} ${text}`);
    analysis.part = origin.part;
    analysis.installed = path.includes("cron") ? undefined : installed;
    shell.at(origin.offset);
    await inNewShell(analysis, { name: { text: "sh" }, args: [], isBash: true, letters: "" }, async () => {
      state.reach |= reach;
      state.set(FOLDER, { text: HOME });
      await withEachValue(analysis, () => runText(shell, text));
    });
  }
  Object.assign(analysis, { isLater: false, installed: undefined, part });
}
