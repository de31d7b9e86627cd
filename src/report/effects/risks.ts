import { type Effect, effectVerb, type How, RISKS, type Risk } from "../../core/effects.js";
import { baseName } from "../../core/names.js";

/** One risk of one effect, in words. Every text may hold archive text, and must be escaped before it is shown. */
export interface RiskLine {
  readonly risk: Risk;
  /** What it takes, if anything: "if APP_ROOT is empty", "given options". */
  readonly condition?: string | undefined;
  /** What then happens, in words that the effect's target completes: "it removes". */
  readonly consequence: string;
  /** All of it: "if APP_ROOT is empty, it removes /*". */
  readonly sentence: string;
  /** "setup.sh:59". */
  readonly place: string;
  readonly effect: Effect;
}

const CONSEQUENCES: Readonly<Record<Risk, (effect: Effect) => string>> = {
  wipes: (effect) => `it ${wipingOf(effect).does}`,
  secrets: ({ kind }) => (kind === "upload" ? "it sends secrets to" : "it reads the secrets in"),
  "grants-access": accessOf,
  hidden: (effect) => `text that it first decodes would ${effectVerb({ ...effect, root: false })}:`,
  unverified: ({ kind }) => `it ${kind === "package" ? "installs" : "runs"} a download that it does not verify:`,
  insecure: ({ kind, target }) => {
    if (/^(?:http|ftp|git):\/\//i.test(target))
      return `it ${kind === "upload" ? "sends data" : "downloads"} without encryption:`;
    return "it turns off a check of certificates or signatures for";
  },
  replaces: () => "it replaces, and does not add to,",
  "shared-temp": (effect) => `it has root use a fixed name in /tmp, to ${effectVerb({ ...effect, root: false })}:`,
  "world-writable": () => "it lets anyone write",
};

/** The gravest first; among equals, those that need no options. */
export function riskLines(effects: readonly Effect[]): RiskLine[] {
  const risky = effects.filter(({ risks }) => risks).sort((a, b) => Number(a.needsOptions) - Number(b.needsOptions));
  const lines = RISKS.flatMap((risk) =>
    risky.filter(({ risks }) => risks?.includes(risk)).map((effect) => riskLine(risk, effect)),
  );
  // One command may both download and run a URL, which is one thing to worry about.
  const distinct = new Map<string, RiskLine>();
  for (const line of lines) {
    const key = JSON.stringify([line.sentence, line.effect.input, line.place]);
    if (!distinct.has(key)) distinct.set(key, line);
  }
  return [...distinct.values()];
}

function riskLine(risk: Risk, effect: Effect): RiskLine {
  const { when, needsOptions, target } = effect;
  const conditions = [...(needsOptions ? ["given options"] : []), ...(when ? [`if ${when}`] : [])];
  const condition = conditions.join(" and ") || undefined;
  const consequence = CONSEQUENCES[risk](effect);
  const sentence = `${condition ? `${condition}, ` : ""}${consequence} ${target}`;
  return { risk, condition, consequence, sentence, place: placeOfEffect(effect), effect };
}

/** Not escaped. */
export function placeOfEffect({ input, member, line }: Pick<Effect, "input" | "member" | "line">): string {
  return `${member ?? baseName(input)}:${line}`;
}

/** What an effect with the risk `wipes` does to its target, as in "it removes" and "it can remove". */
export function wipingOf({ kind, how = [], target }: Effect): { readonly does: string; readonly can: string } {
  const is = (word: How): boolean => how.includes(word);
  if (kind === "remove")
    return is("move") ? { does: "moves away", can: "move away" } : { does: "removes", can: "remove" };
  if (target.startsWith("/dev/") || kind === "system") return { does: "overwrites a disk:", can: "overwrite a disk:" };
  const what = is("owner") ? "the owner of " : is("mode") ? "the mode of " : "";
  const whole = `${what}${is("recursive") && !target.endsWith("*") ? "all of " : ""}`;
  return { does: `changes ${whole}`.trim(), can: `change ${whole}`.trim() };
}

function accessOf({ kind, target }: Effect): string {
  if (/authorized_keys2?$/.test(target)) return "it adds a login key to";
  if (/sudoers|doas\.conf/.test(target)) return "it gives rights to use root in";
  if (kind === "account") return "it gives privileges to the account";
  return kind === "privilege" ? "it sets the set-id bit of" : "it grants access through";
}
