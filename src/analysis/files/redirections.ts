import type { ByteString } from "../../core/bytes.js";
import { toBytes } from "../../core/bytes.js";
import { PROCESS_ID, SCRATCH_FOLDERS } from "../../sandbox/host.js";
import type { MarkedText } from "../../sandbox/marks.js";
import { HOST_DEPENDENT, MADE_UP } from "../../sandbox/marks.js";
import { FileError } from "../../sandbox/nodes.js";
import type { Sink } from "../../sandbox/streams.js";
import { DISCARD, Source } from "../../sandbox/streams.js";
import { isBlank, loosened, WILDCARD } from "../../sandbox/wildcard.js";
import type { Piece } from "../../sh/expand/join.js";
import { joinPieces } from "../../sh/expand/join.js";
import type { Command, Redirect } from "../../sh/syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { capture } from "../flow/subshells.js";
import { anyMatch } from "../values/words.js";
import { unknownText } from "./contents.js";
import { sourceOf } from "./downloads.js";

const TOP_FOLDER =
  /^\/+(?:s?bin|boot|dev|etc|home|lib\w*|media|mnt|opt|private|proc|root|run|safeshar|srv|sys|tmp|usr|var|Applications|Library|Users|\.\.?)\//;
const STANDARD_STREAM = /^\/dev\/(?:std(?:in|out|err)|fd\/\d+)$/;

/** A Bourne shell takes the word as it is, and bash as a pattern. What it may match covers both. */
export function targetOf(pieces: readonly Piece[]): MarkedText {
  const isPattern = pieces.some(({ kind, text }) => kind !== "quoted" && /[*?]/.test(text));
  return isPattern ? anyMatch(pieces) : joinPieces(pieces);
}

/** Opens what a redirection names. Gives nothing for a descriptor that is open, which the shell itself can copy. */
export function open(analysis: Analysis, { operator }: Redirect, target: MarkedText): Source | Sink | undefined {
  const { shell, files } = analysis;
  const { text } = target;
  const isInput = operator === "<" || operator === "<&";
  const unknown = (): Source | Sink => (isInput ? new Source(toBytes(`${WILDCARD}\n`), HOST_DEPENDENT) : DISCARD);
  if (operator === ">&" || operator === "<&") {
    // The user, or a path that was joined away, may have opened it.
    if (/^\d*-?$/.test(text))
      return text === "-" || shell.scope.descriptors[Number.parseInt(text, 10)] ? undefined : unknown();
    if (isInput || isBlank(loosened(text))) return unknown();
  }
  if (STANDARD_STREAM.test(text) && !files.peek(text)) {
    const number = /\d+$/.exec(text)?.[0] ?? ["in", "out", "err"].indexOf(text.slice("/dev/std".length));
    return shell.scope.descriptors[Number(number)] ?? unknown();
  }
  if (text === "") return undefined;
  if (shell.journal.prose && isFigureOfSpeech(analysis, text, isInput)) throw new FileError("ENOENT", text);
  if (isInput && text === "/dev/tty") return shell.terminal;
  if (!isInput) return files.openWrite(text, operator.endsWith(">>") || operator === "<>");
  const source = files.openRead(text);
  const url = source.isFile || files.known.has(text) ? undefined : sourceOf(analysis, text);
  return url === undefined ? source : new Source(toBytes(`${WILDCARD}\n`), unknownText(url).marks);
}

/** In prose, `<name>` is no file that is there, and a drawing names no folder that a host has. A shell gets no further. */
function isFigureOfSpeech({ files }: Analysis, path: ByteString, isInput: boolean): boolean {
  if (path[0] !== "/") return isInput && !files.peek(path);
  return path.endsWith("/") || (!TOP_FOLDER.test(path) && (isInput || path.lastIndexOf("/") > 0));
}

/** Runs `<(…)` now, or `>(…)` once the command has ended. A temporary file stands for the pipe. */
export async function substituteProcess(analysis: Analysis, operator: "<" | ">", body: Command): Promise<MarkedText> {
  const { shell, files } = analysis;
  const path = `${SCRATCH_FOLDERS[0]}/pipe.${PROCESS_ID}.${body.offset}`;
  const file = shell.sandbox.tree.file(0o600);
  // What goes into the pipe is not waited for, since `exec` may keep it open to the end.
  const input = new Source(toBytes(`${WILDCARD}\n`), unknownText().marks);
  const { substitutionStatus } = analysis;
  const output = await capture(analysis, body, operator === ">" ? input : undefined);
  analysis.substitutionStatus = substitutionStatus;
  file.data.append(output.data.content());
  files.plant(path, { ...file, marks: output.marks });
  return { text: operator === "<" ? path : "/dev/null", marks: MADE_UP };
}
