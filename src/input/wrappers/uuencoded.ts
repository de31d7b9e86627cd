import { findBeginLine, fromUu } from "../../codecs/uu.js";
import { type ByteString, NEWLINE, toByteString, toBytes } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { subjectOf } from "../labels.js";
import { findScripts, type Script } from "../scan/scripts.js";
import { inside, slicer, stringOf, type Text } from "../text.js";
import { type Block, findBlocks, findOpening } from "./uu-blocks.js";

/** No line of either encoding has a lower-case letter beside a blank. */
const DELIMITER = "end of the encoded file";
/** How far into a text a `begin` line is looked for before a script is. */
const EARLY = 1 << 14;

/**
 * For a text with no script. Gives its prose, its whole files, each as a script, and its pieces of files, which
 * mean nothing until they are joined.
 */
export function openUuencoded(text: Text, budget: Budget): Text[] | undefined {
  if (text.bytes.subarray(0, 1024).includes(0)) return undefined;
  const plain = withLineFeeds(text, budget);
  const blocks = findBlocks(plain.bytes, budget);
  return blocks.length > 0 ? separate(plain, blocks, budget) : undefined;
}

/** The same, for a text that opens with an encoded file. It spares a large one the search for a script in its lines. */
export function openEarlyUuencoded(text: Text, budget: Budget): Text[] | undefined {
  const head = text.bytes.subarray(0, EARLY);
  const start = findOpening(head, 0, budget);
  if (start === undefined || head.includes(0) || findScripts(head.subarray(0, start), budget).length > 0)
    return undefined;
  const plain = withLineFeeds(text, budget);
  const blocks = findBlocks(plain.bytes, budget);
  const bounds = [0, ...blocks.flatMap(({ runs }) => runs.flat()), plain.bytes.length];
  for (let index = 0; index < bounds.length; index += 2) {
    if (findScripts(plain.bytes.subarray(bounds[index], bounds[index + 1]), budget).length > 0) return undefined;
  }
  return blocks.length > 0 ? separate(plain, blocks, budget) : undefined;
}

/** Cuts a posting where an encoded file stands before, between or after its scripts. */
export function splitFromScripts(text: Text, scripts: readonly Script[], budget: Budget): Text[] | undefined {
  const { bytes } = text;
  const bounds = [0, ...scripts.flatMap((script) => [script.start, endOf(script, bytes, budget)]), bytes.length];
  const cuts: number[] = [];
  for (let index = 0; index < bounds.length; index += 2) {
    const [from, to] = bounds.slice(index, index + 2) as [number, number];
    const start = findOpening(bytes.subarray(0, to), from, budget);
    if (start !== undefined) cuts.push(start, to);
  }
  if (cuts.length === 0) return undefined;
  const slice = slicer({ ...text, subject: subjectOf(text, scripts[0]?.start ?? 0) });
  return [0, ...cuts].map((from, index) => slice(from, cuts[index] ?? bytes.length));
}

/** A script with no `exit` runs on into whatever the poster put after its last member. */
function endOf({ start, end, outline, dialect }: Script, bytes: Buffer, budget: Budget): number {
  const lastWriter = outline.at(-1);
  if (dialect !== "sh" || lastWriter === undefined || /\nexit.*\n?$/.test(toByteString(bytes, end - 32, end)))
    return end;
  const script = bytes.subarray(start, end);
  const isInMember = (offset: number): boolean =>
    findScripts(script.subarray(0, offset), budget).at(-1)?.unclosed !== undefined;
  let opening = findOpening(script, script.lastIndexOf(lastWriter, undefined, "latin1"), budget);
  if (opening !== undefined && isInMember(opening)) opening = findOpening(script, opening + 1, budget);
  // What follows a script that reads itself is its payload.
  if (opening === undefined || isInMember(opening) || /\$\{?(?:0|BASH_SOURCE)/.test(toByteString(script, 0, opening)))
    return end;
  return start + opening;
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
export function scriptFor(first: Text, name: ByteString, lines: readonly Buffer[], budget: Budget): Text {
  const command = toBytes(`uudecode << '${DELIMITER}' # ${name.replace(/[\0-\x1f]/g, "?")}\n`);
  const closing = toBytes(`${lines.at(-1)?.at(-1) === NEWLINE ? "" : "\n"}${DELIMITER}\n`);
  budget.produce(lines.reduce((sum, { length }) => sum + length, 0));
  const script = Buffer.concat([command, ...lines, closing]);
  const text = { ...first, encoded: undefined, fromLines: undefined };
  return inside(text, "uuencoding", script, (line) => Math.max(line - 1, 1));
}

/** No CR is data here, and pieces that came by different ways may each have line ends of their own. */
function withLineFeeds(text: Text, budget: Budget): Text {
  if (!text.bytes.includes(0x0d)) return text;
  return { ...text, bytes: toBytes(stringOf(text, budget).replace(/\r+\n?/g, "\n")) };
}

function separate(text: Text, blocks: readonly Block[], budget: Budget): Text[] {
  const slice = slicer(text);
  const texts: Text[] = [];
  let { subject } = text;
  let from = 0;
  for (const block of blocks) {
    const prose: Text[] = [];
    const runs = block.runs.map(([start, end]) => {
      prose.push(slice(from, start));
      from = end;
      return slice(start, end);
    });
    // Messages may have been saved one after another, so a subject of its own comes before the inherited one.
    const preamble = prose[0] as Text;
    subject = subjectOf({ ...preamble, subject: undefined }, preamble.bytes.length) ?? subject;
    const first = { ...(runs[0] as Text), subject, damage: block.doubt ?? text.damage };
    const lines = runs.map(({ bytes }) => bytes);
    const { name, ends, base64 } = block;
    const encoded = { name, ends, base64, preamble: { ...preamble, subject } };
    const isWhole = name !== undefined && ends;
    texts.push(
      preamble,
      isWhole ? scriptFor(first, name, lines, budget) : { ...first, bytes: Buffer.concat(lines), encoded },
    );
    for (const gap of prose.slice(1)) texts.push(gap);
  }
  return [...texts, { ...slice(from, text.bytes.length), subject }];
}
