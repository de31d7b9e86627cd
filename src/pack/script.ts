import type { ByteString } from "../core/bytes.js";
import { measureBytes } from "../core/digests.js";
import type { Encoding } from "./body.js";
import type { PackEntry } from "./entry.js";
import { pathWord } from "./word.js";

/** Where a part stands in its archive. */
export interface PartLabel {
  /** Tells this archive's parts from those of any other. */
  readonly archive: string;
  readonly number: number;
  readonly total: number;
}

/** One of the pieces of a member that is split between parts. */
export interface PieceLabel {
  /** The piece waits in the file `stem.number`. */
  readonly stem: string;
  readonly number: number;
  readonly total: number;
}

/** Neither a prefixed line nor base64 can equal it. */
const DELIMITER = "SHAR_EOF";
export const BODY_END = `${DELIMITER}\n`;

/** The trap stays set only if the text ends early. Nothing is readable by others until it has its own mode. */
const SETUP = `trap 'echo "the archive is cut short" >&2; exit 1' 0
umask 077
option=$1 result=0 nl='
'
stamp() { TZ=UTC0 touch -c -t $3 "$1" && chmod $2 "$1" || result=1; }
`;

/** A part defines only the functions that it calls: an audit cannot tell what an unused one would be given. */
const FUNCTIONS = {
  folders: `folder() { mkdir -p "$1" && chmod u+rwx "$1" || result=1; }
`,
  // `base64` and `sha256sum` are not POSIX, but they are commoner than `uudecode` and stronger than `cksum`.
  files: `fail() { printf '%s: %s\\n' "$1" "$2" | tr -d '\\1-\\11\\13-\\37\\177' >&2; result=1; }
text() { sed 's/^X//'; }
if base64 -d </dev/null >/dev/null 2>&1
then binary() { base64 -d; }
else binary() { { echo begin-base64 600 /dev/stdout; cat; echo ====; } | uudecode; }
fi
if sha256sum </dev/null >/dev/null 2>&1
then digest() { sum=$(sha256sum) declared=$6; }
else digest() { sum=$(cksum) declared=$5; }
fi
intact() { test $(wc -c <"$1") -eq $4 && digest "$@" <"$1" && test "\${sum%%[!0-9a-f]*}" = $declared; }
# put NAME MODE TIME SIZE CKSUM SHA256 DECODER
put() {
  if test -e "$1" || test -h "$1"; then
    if test "x$option" != x-c; then
      test -f "$1" && intact "$@" || fail "$1" 'exists and was kept; -c replaces it'
      return
    fi
    rm -f "$1" || { result=1; return; }
  fi
  $7 >"$1" && intact "$@" || fail "$1" 'failed its check'
  stamp "$@"
}
`,
  // The last piece is looked for first, so parts that run in order make one test each.
  // Emptying the list lets an audit see that no path removes a piece that was not made.
  pieces: `assemble() {
  stem=$1 n=$2 pieces=
  shift 2
  while test -f $stem.$n; do pieces="$stem.$n $pieces" n=$((n - 1)); done
  test $n = 0 || { pieces=; return; }
  put "$@" "cat $pieces"
  rm $pieces
}
`,
} as const;

export type Feature = keyof typeof FUNCTIONS;
export const FEATURES = Object.keys(FUNCTIONS) as readonly Feature[];

export function prologue(features: readonly Feature[], part?: PartLabel): string {
  return [
    "#!/bin/sh\n",
    "# This is a shell archive, made by safeshar pack (format 1).\n",
    part ? `# This is part ${part.number} of ${part.total} of ${part.archive}. Unpack all, in any order.\n` : "",
    "# Use 'safeshar extract FILE', or 'sh FILE'; 'sh FILE -c' replaces existing files.\n",
    SETUP,
    ...features.map((feature) => FUNCTIONS[feature]),
  ].join("");
}

/** The last line is the one at which `unshar -e` splits a mailbox. */
export function epilogue(part?: PartLabel): string {
  const progress = part
    ? `echo 'end of part ${part.number} of ${part.total}; the files are whole once all have run'\n`
    : "";
  return `trap - 0\n${progress}test $result = 0 || exit 1\nexit 0\n`;
}

/** Makes a folder writable, even if another part has left it read-only. */
export function openFolder(path: ByteString): string {
  return `folder ${pathWord(path)}\n`;
}

export function closeFolder(folder: PackEntry): string {
  return `stamp ${attributes(folder)}\n`;
}

/** For a folder that was not packed itself, and so has no mode or time to restore. */
export function makeParent(path: ByteString): string {
  return `(umask 022; mkdir -p ${pathWord(path)})\n`;
}

/** The arguments that `put` and `assemble` share. */
export function describeFile(file: PackEntry, content: Buffer): string {
  const measures = (["size", "cksum", "sha256"] as const).map((kind) => measureBytes(kind, content)[0]);
  return `${attributes(file)} ${measures.join(" ")}`;
}

export function startFile(description: string, encoding: Encoding): string {
  return `put ${description} ${encoding} <<'${DELIMITER}'\n`;
}

export function startPiece({ stem, number }: PieceLabel, encoding: Encoding): string {
  return `${encoding} >${stem}.${number} <<'${DELIMITER}'\n`;
}

export function endPiece({ stem, total }: PieceLabel, description: string): string {
  return `${BODY_END}assemble ${stem} ${total} ${description}\n`;
}

function attributes({ path, mode, mtime }: PackEntry): string {
  return `${pathWord(path)} ${mode.toString(8).padStart(3, "0")} ${touchTime(mtime)}`;
}

/** The years 1000 to 9999: `touch -t` has four digits. */
const EARLIEST = -30_610_224_000;
const LATEST = 253_402_300_799;

function touchTime(seconds: number): string {
  const date = new Date(Math.min(Math.max(seconds, EARLIEST), LATEST) * 1000);
  const digits = date.toISOString().replace(/\D/g, "");
  return `${digits.slice(0, 12)}.${digits.slice(12, 14)}`;
}
