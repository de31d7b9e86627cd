import { escaped, UNKNOWN_MARK, VERSION_MARK } from "./syntax.js";
import { type Address, addressOf } from "./targets.js";

// Spells a target or a text as the pattern that also matches its next release. A number that may be part of a name or
// of a host stays: a needless alarm costs a glance, and a swallowed name lets another project in.

/** Text and versions in turn, beginning and ending with text. */
type Pieces = string[];

const TAIL = String.raw`(?:[-.]?(?:alpha|beta|rc)\.?\d{1,9})?(?![\dz]|\.\d+(?![\da-z]))`;
const START = String.raw`(?<=(?:^|[^a-zA-Z\d.])v?)`;
/** `1.2` after a separator, and `1.2.3` even after a name. The `7` of `.7z` is no part of it. */
const VERSION = new RegExp(
  String.raw`((?:${START}\d{1,9}(?:\.\d{1,9}){1,3}|(?<=[a-z])\d{1,9}(?:\.\d{1,9}){2})${TAIL})`,
);
/** Neither an amount nor the four numbers of an address. */
const FULL_VERSION = new RegExp(String.raw`(${START}\d{1,9}(?:\.\d{1,9}){2}${TAIL})`);
const ONLY_VERSION = /^v?\d+(?:\.\d+)+$/;
/** On these, the first two parts of a path name an owner and a project. */
const FORGE = /(?:^|[.@])(?:github|githubusercontent|gitlab|bitbucket|codeberg|gitee|sourceforge|huggingface|sr)\.\w+$/;
const ENDING = /\.(?:tar|t[gbx]z2?|zip|gz|xz|bz2|zst|deb|rpm|apk|pkg|dmg|jar|whl|run|sh|bin)\b/;
const NAMES_ONLY: ReadonlySet<string> = new Set(["unknown", "account", "privilege", "system", "upload"]);

export function spelledTarget(kind: string, target: string): string {
  return spelled(targetPieces(kind, target), spelledName);
}

export function spelledText(text: string): string {
  return spelled(textPieces(text), (piece) => escaped(piece).replaceAll(VERSION_MARK, "\\$&"));
}

/** The path of a script, for the heading of its rules. */
export function spelledScript(path: string): string {
  return spelled(path.split(VERSION), spelledName);
}

/** A `*` must not become a wildcard: that one URL is not known is no reason to allow them all. */
function spelledName(name: string): string {
  return name
    .split(/([{},<*])/)
    .map((piece, index) => (index % 2 === 0 ? escaped(piece) : piece === "*" ? UNKNOWN_MARK : `\\${piece}`))
    .join("");
}

function spelled(pieces: Pieces, spell: (piece: string) => string): string {
  return pieces.map((piece, index) => (index % 2 === 0 ? spell(piece) : VERSION_MARK)).join("");
}

function targetPieces(kind: string, target: string): Pieces {
  if (NAMES_ONLY.has(kind)) return [target];
  if (/\s/.test(target)) return textPieces(target);
  const address = addressOf(kind, target);
  if (address) return addressPieces(address);
  if (kind !== "package" || ENDING.test(target)) return target.split(VERSION);
  // In `python3.11` and `llvm-3.9` the number says which package is meant.
  const nameLength = /^.[^=@]*/.exec(target)?.[0].length ?? 0;
  return joined([[target.slice(0, nameLength)], target.slice(nameLength).split(VERSION)]);
}

function addressPieces({ scheme, authority, path, query }: Address): Pieces {
  if (!scheme) {
    // Only the tag of an image, since all before it names a host or a project.
    const whole = authority + path + query;
    const tag = /(?<=:)v?\d+\.\d[\w.*-]*$/.exec(whole)?.[0] ?? "";
    return joined([[whole.slice(0, whole.length - tag.length)], tag.split(VERSION)]);
  }
  const parts = path.split("/").slice(1);
  const piecesOf = (part: string, index: number): Pieces => {
    const mayBeProject = index < 2;
    if (part.endsWith(".git") || (mayBeProject && FORGE.test(authority))) return [part];
    if (!mayBeProject || ONLY_VERSION.test(part) || ENDING.test(part)) return part.split(VERSION);
    return part.split(FULL_VERSION);
  };
  const inPath = parts.flatMap((part, index) => [["/"], piecesOf(part, index)]);
  return joined([[scheme + authority], ...inPath, query.split(FULL_VERSION)]);
}

function textPieces(text: string): Pieces {
  return joined(text.split(/([\s"'`;|&()=]+)/).map(wordPieces));
}

function wordPieces(word: string): Pieces {
  const url = word.search(/(?<![a-z])[a-z]+:\/\//i);
  const address = url < 0 ? undefined : addressOf("", word.slice(url));
  if (address) return joined([[word.slice(0, url)], addressPieces(address)]);
  if (/^[~$.*]?[\w{}]*\//.test(word) && /^[~$.*/]/.test(word)) return word.split(VERSION);
  // What begins with a dotted name may be a host.
  const mayBeHost = /\.[a-z]{2,}(?:$|[:/])/i.test(word) && (word.includes("/") || !ENDING.test(word));
  return mayBeHost ? [word] : word.split(FULL_VERSION);
}

function joined(all: readonly Pieces[]): Pieces {
  const whole = [""];
  for (const [first = "", ...rest] of all) {
    whole.push(whole.pop() + first);
    for (const piece of rest) whole.push(piece);
  }
  return whole;
}
