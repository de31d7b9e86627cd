import { countDigits, fromBase64 } from "../../codecs/base64.js";
import { lineEnd, toByteString } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { inside, SHELL_OPERATOR, slicer, type Text } from "../text.js";

const PADDING = 0x3d;
/** No word is this long, and hardly a mailer's lines are shorter. */
const LONG_LINE = 24;

/**
 * Decodes a MIME body. RFC 2045 has characters outside the alphabet ignored, but a mailing list's footer is made of
 * the alphabet too, so whatever follows the encoded lines becomes a text of its own.
 */
export function decodeBase64Body(body: Text, budget: Budget): Text[] {
  const { bytes } = body;
  const slice = slicer(body);
  const lines = new EncodedLines();
  const audited: Text[] = [];
  let end = 0;
  budget.scan(bytes.length);
  for (let at = 0, next = 0; at < bytes.length; at = next) {
    const stop = lineEnd(bytes, at);
    next = Math.min(stop + 1, bytes.length);
    const { digits, strays } = countDigits(bytes, at, stop);
    if (digits > 0 && !lines.add(digits, strays, endsInPadding(bytes, at, stop))) break;
    if (digits > 0) end = next;
    else lines.pause();
    if (strays > 0 && SHELL_OPERATOR.test(toByteString(bytes, at, stop))) audited.push(slice(at, next));
  }
  // Some archives store a message decoded, under its old headers.
  if (end === 0) return [body];
  const decoded = inside(body, "base64", fromBase64(Content.of(bytes).slice(0, end), budget).data, () => 1);
  const rest = slicer(body)(end, bytes.length);
  const damage = lines.fault(rest.bytes) ?? body.damage;
  return [{ ...decoded, damage, fromLines: undefined, isPosted: false }, ...audited, rest];
}

function endsInPadding(bytes: Buffer, start: number, end: number): boolean {
  for (let at = Math.max(start, end - 4); at < end; at++) if (bytes[at] === PADDING) return true;
  return false;
}

/** Tells the encoded lines from what follows them, by their widths and by where the groups of four end. */
class EncodedLines {
  private width = 0;
  private total = 0;
  /** The last line could be the last of all. */
  private closed = false;
  private paused = false;
  private misaligned = false;

  /** For a line with nothing of the alphabet. */
  pause(): void {
    this.paused = this.total > 0;
  }

  /** False if the line is not encoded data. `digits` counts padding too. */
  add(digits: number, strays: number, padded: boolean): boolean {
    if (!this.belongs(digits, strays, padded)) return false;
    this.width ||= digits;
    this.total += digits;
    this.closed = padded || (digits < this.width && this.total % 4 === 0);
    this.misaligned ||= padded && this.total % 4 !== 0 && digits >= LONG_LINE;
    this.paused = false;
    return true;
  }

  fault(rest: Buffer): string | undefined {
    if (this.misaligned || this.total % 4 === 1 || (this.closed && this.total % 4 !== 0)) {
      return "The base64 of the message has lost or gained a character";
    }
    const goesOn = this.width >= LONG_LINE && new RegExp(`^[A-Za-z0-9+/]{${Math.min(this.width, 60)}}`, "m");
    const interrupted = !this.closed && goesOn && goesOn.test(toByteString(rest, 0, 1 << 14));
    return interrupted ? "The base64 of the message is interrupted by other text" : undefined;
  }

  private belongs(digits: number, strays: number, padded: boolean): boolean {
    const whole = (this.total + digits) % 4 === 0;
    const fewStrays = strays <= Math.max(2, digits / 10);
    if (this.total === 0) return strays === 0 || (fewStrays && digits >= LONG_LINE);
    if (strays === 0)
      return !(this.closed || this.paused) || this.total % 4 !== 0 || (whole && this.isFull(digits, padded));
    if (this.closed) return fewStrays && digits === this.width;
    if (digits === this.width || (whole && padded)) return true;
    return fewStrays && !this.paused && (whole || digits >= LONG_LINE);
  }

  private isFull(digits: number, padded: boolean): boolean {
    return padded || !this.closed || digits >= Math.min(this.width, LONG_LINE);
  }
}
