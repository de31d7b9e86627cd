import { type ByteString, decodeText, quote, toBytes } from "../../core/bytes.js";
import { MADE_UP, type MarkedText, mergeMarks, unknownFrom } from "../../sandbox/marks.js";
import { FileError } from "../../sandbox/nodes.js";
import { DISCARD, type Sink, Source } from "../../sandbox/streams.js";
import { joinPieces } from "../expand/join.js";
import { expandPathnames } from "../expand/pathnames.js";
import { expandFields, expandHereDocument, expandPieces, expandText } from "../expand/words.js";
import { continuesAcrossGap } from "../script/gaps.js";
import { type Descriptors, HIGHEST_DESCRIPTOR, type Shell } from "../shell.js";
import { after, attempt, inTurn, lastly, type Soon } from "../soon.js";
import type { Redirect, Word } from "../syntax/tree.js";
import { assignByName } from "../variables/assign.js";
import { setting } from "../variables/look-up.js";
import { OpenFile } from "./open-file.js";

type Stream = Source | Sink | undefined;

const STANDARD_STREAMS = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];
const FIRST_NAMED_DESCRIPTOR = 10;
const NOTHING = Buffer.alloc(0);

/** A redirection that fails before any file is opened. */
class Refusal {
  constructor(readonly message: ByteString) {}
}

/** The redirections of one command. */
export class Redirections {
  private readonly before: Descriptors;
  private makesFolders = true;
  private readonly changed: number[] = [];

  constructor(private readonly shell: Shell) {
    this.before = shell.scope.descriptors;
  }

  /** Gives false, with the status set, if a file could not be opened. */
  apply(redirects: readonly Redirect[]): Soon<boolean> {
    const { shell } = this;
    // An archive may forget to make a member's folder. Any other failure is one that a bash script may count on.
    this.makesFolders = !shell.namesBash || redirects.some(({ operator }) => operator === "<<");
    let operator = "";
    const applyOne = (redirect: Redirect): Soon<void> => {
      ({ operator } = redirect);
      if (redirect.operator === "<<" || redirect.operator === "<<<")
        return after(textOf(shell, redirect), (text) => this.give(redirect, text));
      const { plain } = redirect.target;
      if (plain !== undefined) return this.open(redirect, { text: plain });
      return after(expandTarget(shell, redirect.target), (target) => this.open(redirect, target));
    };
    return attempt(
      () => after(inTurn(redirects, applyOne), () => true),
      (error) => {
        if (!(error instanceof FileError || error instanceof Refusal)) throw error;
        if (operator.includes(">") || !shell.expectsFailure)
          shell.journal.note("command-failed", `It cannot open ${decodeText(error.message)}.`);
        shell.complain(error.message);
        shell.status = shell.scope.isBash ? 1 : 2;
        return false;
      },
    );
  }

  /** A program of the host gets its redirections in a new process, where neither assignments nor errors reach the shell. */
  applyForProgram(redirects: readonly Redirect[]): Soon<boolean> {
    const { shell } = this;
    const onError = (error: unknown): boolean => {
      const { flow } = shell;
      shell.fail(error);
      shell.flow = flow;
      return false;
    };
    shell.variables.track();
    return lastly(
      () => attempt(() => this.apply(redirects), onError),
      () => shell.variables.undo(),
    );
  }

  /** Undoes the command's own redirections, but not those of an `exec` inside it. */
  undo(): void {
    for (const number of this.changed) this.shell.setDescriptor(number, this.before[number]);
  }

  private open(redirect: Redirect, target: MarkedText): Soon<void> {
    const { shell } = this;
    const { operator, descriptor, variable } = redirect;
    const other = shell.overrides?.open(redirect, target);
    if (other && (operator === ">&" || operator[0] === "&") && !/^\d*-?$/.test(target.text)) this.set(2, other);
    if (other) return this.give(redirect, other);
    const isDuplicate = operator === ">&" || operator === "<&";
    const [whole, number, moves] = (isDuplicate && /^(\d*)(-?)$/.exec(target.text)) || [];
    if (whole === "-")
      return void this.set(variable ? Number(setting(shell, variable)) : descriptor, undefined, !variable);
    if (whole) {
      if (Number(number) === descriptor && !variable) return undefined;
      const giving = this.give(redirect, duplicate(shell, Number(number)));
      if (moves) this.set(Number(number), undefined, false);
      return giving;
    }
    if (isDuplicate && (operator === "<&" || descriptor !== 1)) throw new Refusal(`${target.text}: ambiguous redirect`);
    const place = this.makesFolders || operator === "<" ? undefined : shell.sandbox.files.locate(target.text);
    if (place && !place.parent && place.zone === "inside") throw new FileError("ENOENT", target.text);
    const stream = openFile(shell, operator, target);
    if (isDuplicate || operator[0] === "&") this.set(2, stream);
    return this.give(redirect, stream);
  }

