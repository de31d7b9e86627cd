import type { Effect } from "../../core/effects.js";

/** Files whose text gives rights or is run: keys, rules for sudo, units, jobs and agents. */
const OBEYED =
  /authorized_keys2?$|\/sudoers|\/doas\.conf$|\.(?:service|timer|socket|desktop|plist)$|\/systemd\/|\/cron[./t]/;

/** The lines of a unit that say what is run and by whom. */
const DECISIVE = /^(?:Exec\w*|User)=/;

/** The text that a reviewer must read: what goes into a start-up file, sudoers, `authorized_keys` or a unit. */
export function obeyedText({ kind, target, text, how, risks }: Effect): string | undefined {
  if (how?.includes("link") || !text?.trim()) return undefined;
  if (kind === "profile" || kind === "privilege" || kind === "service")
    return target.includes(text.trim()) ? undefined : text;
  return kind === "write" && (OBEYED.test(target) || risks?.includes("grants-access")) ? text : undefined;
}

/** At most `most` lines of such a text. Runs of blanks are closed up, so that none can push a command out of sight. */
export function excerpt(text: string, most: number): { readonly lines: string[]; readonly leftOut: number } {
  const all = text
    .split("\n")
    .map((line) => line.trim().replace(/[ \t]+/g, " "))
    .filter(Boolean);
  const rank = (line: string): number => (DECISIVE.test(line) ? 0 : line.startsWith("#") ? 2 : 1);
  const kept = all
    .map((line, index) => ({ line, index }))
    .sort((a, b) => rank(a.line) - rank(b.line))
    .slice(0, most)
    .sort((a, b) => a.index - b.index);
  return { lines: kept.map(({ line }) => line), leftOut: all.length - kept.length };
}
