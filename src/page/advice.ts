// The engine's messages name the command's options. The page has buttons instead.
import { button, type Child, element } from "./elements.js";
import type { Remedies, Remedy } from "./messages.js";

interface Offer {
  readonly remedy: Remedy;
  readonly label: string;
  readonly why: string;
  /** For the banner, once it has been taken. */
  readonly taken: string;
}

const OFFERS: readonly Offer[] = [
  {
    remedy: "repair",
    label: "Repair",
    why: "Damage from transport can be undone, and the archive's own check then passes.",
    taken: "repaired",
  },
  {
    remedy: "salvage",
    label: "Salvage",
    why: "This copy has lost its white space. Approximate members can be recovered.",
    taken: "salvaged",
  },
  {
    remedy: "nested",
    label: "Open nested archives",
    why: "Some members are archives themselves.",
    taken: "nested archives opened",
  },
  {
    remedy: "applyPatches",
    label: "Apply patches",
    why: "Some inputs are patches for the archive.",
    taken: "patches applied",
  },
];

/** Advice ends its message, and each pattern is tied to that end, so that a name from the archive is never reworded. */
const REWORDINGS: readonly (readonly [advice: RegExp, words: string, remedy?: Remedy])[] = [
  [/; with --repair ([^']*)$/, '; after "Repair" $1', "repair"],
  [/; --salvage (recovers approximate \w+\.?)$/, '; "Salvage" $1', "salvage"],
  [/; --nested opens it\.$/, '; "Open nested archives" opens it.', "nested"],
  [/(\.d'), run: safeshar extract --nested .*$/, '$1, press "Open nested archives".', "nested"],
  [/; extract --apply-patches does that\.$/, '; "Apply patches" does that.', "applyPatches"],
  [/, which --apply-patches (applies to an archive given with it[^']*)$/, ', which "Apply patches" $1'],
  [/; --max-[a-z-]+ raises it(\.?)$/, "; only the safeshar command can raise it$1"],
  [/; --allow-symlinks makes it\.$/, "; only the safeshar command makes links."],
  [/; audit --trace lists each\.$/, "; only the safeshar command lists each."],
];

export function reworded(message: string): string {
  return REWORDINGS.reduce((text, [pattern, words]) => text.replace(pattern, words), message);
}

/** A button for each remedy that the findings, or an error, advise. */
export function offers(said: readonly { message: string }[], taken: Remedies, take: (remedy: Remedy) => void): Child {
  const advised = new Set(said.map(({ message }) => REWORDINGS.find(([pattern]) => pattern.test(message))?.[2]));
  return OFFERS.filter(({ remedy }) => advised.has(remedy) && !taken[remedy]).map(({ remedy, label, why }) =>
    element(
      "p",
      { className: "tools offer" },
      button(label, () => take(remedy)),
      why,
    ),
  );
}

export function remediesTaken(taken: Remedies): string[] {
  return OFFERS.filter(({ remedy }) => taken[remedy]).map((offer) => offer.taken);
}
