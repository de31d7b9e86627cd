import type { Budget } from "../../core/limits.js";
import { findBlocks, opensBlock } from "../encoded/blocks.js";
import { openEncoded, separate, withLineFeeds } from "../encoded/open.js";
import { subjectOf } from "../labels.js";
import { findScripts, type Scanned, type Script, scanUntil } from "../scan/scripts.js";
import { slicer, stringOf, type Text } from "../text.js";
import type { Unwrapped } from "../unwrapped.js";
import { enclosedAt, escapedFrom, isDigest, isDigestRule, signedAt, undoEscapes, undoSigning } from "./dashes.js";

// Some wrappers begin anywhere in a posting: an encoded file, a signed text, an enclosed message. A member may hold any
// of them too, so they are looked for by the pass that finds the scripts, which sees no line of a member.

const RETURN = 0x0d;

/** Finds a posting's scripts, as far as the first such wrapper. */
export function scanPosting(text: Text, budget: Budget, from = 0): Scanned {
  const bytes = text.bytes.subarray(from);
  return scanUntil(bytes, budget, (offset) => {
    if (opensBlock(bytes, offset, budget) || signedAt(bytes, offset)) return true;
    const start = enclosedAt(bytes, offset);
    if (start === undefined) return false;
    return (isDigestRule(bytes, offset) && isDigest(text)) || escapedFrom(bytes, start, budget) !== undefined;
  });
}

/** Cuts a posting at each such wrapper, and undoes it. `first` is what `scanPosting` gave. */
export function openEmbedded(text: Text, first: Scanned, budget: Budget): (Text | Unwrapped)[] {
  const { bytes } = text;
  if (hasMixedLineEnds(text, budget)) return [withLineFeeds(text, budget)];
  const cutter = new Cutter(text, budget);
  for (let { stop, scripts } = first; stop !== undefined; { stop, scripts } = scanPosting(text, budget, cutter.from)) {
    const at = cutter.from + stop;
    if (opensBlock(bytes, at, budget)) cutter.takeBlock(at, cutter.from + Math.min(scripts.at(-1)?.end ?? 0, stop));
    else cutter.takeEscaped(at);
  }
  cutter.takeProse(bytes.length);
  return cutter.texts;
}

/** Pieces that came by different ways may end their lines in CR alone. Beside a script, a CR may be a member's own. */
function hasMixedLineEnds(text: Text, budget: Budget): boolean {
  const { bytes } = text;
  return bytes.includes(RETURN) && /\r[^\r\n]/.test(stringOf(text, budget)) && findScripts(bytes, budget).length === 0;
}

/** The encoded files after the end of a plain script. The script itself stays whole, as a shell would read it. */
export function encodedAfter(text: Text, { end }: Script, budget: Budget): Text[] {
  if (end === text.bytes.length) return [];
  const texts = openEncoded(slicer(text)(end, text.bytes.length), budget) ?? [];
  return texts.filter(({ decoder, encoded }) => decoder ?? encoded);
}

class Cutter {
  readonly texts: (Text | Unwrapped)[] = [];
  /** Where the text begins that has not been taken. */
  from = 0;
  private readonly slice: ReturnType<typeof slicer>;
  /** Of the message that goes on at `from`. */
  private context: Pick<Text, "subject" | "message">;

  constructor(
    private readonly text: Text,
    private readonly budget: Budget,
  ) {
    this.slice = slicer({ ...text, isPosted: true });
    this.context = { subject: text.subject, message: text.message };
  }

  /** Prose here is whatever no wrapper holds, so it may have scripts in it. */
  takeProse(end: number): void {
    if (end === this.from) return;
    const prose = this.take(end);
    this.texts.push(prose);
    const subject = subjectOf({ ...prose, subject: undefined }, prose.bytes.length) ?? prose.subject;
    this.context = { ...this.context, subject };
  }

  /** Pieces with no opening line may stand between the last script and the block. */
  takeBlock(at: number, scriptsEnd: number): void {
    this.takeProse(scriptsEnd);
    const rest = this.take(this.text.bytes.length);
    const { texts, end, subject } = separate(rest, findBlocks(rest.bytes, this.budget, at - scriptsEnd), this.budget);
    for (const text of texts) this.texts.push(text);
    this.from = scriptsEnd + end;
    this.context = { ...this.context, subject };
  }

  takeEscaped(at: number): void {
    const { text, budget } = this;
    const signed = signedAt(text.bytes, at);
    this.takeProse(at);
    if (signed) {
      this.takeMarks(signed.start);
      this.texts.push(undoSigning(this.take(signed.end), budget));
      return;
    }
    const start = enclosedAt(text.bytes, at) as number;
    this.takeMarks(start);
    if (isDigestRule(text.bytes, at) && isDigest(text)) this.context = { subject: undefined, message: {} };
    const escaped = escapedFrom(text.bytes, start, budget);
    if (escaped) this.texts.push(undoEscapes(this.take(escaped.end), budget));
  }

  /** The lines that announce a wrapper are kept for the audit. */
  private takeMarks(end: number): void {
    this.texts.push({ text: this.take(end), scripts: [] });
  }

  private take(end: number): Text {
    const piece = { ...this.slice(this.from, end), ...this.context };
    this.from = end;
    return piece;
  }
}
