import { toByteString } from "../../core/bytes.js";
import { type Numbering, type PostingLabels, postingLabels } from "../labels.js";
import type { EncodedPiece } from "../text.js";

/** How encoders that split a file label each piece, where the subject does not. */
const SECTION_LABELS = [
  /^[\W_]{0,8}part (?<number>\d{1,4}) of (?<total>\d{1,4}) of file (?<title>\S+)/im,
  /^\W{0,8}section (?<number>\d{1,4})(?: of |\/)(?:(?<total>\d{1,4}) (?:of | {2}))?(?:uuencode \S+ of )?file (?<title>\S+)/im,
  /^BEGIN\W{1,40}(?:cut here\W{1,40})?(?<title>\S*?) ?\(?(?:part )?(?<number>\d{1,4})\/(?<total>\d{1,4})\b/im,
  /^(?!\W{0,40}end\b).{0,80}\b(?:part|section) ?#?(?<number>\d{1,4}) ?(?:\/|\(?of) ?(?<total>\d{1,4})\b/im,
  /^\W{0,80}(?:cut here\W{1,80})?(?:(?:begin(?:ning)?|start) (?:of )?)?(?:part|section) ?#?(?<number>\d{1,4})\W*$/im,
];
/** Above a piece of a file, any fraction in the subject is its number, whatever was typed next to it. */
const FRACTION = /(?<![\d/])(?<number>\d{1,3}) ?\/ ?(?<total>\d{1,3})(?![\d/])/;

/** What a piece of an encoded file, or the text before it, says of its place. */
export function pieceLabels(piece: EncodedPiece): PostingLabels {
  const { place, ends } = piece;
  if (place) return { title: place.title, posted: { number: place.number, total: place.total } };
  const labels = statedLabels(piece);
  const { posted } = labels;
  // A piece that stops short of the closing line is not the last, whatever it says.
  const isMiscounted = posted?.total === 1 && posted.number === 1 && !ends;
  return isMiscounted ? { ...labels, posted: { number: 1 } } : labels;
}

function statedLabels({ preamble }: EncodedPiece): PostingLabels {
  const { bytes } = preamble;
  const labels = postingLabels(preamble, bytes.length);
  if (labels.posted) return labels;
  const lastLines = toByteString(bytes, Math.max(bytes.length - 1024, 0));
  const section = SECTION_LABELS.map((form) => form.exec(lastLines)).find(Boolean)?.groups;
  const fraction = numberingOf(FRACTION.exec(labels.title ?? "")?.groups);
  const posted = numberingOf(section) ?? fraction;
  if (!posted) return labels;
  const title = section?.title || (fraction ? labels.title?.replace(FRACTION, " ").trim() : labels.title);
  return { title, posted, isLabelledWithin: section !== undefined && !section.title };
}

function numberingOf(fields: Record<string, string | undefined> | undefined): Numbering | undefined {
  const [number, total] = [Number(fields?.number), Number(fields?.total) || undefined];
  return number <= (total ?? number) + 1 ? { number, total } : undefined;
}
