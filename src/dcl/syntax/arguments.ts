import type { ByteString } from "../../core/bytes.js";
import { unquote, upperCase } from "./line.js";

/** The parameters and qualifiers of a command, such as `COPY/LOG A,B C`. */
export class Arguments {
  /** Each is a list, since commas and plus signs join several files into one parameter. */
  readonly parameters: ByteString[][] = [];
  private readonly qualifiers: [name: ByteString, value: ByteString][] = [];

  constructor(text: ByteString) {
    let joined = false;
    for (let at = 0; at < text.length; ) {
      const character = text[at] as string;
      if (character === "/") {
        at = this.readQualifier(text, at);
      } else if (endsWord(character)) {
        joined ||= character === "," || character === "+";
        at++;
      } else {
        const end = wordEnd(text, at);
        const list = joined ? this.parameters.at(-1) : undefined;
        if (list) list.push(unquote(text.slice(at, end)));
        else this.parameters.push([unquote(text.slice(at, end))]);
        joined = false;
        at = end;
      }
    }
  }

  /** The value of a qualifier, however it is abbreviated; empty if it has none. The last one wins. */
  get(name: string): ByteString | undefined {
    return this.qualifiers.findLast(([given]) => abbreviates(given, name))?.[1];
  }

  has(name: string): boolean {
    return this.get(name) !== undefined;
  }

  /** The first qualifier that is none of `known`. One that turns something off is always known. */
  unknown(known: readonly string[]): ByteString | undefined {
    const isKnown = (given: ByteString) => /^NO./.test(given) || known.some((name) => abbreviates(given, name));
    return this.qualifiers.find(([given]) => !isKnown(given))?.[0];
  }

  private readQualifier(text: ByteString, slash: number): number {
    const head = /\/\s*([^\s/=:,"]*)(\s*[=:]\s*)?/y;
    head.lastIndex = slash;
    const match = head.exec(text) as RegExpExecArray;
    const end = match[2] ? wordEnd(text, head.lastIndex) : head.lastIndex;
    this.qualifiers.push([upperCase(match[1] as string), unquote(text.slice(head.lastIndex, end))]);
    return end;
  }
}

export function abbreviates(given: ByteString, name: string): boolean {
  return given !== "" && name.startsWith(given);
}

/** The parameters of CALL and @, which only blanks divide. They keep their quotes. */
export function splitWords(text: ByteString): ByteString[] {
  return text.match(/(?:[^\s"]+|"[^"]*"?)+/g) ?? [];
}

function endsWord(character: string): boolean {
  return " \t/,+".includes(character);
}

function wordEnd(text: ByteString, start: number): number {
  let quoted = false;
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const character = text[at] as string;
    if (character === '"') quoted = !quoted;
    else if (quoted) continue;
    else if (character === "(" || character === "[") depth++;
    else if (character === ")" || character === "]") depth--;
    else if (depth <= 0 && endsWord(character)) return at;
  }
  return text.length;
}
