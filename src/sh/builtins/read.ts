import { type ByteString, NEWLINE, toByteString, toBytes } from "../../core/bytes.js";
import { isDoubtful, type MarkedText, type Marks, mergeMarks } from "../../sandbox/marks.js";
import { Source } from "../../sandbox/streams.js";
import { declareOptions, type Options } from "../../utilities/support/command-line/options.js";
import { splitFields } from "../expand/fields.js";
import { joinPieces, type Piece } from "../expand/join.js";
import { localeMarks } from "../expand/locale.js";
import { type Shell, ShellError, sourceOf } from "../shell.js";
import { finish, type Steps } from "../soon.js";
import { assignArray, assignByName, notAName } from "../variables/assign.js";
import { NAME, parseReference, separators } from "../variables/look-up.js";
import { type Builtin, integerOf, parse } from "./builtin.js";

const FOR_TERMINALS = "It changes only what a terminal shows while a person types.";
export const READ_OPTIONS = declareOptions({
  simulated: ["-a=", "-d=", "-n=", "-N=", "-r", "-t=", "-u="],
  noEffect: { "-e": FOR_TERMINALS, "-i=": FOR_TERMINALS, "-p=": FOR_TERMINALS, "-s": FOR_TERMINALS },
  stopAtOperand: true,
});

/** A script that asks this often is waiting for an answer that will never come. */
const MOST_QUESTIONS = 16;

interface Line {
  readonly pieces: Piece[];
  /** False if the input ended first. */
  readonly isWhole: boolean;
}

export const read: Builtin = async ({ shell, args }) => {
  const { options, operands } = parse(READ_OPTIONS, args);
  const { watch, assumptions } = shell.sandbox;
  const input = inputOf(shell, options);
  const timeout = options.value("t");
  if (timeout !== undefined && !/^\d*\.?\d*$/.test(timeout)) return shell.complain("read: invalid timeout");
  if (operands[0] && !parseReference(shell, operands[0].text)) throw notAName(operands[0].text);
  // With no time to wait, it only asks whether there is input. All input is there at once.
  if (timeout !== undefined && Number(timeout) === 0)
    return Number(shell.dependsOn(input.marks) && input === shell.terminal);
  if (input === shell.terminal && options.has("p")) shell.streams.stderr.write(toBytes(options.value("p") ?? ""));
  const questions = watch.terminalReads;
  let line = readLine(shell, input, options);
  const hasAsked = watch.terminalReads > questions;
  const { text: answer, marks: ofAnswer } = hasAsked ? assumptions.answer() : {};
  if (answer !== undefined) line = readLine(shell, new Source(toBytes(`${answer}\n`), input.marks), options);
  if (isDoubtful(input.marks)) shell.hostAnswers++;
  await finish(store(shell, line.pieces, operands, options, mergeMarks(input.marks, ofAnswer)));
  if (hasAsked && answer === undefined && questions >= MOST_QUESTIONS && shell.loopDepth > 0) {
    shell.journal.note("stopped-early", "It waits for an answer on the terminal, so it was stopped.");
    shell.halt();
  }
  return line.isWhole ? 0 : 1;
};

/** Standard input, or the descriptor given with `-u`. */
export function inputOf(shell: Shell, options: Options): Source {
  const input = options.has("u")
    ? sourceOf(shell.scope.descriptors[countOf(options, "u") as number])
    : shell.streams.stdin;
  if (!input) throw new ShellError("invalid file descriptor", "builtin");
  return input;
}

export function countOf(options: Options, key: string | undefined): number | undefined {
  const text = key && options.value(key);
  const count = text === undefined ? undefined : (integerOf({ text }) ?? -1);
  if (count !== undefined && count < 0) throw new ShellError("invalid number", "builtin");
  return count;
}

export function delimiterOf(options: Options): number {
  return options.has("d") ? options.value("d")?.charCodeAt(0) || 0 : NEWLINE;
}

function readLine(shell: Shell, input: Source, options: Options): Line {
  const isRaw = options.has("r");
  const delimiter = options.has("N") ? -1 : delimiterOf(options);
  const pieces: Piece[] = [];
  const add = (text: ByteString, kind: Piece["kind"]): number => {
    const clean = text.replaceAll("\0", "");
    shell.budget.produce(text.length);
    shell.budget.step(1 / 16);
    if (clean !== "")
      pieces.push({ text: clean, kind, marks: left < Infinity ? localeMarks(shell, clean, false) : undefined });
    return clean.length;
  };
  let left = countOf(options, options.last("n", "N")) ?? Infinity;
  while (left > 0) {
    const start = input.position;
    const bytes = left === Infinity ? input.readLine(delimiter) : input.read(left);
    const end = delimiter < 0 ? -1 : bytes.indexOf(delimiter);
    const text = toByteString(bytes, 0, end < 0 ? undefined : end);
    if (bytes.length === 0) return { pieces, isWhole: false };
    shell.budget.scan(bytes.length);
    input.position = start + text.length;
    let endsInBackslash = false;
    for (const [index, run] of (isRaw ? [text] : text.split(/(\\.?)/s)).entries()) {
      if (index % 2 === 0) left -= add(run, options.has("N") ? "quoted" : "expanded");
      else if (run.length === 1) endsInBackslash = true;
      else if (run !== "\\\n") left -= add(run.slice(1), "quoted");
    }
    const next = endsInBackslash || end >= 0 ? toByteString(input.read(1)) : "";
    if (!endsInBackslash && end >= 0) break;
    if (next !== "" && next !== "\n") left -= add(next, "quoted");
  }
  return { pieces, isWhole: true };
}

function* store(
  shell: Shell,
  pieces: Piece[],
  names: readonly MarkedText[],
  options: Options,
  marks: Marks | undefined,
): Steps<void> {
  const { budget } = shell;
  const value = (field: readonly Piece[] = []): MarkedText =>
    joinPieces([{ text: "", marks, kind: "quoted" }, ...field]);
  const array = options.value("a");
  const between = separators(shell);
  if (array !== undefined) {
    if (!NAME.test(array)) throw notAName(array);
    yield assignArray(shell, { name: array }, { items: splitFields(pieces, between, budget).map(value), marks });
  } else if (names.length === 0) yield assignByName(shell, { text: "REPLY" }, value(pieces));
  if (array !== undefined || names.length === 0) return;
  // The last name takes the rest of the line, unless the rest is just one field and its separator.
  const few = splitFields(pieces, between, budget, names.length + 1);
  const fields =
    few.length > names.length ? splitFields(withoutLastBlanks(pieces, between), between, budget, names.length) : few;
  for (const [index, name] of names.entries()) yield assignByName(shell, name, value(fields[index]));
}

function withoutLastBlanks(pieces: readonly Piece[], between: ByteString): Piece[] {
  const last = pieces.at(-1) as Piece;
  let end = last.text.length;
  while (
    last.kind === "expanded" &&
    end > 0 &&
    " \t\n".includes(last.text[end - 1] as string) &&
    between.includes(last.text[end - 1] as string)
  )
    end--;
  return pieces.with(-1, { ...last, text: last.text.slice(0, end) });
}
