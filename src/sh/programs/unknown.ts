import type { ByteString } from "../../core/bytes.js";
import { HOST_DEPENDENT, isDoubtful, type MarkedText, unknownFrom } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import type { Shell } from "../shell.js";

const NOTHING = Buffer.alloc(0);
/** No host has a program whose name is empty, a word of the language or an assignment. */
const NO_PROGRAM = /^(?:|[-!{}]|\[\[|if|then|else|fi|for|while|do|done|case|esac|\w+=[^/]*)$/;
const NOT_FOUND = 127;
const MOST_WORDS = 32;

/**
 * Records a program that is not simulated. It fails as "not found" would, and its output is unknown.
 * `script` is the file that the words would run.
 */
export function runUnknown(shell: Shell, words: readonly MarkedText[], script = words[0]?.text ?? ""): void {
  const name = words[0]?.text ?? "";
  const node = script.includes("/") ? shell.sandbox.files.stat(script) : undefined;
  // Installers run an empty file to learn whether a folder allows programs.
  if (
    script === name &&
    node?.type === "file" &&
    node.origin &&
    node.mode & 0o100 &&
    node.data.length === 0 &&
    !node.marks
  ) {
    shell.status = 0;
    return;
  }
  const isStartup = recordRun(shell, words, script);
  if (NO_PROGRAM.test(name) && !isDoubtful(words[0]?.marks))
    shell.status = shell.complain("command not found", NOT_FOUND);
  else markUnknown(shell, name, "that program is not simulated");
  if (isStartup) shell.halt();
}

/** Gives true if the words are an installer's start-up command, at which the real path ends. */
export function recordRun(shell: Shell, words: readonly MarkedText[], script: ByteString): boolean {
  const { journal, sandbox } = shell;
  const texts = words.map(({ text }) => text);
  const node = script.includes("/") || script !== texts[0] ? sandbox.files.stat(script) : undefined;
  const isMember = node?.type === "file" && node.origin !== undefined;
  // The observer reports an installer's start-up command itself.
  const isStartup = shell.observer.beforeRun(texts, isMember);
  if (isMember && !isStartup) journal.record({ kind: "member-run", path: sandbox.files.locate(script).path });
  if (isMember) return isStartup;
  journal.record({
    kind: "program",
    words: texts.slice(0, MOST_WORDS),
    isFed: shell.streams.stdin !== shell.terminal,
    isStartup,
  });
  return isStartup;
}

/** For a program or a builtin that was asked for something that is not simulated. */
export function runUnsupported(shell: Shell, name: ByteString, reason: string): void {
  shell.journal.record(remark("unsupported", "form-of-program", name, reason));
  markUnknown(shell, name, reason);
}

function markUnknown(shell: Shell, program: ByteString, reason: string): void {
  const { stdout, stderr } = shell.streams;
  for (const stream of [stdout, stderr]) stream.write(NOTHING, unknownFrom(program, reason));
  shell.hostAnswers++;
  shell.status = NOT_FOUND;
  shell.statusMarks = HOST_DEPENDENT;
}
