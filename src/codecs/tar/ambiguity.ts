// Where GNU tar and bsdtar read one header in two ways. Each function gives words that follow "The archive has".
import { toByteString } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import { detectCompression } from "../compression.js";
import type { Extensions } from "./extensions.js";
import { FIELDS, type Field, flagOf, isTar, isUstar, numberAt } from "./header.js";

/** A number as every tar reads it: octal between blanks and padding, or base 256. */
const PLAIN_NUMBER = /^(?: *[0-7]+[ \0]*|\0[ \0]*|\x80.*)$/s;
/** bsdtar takes a file for a tar only if the numbers of its first header look like this. */
const LIKELY_NUMBER = /^(?: *[0-7]*[ \0]*|[\0\x80\xff].*)$/s;

function textOf(header: Buffer, [start, length]: Field): string {
  return toByteString(header, start, start + length);
}

export function ambiguityOfStart(header: Buffer): string | undefined {
  if (detectCompression(Content.of(header))) return "a first name that begins as compressed data does";
  const { mode, user, group, size, mtime, major, minor } = FIELDS;
  const isLikely = [mode, user, group, size, mtime, major, minor].every((one) =>
    LIKELY_NUMBER.test(textOf(header, one)),
  );
  return isLikely && /[\0\dA-Za-z]/.test(flagOf(header)) ? undefined : "a first header that not every tar accepts";
}

export function ambiguityOfHeader(header: Buffer): string | undefined {
  const { mode, size, checksum } = FIELDS;
  const flag = flagOf(header);
  const isPlain = [mode, size].every((field) => PLAIN_NUMBER.test(textOf(header, field)));
  if (!isPlain || !/^ *[0-7]+[ \0]*$/.test(textOf(header, checksum))) return "a number in an unusual form";
  if (flag === "A") return "an access list of Solaris, which GNU tar takes for a file";
  if ((flag === "1" || flag === "2") && header[157] === 0) return "a link whose own header names no target";
  const magic = toByteString(header, 257, 265);
  const isGnu = magic === "ustar  \0";
  if (magic.startsWith("ustar") && !isGnu && !isUstar(header)) return "a header of an unknown form";
  // GNU tar goes by the flag, and bsdtar by whether GNU's header has a map or a size for it.
  const hasMap = isGnu && (header[386] !== 0 || header[483] !== 0);
  return hasMap === (flag === "S") ? undefined : "a header that is only half that of a sparse file";
}

/** Some tars skip the size of an entry that can have no data, and others read on at once. `next` follows the header. */
export function ambiguityOfSize(header: Buffer, extensions: Extensions, next: Buffer): string | undefined {
  const flag = flagOf(header);
  const size = Number(extensions.get("size") ?? numberAt(header, ...FIELDS.size));
  if (size === 0 || (flag === "5" && !extensions.get("size"))) return undefined;
  const isSurelyHeader =
    isTar(next) && /^ustar(?:\x0000| {2}\0)/.test(toByteString(next, 257, 265)) && !ambiguityOfStart(next);
  // Old programs gave a hard link the size of its file. In a ustar header, bsdtar goes by what follows.
  const isOldLink =
    flag === "1" && Number.isSafeInteger(size) && !extensions.hasSeenPax && (!isUstar(header) || isSurelyHeader);
  return isOldLink ? undefined : "a size for an entry that can have no data";
}
