import { type ByteString, decodeText, quote, toBytes } from "../core/bytes.js";
import { type MarkedText, mergeMarks } from "../sandbox/marks.js";
import { FileError } from "../sandbox/nodes.js";
import { DISCARD, type Sink, Source } from "../sandbox/streams.js";
import { expandHereDocument, expandTarget } from "./expand/words.js";
import { continuesAcrossGap } from "./gaps.js";
import { judgeTarget } from "./hazards.js";
import type { Shell } from "./shell.js";
import type { Redirect } from "./syntax/tree.js";

const STANDARD_STREAMS = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];

/** Gives false, with the status set, if a file could not be opened. The others are opened all the same, for the audit. */
export async function applyRedirects(shell: Shell, redirects: readonly Redirect[]): Promise<boolean> {
  let failure: FileError | undefined;
  for (const redirect of redirects) {
    if (redirect.operator === "<<") {
      const { body } = redirect;
      const expanded = Buffer.isBuffer(body) ? undefined : await expandHereDocument(shell, body);
      const bytes = expanded ? toBytes(expanded.text) : (body as Buffer);
      shell.setDescriptor(redirect.descriptor, hereDocument(shell, bytes, expanded, redirect.unclosed));
      continue;
    }
    const { plain } = redirect.target;
    const target = plain === undefined ? await expandTarget(shell, redirect.target) : { text: plain };
    judgeTarget(target, shell.journal);
    const leave = failure && shell.sandbox.speculate();
    try {
      shell.setDescriptor(redirect.descriptor, open(shell, redirect.operator, target));
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      const isWrite = redirect.operator.startsWith(">");
      if (isWrite || !shell.expectsFailure) {
        shell.journal.note("command-failed", `It cannot open ${decodeText(error.message)}.`);
      }
      failure ??= error;
    }
    leave?.();
  }
  if (failure) shell.status = 2;
  return !failure;
}

function hereDocument(shell: Shell, bytes: Buffer, expanded: MarkedText | undefined, unclosed?: ByteString): Source {
  if (unclosed === undefined) return new Source(bytes, expanded?.marks);
  shell.journal.note("cut-off", `The text ends before the closing line ${quote(unclosed)}.`);
  return new Source(bytes, mergeMarks(expanded?.marks, { damage: "incomplete" }));
}

function open(shell: Shell, operator: Redirect["operator"], target: MarkedText): Source | Sink | undefined {
  const { files } = shell.sandbox;
  const { descriptors, options } = shell.scope;
  const path = target.text;
  if (operator === ">&" || operator === "<&") {
    if (path === "-") return undefined;
    if (/^\d+$/.test(path)) return descriptors[Number(path)] ?? DISCARD;
  }
  if (path.startsWith("/dev/")) {
    const number = path.startsWith("/dev/fd/") ? Number(path.slice(8)) : STANDARD_STREAMS.indexOf(path);
    if (number >= 0) return descriptors[number];
  }
  if (operator === "<>") files.openWrite(path, true);
  if (operator.startsWith("<")) return files.openRead(path);
  if (operator === ">" && options.includes("C") && files.stat(path)?.type === "file")
    throw new FileError("EEXIST", path);
  const lacksStart = operator === ">>" && continuesAcrossGap(shell, path);
  const sink = files.openWrite(path, operator === ">>");
  // A name that could not be worked out must not be trusted either.
  if (target.marks?.unknown) sink.write(Buffer.alloc(0), { unknown: target.marks.unknown });
  if (lacksStart) sink.write(Buffer.alloc(0), { damage: "incomplete" });
  return sink;
}