  private give({ descriptor, variable }: Redirect, stream: Stream): Soon<void> {
    const { shell } = this;
    if (variable === undefined) return void this.set(descriptor, stream);
    let number = FIRST_NAMED_DESCRIPTOR;
    while (shell.scope.descriptors[number]) number++;
    // It stays open after its command. Bash may choose a higher number, since it keeps descriptors of its own there.
    this.set(number, stream, false);
    return assignByName(shell, { text: variable }, { text: String(number), marks: MADE_UP });
  }

  private set(number: number, stream: Stream, isUndone = true): void {
    if (!(number <= HIGHEST_DESCRIPTOR)) throw new Refusal(`${number}: Bad file descriptor`);
    if (isUndone) this.changed.push(number);
    this.shell.setDescriptor(number, stream);
  }
}

/** A Bourne shell takes the word as it is. Bash splits it and matches it against files, and then wants just one. */
async function expandTarget(shell: Shell, word: Word): Promise<MarkedText> {
  if (shell.overrides) return shell.overrides.target(await expandPieces(shell, word));
  if (shell.isStrict) {
    const pieces = await expandPieces(shell, word);
    return { text: joinPieces(pieces).text, marks: expandPathnames(shell, pieces).marks };
  }
  const { fields, lost } = await expandFields(shell, [word]);
  const [first = { text: "", marks: lost }] = fields;
  if (fields.length === 1) return first;
  throw new Refusal(`${first.text}: ambiguous redirect`);
}

function textOf(shell: Shell, redirect: Redirect): Soon<Source> {
  if (redirect.operator !== "<<")
    return after(expandText(shell, redirect.target), ({ text, marks }) => new Source(toBytes(`${text}\n`), marks));
  const { body, unclosed } = redirect;
  return after("parts" in body ? expandHereDocument(shell, body) : undefined, (expanded) => {
    const bytes = expanded ? toBytes(expanded.text) : (body as Buffer);
    if (unclosed === undefined) return new Source(bytes, expanded?.marks);
    shell.journal.note("cut-off", `The text ends before the closing line ${quote(unclosed)}.`);
    return new Source(bytes, mergeMarks(expanded?.marks, { damage: "incomplete" }));
  });
}

function duplicate(shell: Shell, number: number): Stream {
  const stream = shell.scope.descriptors[number];
  if (stream) return stream;
  throw new Refusal(`${number}: Bad file descriptor`);
}

function openSource({ sandbox: { files } }: Shell, path: ByteString): Source {
  const source = files.openRead(path);
  const file = files.stat(path);
  return file?.type === "file" && file.origin ? source.follow(file) : source;
}

function openFile(shell: Shell, operator: Redirect["operator"], target: MarkedText): Stream {
  const { sandbox } = shell;
  const { files } = sandbox;
  const path = target.text;
  const appends = operator.endsWith(">>");
  if (path.startsWith("/dev/") && !files.stat(path)) {
    const number = /^\/dev\/fd\/\d+$/.test(path) ? Number(path.slice(8)) : STANDARD_STREAMS.indexOf(path);
    const stream = number >= 0 ? duplicate(shell, number) : undefined;
    if (stream instanceof OpenFile && operator !== "<")
      stream.write(NOTHING, unknownFrom(path, "systems differ on what opening it does to a file"));
    if (stream) return stream;
  }
  if (operator === "<") return openSource(shell, path);
  const isGuarded = !appends && operator !== ">|" && operator !== "<>" && shell.scope.options.has("noclobber");
  if (isGuarded && files.stat(path)?.type === "file") throw new FileError("EEXIST", path);
  const lacksStart = appends && continuesAcrossGap(shell, path);
  const sink = files.openWrite(path, appends || operator === "<>");
  // A name that could not be worked out must not be trusted either.
  if (target.marks?.unknown) sink.write(NOTHING, { unknown: target.marks.unknown });
  if (target.marks?.hostDependent) sink.write(NOTHING, MADE_UP);
  if (lacksStart) sink.write(NOTHING, { damage: "incomplete" });
  const file = appends || sink.path === undefined ? undefined : files.stat(path);
  if (file?.type === "file")
    return new OpenFile(sandbox, file, sink, operator === "<>" ? openSource(shell, path) : undefined);
  return operator === "<>" && sink !== DISCARD ? files.openRead(path) : sink;
}
