import { type ByteString, encodeText, toByteString, toBytes } from "../../core/bytes.js";
import type { Budget } from "../../core/limits.js";
import { isUtf8 } from "../../core/platform.js";
import { inside, slicer, stringOf, type Text } from "../text.js";

const WRAPPER = "a web page";
const OPENING = /^\s*<(?:!doctype\s+html|\?xml|!--|(?:html|head|body|meta|title|pre|div|p|h1|table|tt|code)[\s>])/i;
const MARKUP = /<(\/?)([a-z][a-z0-9]*)(?:\s[^<>]{0,2000})?\/?>|<!--|-->|<[!?][^<>\n]{0,200}>|\n/gi;
const ENTITY = /&(?:#\d{1,7}|#x[\da-f]{1,6}|[a-z][a-z\d]{1,31});/gi;
const COMMON_ENTITIES = new Map([
  ["&lt;", "<"],
  ["&gt;", ">"],
  ["&amp;", "&"],
  ["&quot;", '"'],
  ["&#39;", "'"],
  ["&#x27;", "'"],
  ["&nbsp;", " "],
]);
const BLOCK = /^(?:p|div|pre|h[1-6]|hr|li|ul|ol|dl|dt|dd|tr|table|blockquote|title|body|section|article|footer)$/;
/** Pages often leave `<` unescaped in a listing, so there only these count as tags, and `<vector>` is text. */
const INSIDE_LISTING = /^(?:a|b|i|u|em|strong|span|font|code|tt|wbr|br|pre|div|p|hr|img|small|mark)$/;

export function looksLikePage(bytes: Buffer): boolean {
  return OPENING.test(toByteString(bytes, 0, 256));
}

export function undoPage(text: Text, budget: Budget): Promise<Text[]> | undefined {
  // What a page shows may begin with a tag too, or with one so broken that it was left standing.
  return text.undone.at(-1) !== WRAPPER && looksLikePage(text.bytes) ? readPage(text, budget) : undefined;
}

/** The text of a web page. What follows its last listing is kept apart, so that it cannot run on into a script. */
export async function readPage(text: Text, budget: Budget): Promise<Text[]> {
  const source = stringOf(text, budget);
  const page = new PageText(await entityDecoder(source, text.bytes), breaksLinesWithTags(source));
  let at = 0;
  for (const match of source.matchAll(MARKUP)) {
    budget.step(0.2);
    page.addText(source.slice(at, match.index));
    page.addMarkup(match[0], match[2]?.toLowerCase(), match[1] === "/");
    at = match.index + match[0].length;
  }
  page.addText(source.slice(at));
  const bytes = toBytes(page.chunks.join(""));
  const slice = slicer(inside({ ...text, isPosted: true }, WRAPPER, bytes, (line) => page.sourceLines[line - 1] ?? 1));
  const end = page.listingEnd ?? bytes.length;
  return [slice(0, end), slice(end, bytes.length)];
}

/** Where `<br>` ends the lines, the line breaks of the source mean nothing. */
function breaksLinesWithTags(source: ByteString): boolean {
  let balance = 0;
  for (const [found] of source.matchAll(/<br\b|\n/gi)) balance += found === "\n" ? -1 : 4;
  return balance > 0;
}

async function entityDecoder(source: ByteString, bytes: Buffer): Promise<(text: ByteString) => ByteString> {
  let rare = false;
  for (const [entity] of source.matchAll(ENTITY)) rare ||= !COMMON_ENTITIES.has(entity);
  const decode = rare ? (await import("entities/decode")).decodeHTMLStrict : String;
  const declaresUtf8 = /charset=["']?utf-8/i.test(source.slice(0, 4096));
  const noBreakSpace = isUtf8(bytes) ? /\xc2\xa0/g : /\xa0/g;
  const bytesOf = (entity: string): ByteString => {
    const character = decode(entity).replace("\xa0", " ");
    return declaresUtf8 || /[^\0-\xff]/.test(character) ? encodeText(character) : character;
  };
  return (text) =>
    text.replace(noBreakSpace, " ").replace(ENTITY, (entity) => COMMON_ENTITIES.get(entity) ?? bytesOf(entity));
}

class PageText {
  readonly chunks: ByteString[] = [];
  /** The line of the source at which each line of the text begins. */
  readonly sourceLines = [1];
  listingEnd: number | undefined;
  private length = 0;
  private sourceLine = 1;
  private atLineStart = true;
  private listing = false;
  private hidden = false;

  constructor(
    private readonly decode: (text: ByteString) => ByteString,
    private readonly breaksWithTags: boolean,
  ) {}

  addText(text: ByteString): void {
    if (text !== "" && !this.hidden) this.append(this.decode(text));
  }

  addMarkup(markup: ByteString, tag: string | undefined, closes: boolean): void {
    if (markup === "\n") this.addLineFeed();
    else if (this.listing && !INSIDE_LISTING.test(tag ?? "")) this.addText(markup);
    else if (tag === "script" || tag === "style") this.hidden = !closes;
    else if (tag === "br" || (tag && BLOCK.test(tag) && !this.atLineStart)) this.append("\n");
    if (markup !== "\n") this.sourceLine += markup.split("\n").length - 1;
    if (tag !== "pre") return;
    this.listing = !closes;
    this.listingEnd = closes ? this.length : undefined;
  }

  private addLineFeed(): void {
    this.sourceLine++;
    if (this.listing || !this.breaksWithTags) this.append("\n");
    else if (!this.atLineStart) this.append(" ");
    if (this.atLineStart) this.sourceLines[this.sourceLines.length - 1] = this.sourceLine;
  }

  private append(text: ByteString): void {
    this.chunks.push(text);
    this.length += text.length;
    this.atLineStart = text.endsWith("\n");
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.sourceLines.push(this.sourceLine);
  }
}
