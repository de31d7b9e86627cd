/** The kinds of effect, the gravest first, each with the words that complete "It would". */
export const EFFECT_KINDS = {
  "run-download": "run what it downloads",
  upload: "send data to",
  privilege: "gain privileges with",
  account: "change accounts",
  service: "start or schedule",
  system: "change the system with",
  profile: "change start-up files",
  remove: "remove",
  read: "read",
  run: "start its own",
  package: "install packages",
  write: "write",
  download: "download",
  unknown: "run unknown programs",
} as const;

export type EffectKind = keyof typeof EFFECT_KINDS;

/** The words that say how an effect is carried out. */
export const HOWS = [
  // To a file: adds to its end, writes it anew, or changes it in place.
  "append",
  "replace",
  "edit",
  // Makes a folder or a link, or changes who may use something.
  "folder",
  "link",
  "mode",
  "owner",
  // Reaches all that lies below the path.
  "recursive",
  // A `remove` that keeps the file under another name.
  "move",
  // To a service, a package or an account. With none of these it is started, installed or added.
  "stop",
  "update",
  "remove",
  // A download that must pass a digest or a signature.
  "verified",
  // Done by shell text that is left for later, in a start-up file, a job or a unit.
  "later",
] as const;

export type How = (typeof HOWS)[number];

/** What a careful reviewer would stop at, the gravest first. */
export const RISKS = [
  "wipes",
  "secrets",
  "grants-access",
  "hidden",
  "unverified",
  "insecure",
  "replaces",
  "shared-temp",
  "world-writable",
] as const;

export type Risk = (typeof RISKS)[number];

/** How far a script reaches, the mildest first. */
export const GRADES = ["contained", "user", "system", "harmful"] as const;

export type Grade = (typeof GRADES)[number];

/**
 * One thing that running a script would do to a machine, beyond its own folder and its temporary ones.
 * Every text field may hold archive text, and must be escaped before it is shown.
 */
export interface Effect {
  readonly kind: EffectKind;
  /** A URL, a path or a name. The home folder is `~`, and a part that is known only at run time is `*`. */
  readonly target: string;
  /** Whether it depends on the host or on an answer. */
  readonly conditional: boolean;
  /** Whether it can happen only if the script is given command-line arguments. */
  readonly needsOptions: boolean;
  /** Whether it is done through sudo or the like. */
  readonly root: boolean;
  readonly input: string;
  /** The script inside the payload that does it; absent for the outer script. */
  readonly member?: string | undefined;
  /** The line in `member`, if there is one, and otherwise in the user's own file. */
  readonly line: number;
  /** Absent if there is nothing to add to the kind. */
  readonly how?: readonly How[] | undefined;
  /** What is written, or an unknown program's arguments, where that is known and short. */
  readonly text?: string | undefined;
  /** The gravest first. Absent if there are none. */
  readonly risks?: readonly Risk[] | undefined;
  /** The mishap that it takes, in words that follow "if": "APP_ROOT is empty", "the cd on line 4 fails". */
  readonly when?: string | undefined;
}

/** Something that may have effects which are not listed. */
export interface NotFollowed extends Pick<Effect, "needsOptions" | "input" | "member" | "line"> {
  /** A file, a program or a command. */
  readonly subject: string;
  /** What it is, or what became of it: "a binary". */
  readonly reason: string;
  /** The code or the command that was not followed, where the script holds it. */
  readonly text?: string | undefined;
  /** True if a limit stopped the analysis here. */
  readonly cutShort?: boolean | undefined;
}

/** Verbs that say more than the kind's own. The first whose word an effect has is taken. */
const VERBS: Readonly<Partial<Record<EffectKind, Partial<Record<How, string>>>>> = {
  "run-download": { verified: "run a verified download" },
  account: { remove: "remove accounts" },
  service: { remove: "remove services", stop: "stop services" },
  profile: { replace: "replace start-up files", edit: "edit start-up files", append: "add to start-up files" },
  remove: { move: "move away", recursive: "remove, with contents" },
  package: { remove: "remove packages", update: "update packages", verified: "install verified packages" },
  write: {
    replace: "write",
    edit: "edit",
    append: "add to",
    link: "link",
    owner: "set the owner of",
    folder: "write",
    mode: "set the mode of",
  },
  download: { verified: "download and verify" },
};

/** What the effect does, without its target: "as root, add to". */
export function effectVerb({ kind, root, how = [] }: Pick<Effect, "kind" | "root" | "how">): string {
  const verb = Object.entries(VERBS[kind] ?? {}).find(([word]) => how.includes(word as How))?.[1] ?? EFFECT_KINDS[kind];
  return `${how.includes("later") ? "later, " : ""}${root && kind !== "privilege" ? "as root, " : ""}${verb}`;
}

/** Whether `target` is one of those that `shape` stands for, with its `*`s. */
export function fits(target: string, shape: string): boolean {
  const [first = "", ...parts] = shape.split("*");
  const last = parts.pop();
  if (last === undefined || !target.startsWith(first)) return target === shape;
  let at = first.length;
  for (const part of parts) {
    at = target.indexOf(part, at);
    if (at < 0) return false;
    at += part.length;
  }
  return target.length - last.length >= at && target.endsWith(last);
}

export function describeNotFollowed({ subject, reason }: NotFollowed): string {
  return `Not followed: ${subject}, ${reason}`;
}

/** The effect as one sentence. */
export function describeEffect(effect: Effect): string {
  const when = effect.needsOptions ? "With options, it could" : effect.conditional ? "It could" : "It would";
  const verb = effectVerb(effect);
  return `${when}${/^(?:later|as root),/.test(verb) ? "," : ""} ${verb}: ${effect.target}`;
}
