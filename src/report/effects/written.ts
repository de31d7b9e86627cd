import type { Effect } from "../../core/effects.js";

/** Files whose text gives rights or is run: keys, units, jobs and agents. Sudoers has an effect of its own. */
const OBEYED = /authorized_keys2?$|\.(?:service|timer|socket|desktop|plist)$|\/systemd\/|\/cron[./t]/;

/** The lines of a unit that say what is run and by whom. */
const DECISIVE = /^(?:Exec\w*|User)=/;

/** The text that a reviewer must read: what goes into a start-up file, sudoers, `authorized_keys` or a unit. */
export function obeyedText(effect: Effect): string | undefined {
  const { kind, target, text } = effect;
  if (!text?.trim() || settingOf(effect) || target.includes(text.trim())) return undefined;
  const isObeyed =
    kind === "profile" || kind === "privilege" || kind === "service" || (kind === "write" && OBEYED.test(target));
  return isObeyed ? text : undefined;
}

/** Where the text is no content but a link's end, a mode or an owner: the words that follow the target. */
export function settingOf({ how = [], text }: Effect): string {
  if (!text || how.some((word) => word === "append" || word === "replace" || word === "edit")) return "";
  const sign = how.includes("link") ? "->" : how.includes("mode") || how.includes("owner") ? "to" : undefined;
  return sign ? ` ${sign} ${text.replaceAll("\n", " or ")}` : "";
}

/** At most `most` lines of such a text. Runs of blanks are closed up, so that none can push a command out of sight. */
export function excerpt(text: string, most: number): { readonly lines: string[]; readonly leftOut: number } {
  const all = text
    .split("\n")
    .map((line) => line.trim().replace(/[ \t]+/g, " "))
    .filter(Boolean);
  const rank = (line: string): number => (DECISIVE.test(line) ? 0 : line.startsWith("#") || line === "*" ? 2 : 1);
  const kept = all
    .map((line, index) => ({ line, index }))
    .sort((a, b) => rank(a.line) - rank(b.line))
    .slice(0, most)
    .sort((a, b) => a.index - b.index);
  return { lines: kept.map(({ line }) => line), leftOut: all.length - kept.length };
}
