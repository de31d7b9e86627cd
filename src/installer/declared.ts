import type { ByteString } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import { measureBytes } from "../core/digests.js";
import type { Budget } from "../core/limits.js";
import type { CheckKind } from "../core/members.js";
import type { Checked } from "./payload-checks.js";

/** More than any real header declares. */
const MOST_VALUES = 16;

const DIGESTS: readonly { readonly kind: CheckKind; readonly name: RegExp; readonly value: RegExp }[] = [
  { kind: "cksum", name: /crc|cksum/i, value: /^\d{1,10}$/ },
  { kind: "md5", name: /md5/i, value: /^[0-9a-f]{32}$/i },
  { kind: "sha1", name: /sha/i, value: /^[0-9a-f]{40}$/i },
  { kind: "sha256", name: /sha/i, value: /^[0-9a-f]{64}$/i },
  { kind: "sha512", name: /sha/i, value: /^[0-9a-f]{128}$/i },
];
const DECLARATION = /^[ \t]*(?:(?:readonly |export |local )?(\w{1,32})=|# (\w{1,32}): )(.{0,2000})$/gm;
const TAKES_DIGEST =
  /^[^#\n]{0,400}?(?:\b((?:md5|sha\d*|b[23]|xxh\d*|ck)sum|openssl +(?:dgst|md5|sha\d+)|gpg2? +--verify)\b|[|`(/] *(sum|md5|sha256|digest)(?=[ `)|])|\b(hashlib|Digest::\w+))/m;

/** Gives the program with which some text takes a digest. */
export function digestProgramIn(text: ByteString): ByteString | undefined {
  return TAKES_DIGEST.exec(text)?.slice(1).find(Boolean);
}

/** What a script states at the start of a line, as `NAME="value"` or `# NAME: value`, for when it cannot be followed. */
export class Declarations {
  private readonly values = new Map<string, ByteString>();
  /** Where the line after the last declared digest begins. */
  private afterDigests = 0;

  constructor(private readonly script: ByteString) {
    for (const { 0: line, 1: variable, 2: label, 3: text = "", index } of script.matchAll(DECLARATION)) {
      const name = (variable ?? label) as string;
      const value = text.trim().replace(/^(["'])(.*)\1$/, "$2");
      // An earlier line may compute what a later one declares.
      if (this.values.has(name) && !/[$`]/.test(this.values.get(name) ?? "")) continue;
      this.values.set(name, value);
      if (DIGESTS.some((one) => one.name.test(name) && one.value.test(value)))
        this.afterDigests = index + line.length + 1;
    }
  }

  get label(): ByteString | undefined {
    const values = ["label", "INSTALLER_NAME", "NAME"].map((name) => this.values.get(name)?.replace(/^"(.*)"$/, "$1"));
    return values.find((value) => value && !/[$`"]/.test(value));
  }

  get startupCommand(): ByteString | undefined {
    const script = this.values.get("script");
    return script && !/[$`]/.test(script) ? `${script} ${this.values.get("scriptargs") ?? ""}`.trim() : undefined;
  }

  /** An option with which the script would give its members other names than the archive has. */
  get renamingOption(): ByteString | undefined {
    return /^[^#\n]{0,400}?\btar\b.{0,200}?(--(?:transform|xform|strip(?:-components)?|one-top-level))/m.exec(
      this.script,
    )?.[1];
  }

  /** The sizes of the archives that follow the script. */
  get sizes(): number[] {
    return this.wordsOf(/sizes$/i)
      .filter((word) => /^\d+$/.test(word))
      .map(Number);
  }

  /** A program with which the script checks something. A header that declares only zeros has its check turned off. */
  get digestProgram(): ByteString | undefined {
    const declared = DIGESTS.flatMap(({ name, value }) => this.wordsOf(name).filter((word) => value.test(word)));
    if (declared.length > 0 && declared.every((word) => /^0+$/.test(word))) return undefined;
    return digestProgramIn(this.script);
  }

  /**
   * Holds each digest that the script names against what it may be of: a run of a declared size, one of the `pieces`
   * of the payload, all of the payload, or all that follows the digests. `whole` is the script with its payload.
   * A mismatch counts only for a variable whose name says that it is such a digest.
   */
  check(
    whole: Content,
    payloadStart: number,
    pieces: readonly Content[],
    taken: readonly Checked[],
    budget: Budget,
  ): Checked[] {
    const payload = whole.slice(payloadStart);
    const sized = this.runsOf(payload);
    const all = [...sized, ...pieces.slice(0, MOST_VALUES), payload, whole.slice(this.afterDigests)];
    const subjects = all.filter((data, index) => all.findIndex((other) => other.isSame(data)) === index);
    const literals = this.script.match(/\b[0-9a-f]{32,128}\b/gi)?.slice(0, MOST_VALUES) ?? [];
    return DIGESTS.filter(({ kind }) => !taken.some(({ check }) => check.kind === kind && !check.passed)).flatMap(
      ({ kind, name, value }) => {
        const measured = new Map<Content, string>();
        const measure = (data: Content): string => {
          if (!measured.has(data)) {
            budget.scan(data.length);
            measured.set(data, measureBytes(kind, data)[0]);
          }
          return measured.get(data) as string;
        };
        const named = this.wordsOf(name);
        // Zeros stand for a digest that was not taken.
        const words = [...new Set([...named, ...literals])].filter((word) => value.test(word) && /[^0]/.test(word));
        return words.flatMap((word): Checked[] => {
          const declared = word.toLowerCase();
          if (taken.some(({ check }) => check.declared === declared)) return [];
          const data = subjects.find((subject) => measure(subject) === declared);
          if (data) return [{ check: { kind, declared, actual: declared, passed: true }, data }];
          if (!named.includes(word)) return [];
          return [{ check: { kind, declared, actual: measure(subjects[0] as Content), passed: false }, data: whole }];
        });
      },
    );
  }

  private runsOf(payload: Content): Content[] {
    let end = 0;
    return this.sizes.map((size) => {
      end += size;
      return payload.slice(end - size, end);
    });
  }

  private wordsOf(name: RegExp): ByteString[] {
    return [...this.values].flatMap(([key, value]) => (name.test(key) ? value.split(" ") : [])).slice(0, MOST_VALUES);
  }
}
