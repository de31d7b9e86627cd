import type { ByteString } from "../../core/bytes.js";
import { toByteString, toBytes } from "../../core/bytes.js";
import { HOME, inWork } from "../../sandbox/host.js";
import type { MarkedText, Marks } from "../../sandbox/marks.js";
import { HOST_DEPENDENT, mergeMarks, unknownFrom } from "../../sandbox/marks.js";
import type { FileNode } from "../../sandbox/nodes.js";
import { FileError } from "../../sandbox/nodes.js";
import type { Source } from "../../sandbox/streams.js";
import { isBlank, SOME_NAME, WILDCARD } from "../../sandbox/wildcard.js";
import type { Analysis } from "../analysis.js";
import type { Spot } from "./store.js";

// What files and streams hold, as far as that is known.

const UNKNOWN: Marks = { ...HOST_DEPENDENT, ...unknownFrom("", "it is known only at run time") };
const LONGEST_LOOK = 1 << 16;

export function unknownText(comesFrom?: ByteString): MarkedText {
  return { text: WILDCARD, marks: comesFrom === undefined ? UNKNOWN : { ...UNKNOWN, comesFrom } };
}

/** An unknown text that is made from one with these marks. */
export function derivedFrom({ comesFrom, digestOf, isDecoded }: Marks = {}): MarkedText {
  return { text: WILDCARD, marks: { ...UNKNOWN, comesFrom, digestOf, isDecoded } };
}

export const UNKNOWN_NAME: MarkedText = { text: SOME_NAME, marks: HOST_DEPENDENT };

export function isUnknown({ text }: MarkedText): boolean {
  return isBlank(text.replace(/\s/g, ""));
}

export function print({ shell }: Analysis, { text, marks }: MarkedText): void {
  shell.streams.stdout.write(toBytes(`${text}\n`), marks);
}

/** A call that fails has been recorded all the same. */
export function attempt<T>(call: () => T): T | undefined {
  try {
    return call();
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

/** A program's own default, such as where it keeps its settings, may begin with `~/`. */
export function spotOf({ files }: Analysis, path: ByteString, followLast = true): Spot | undefined {
  return attempt(() => files.locate(path.replace(/^~(?=\/)/, HOME), followLast));
}

export function resolved(analysis: Analysis, path: ByteString): ByteString | undefined {
  const at = spotOf(analysis, path);
  return at && inWork(at.path);
}

/** The file at a path, if the script made one. The paths on which it did not have nothing to show. */
export function madeFile(analysis: Analysis, path: ByteString): FileNode | undefined {
  const at = resolved(analysis, path);
  const version = at === undefined ? undefined : analysis.state.decide(analysis.files.store.slot(at), (one) => !one);
  return version?.type === "file" ? version : undefined;
}

/** The beginning of a file that the script made, or of standard input for `-`. Nothing is recorded. */
export function lookAt(analysis: Analysis, path: ByteString): MarkedText {
  if (path === "-" || path === "/dev/stdin") return lookInto(analysis, analysis.shell.streams.stdin);
  const file = madeFile(analysis, path);
  if (!file) return unknownText();
  return { text: toByteString(file.data.content().slice(0, LONGEST_LOOK).bytes()), marks: file.marks };
}

export function lookInto({ shell, lostPlace }: Analysis, input: Source): MarkedText {
  if (input === shell.terminal || lostPlace.has(input)) return unknownText(input.marks?.comesFrom);
  return { text: toByteString(input.peek().slice(0, LONGEST_LOOK).bytes()), marks: input.marks };
}

export function writeUnknown(analysis: Analysis, path: ByteString, content: MarkedText, how?: "append" | "edit"): void {
  const at = path === "-" ? undefined : spotOf(analysis, path);
  if (path === "-" || at?.path === "/dev/stdout") print(analysis, content);
  if (!at || at.path.startsWith("/dev/std")) return;
  const { files, shell } = analysis;
  if (how !== "edit") {
    files.openWrite(at.path, how === "append").write(toBytes(content.text), content.marks);
    return;
  }
  const edited = shell.sandbox.tree.file(0o755);
  edited.data.append(toBytes(content.text));
  files.noteChange(at, "writes", { how: [how] });
  files.store.update(at.path, (old) =>
    old?.type === "file" ? { ...edited, marks: mergeMarks(content.marks, old.marks) } : old,
  );
}
