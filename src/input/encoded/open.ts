import { findBeginLine, fromUu } from "../../codecs/uu.js";
import { type ByteString, NEWLINE, toByteString, toBytes } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { subjectOf } from "../labels.js";
import { findScripts } from "../scan/scripts.js";
import { inside, slicer, stringOf, type Text } from "../text.js";
import { type Block, findBlocks } from "./blocks.js";
import type { Encoding } from "./form.js";

/** No line of any encoding is short and has a lower-case letter beside a blank. */
const DELIMITER = "end of the encoded file";
const RETURN = 0x0d;

/** For a text with no script, whose encoded lines may have no opening line to announce them. */
export function openEncoded(text: Text, budget: Budget): Text[] | undefined {
  if (text.bytes.subarray(0, 1024).includes(0)) return undefined;
  const plain = withLineFeeds(text, budget);
  const blocks = findBlocks(plain.bytes, budget);
  if (blocks.length === 0) return undefined;
  const { texts, end, subject } = separate(plain, blocks, budget);
  return [...texts, { ...slicer(plain)(end, plain.bytes.length), subject }];
}

/** `Content-Transfer-Encoding: x-uuencode` around a script. Any other file is a member, as in a plain message. */
export function decodeUuBody(body: Text, budget: Budget): Text[] {
  const content = Content.of(body.bytes);
  const header = findBeginLine(content);
  if (!header) return [body];
  const { data, end, damage } = fromUu(content, header, budget);
  const decoded = { ...inside(body, "uuencoding", data, () => 1), fromLines: undefined, isPosted: false };
  if (damage || !findScripts(decoded.bytes, budget).some(({ outline }) => outline.length > 0)) return [body];
  const slice = slicer(body);
  return [slice(0, header.start), decoded, slice(end, body.bytes.length)];
}

/** The one-command script that decodes some lines, so that the file meets the same sandbox and policy as any member. */
export function scriptFor(
  first: Text,
  { name, encoding }: { readonly name: ByteString | undefined; readonly encoding: Encoding },
  lines: readonly Buffer[],
  budget: Budget,
): Text {
  const isUu = encoding === "uuencode" || encoding === "base64";
  // The remark tells two files apart where parts are compared, so a file with no name shows some of its data.
  const remark = (name || toByteString(lines[0] as Buffer, 0, 32)).replace(/[\0-\x1f]/g, "?");
  const command = `${isUu ? "uudecode" : `safeshar-decode ${encoding}`} << '${DELIMITER}' # ${remark}`;
  const closing = toBytes(`${lines.at(-1)?.at(-1) === NEWLINE ? "" : "\n"}${DELIMITER}\n`);
  budget.produce(lines.reduce((sum, { length }) => sum + length, 0));
  const script = Buffer.concat([toBytes(`${command}\n`), ...lines, closing]);
  const text = { ...first, encoded: undefined, fromLines: undefined, isPosted: false, decoder: command };
  return inside(text, isUu ? "uuencoding" : encoding, script, (line) => Math.max(line - 1, 1));
}

/** No CR is data here, and pieces that came by different ways may each have line ends of their own. */
export function withLineFeeds(text: Text, budget: Budget): Text {
  if (!text.bytes.includes(RETURN)) return text;
  return { ...text, bytes: toBytes(stringOf(text, budget).replace(/\r+\n?/g, "\n")) };
}

/** What a text holds up to `end`, and the subject of the message that goes on there. */
export interface Separated {
  readonly texts: Text[];
  readonly end: number;
  readonly subject: ByteString | undefined;
}

/** Gives a text's prose, its whole files, each as a script, and its pieces, which mean nothing until they are joined. */
export function separate(text: Text, blocks: readonly Block[], budget: Budget): Separated {
  const slice = slicer(text);
  const texts: Text[] = [];
  let { subject } = text;
  let from = 0;
  for (const block of blocks) {
    const prose: Text[] = [];
    const runs = block.runs.map(([start, end]) => {
      prose.push(slice(from, start));
      from = end;
      return withLineFeeds(slice(start, end), budget);
    });
    // Messages may have been saved one after another, so a subject of its own comes before the inherited one.
    const preamble = prose[0] as Text;
    subject = subjectOf({ ...preamble, subject: undefined }, preamble.bytes.length) ?? subject;
    const first = { ...(runs[0] as Text), subject, damage: block.doubt ?? text.damage };
    const lines = runs.map(({ bytes }) => bytes);
    const { name, ends, encoding, place } = block;
    const encoded = { name, ends, encoding, place, preamble: { ...preamble, subject } };
    const isWhole = name !== undefined && ends;
    texts.push(
      preamble,
      isWhole ? scriptFor(first, block, lines, budget) : { ...first, bytes: Buffer.concat(lines), encoded },
    );
    for (const gap of prose.slice(1)) texts.push(gap);
  }
  return { texts, end: from, subject };
}
