import type { ByteString } from "../../core/bytes.js";
import type { How } from "../../core/effects.js";
import { baseName, parentOf } from "../../core/names.js";
import type { Action } from "../../sandbox/actions.js";
import { inWork, SCRIPT, WORK } from "../../sandbox/host.js";
import type { MarkedText, Marks } from "../../sandbox/marks.js";
import { HOST_DEPENDENT, mergeMarks } from "../../sandbox/marks.js";
import { isBlank, isWild, WILDCARD } from "../../sandbox/wildcard.js";
import type { Analysis } from "../analysis.js";
import { FAILED, FOLDER, hardlyFails } from "../analysis.js";
import { setMode, transfer, unpack } from "../files/changes.js";
import {
  attempt,
  derivedFrom,
  isUnknown,
  lookAt,
  madeFile,
  print,
  resolved,
  spotOf,
  unknownText,
  writeUnknown,
} from "../files/contents.js";
import {
  contentOf,
  downloadsListed,
  noteSource,
  passesCheck,
  sourceOf,
  urlOf,
  useDownload,
} from "../files/downloads.js";
import type { Spot } from "../files/store.js";
import { subshell } from "../flow/subshells.js";
import { Choice, HOST, MISHAP, SURE } from "../state/choice.js";
import { lineOfWords, printUnknown, runOpaque, runsUnknownText } from "./opaque.js";
import { KEPT, payloadFile, runFile } from "./scripts.js";

/** Does what the table says of a command. `words` are the command's, whose marks the actions lack. */
export async function carryOut(
  analysis: Analysis,
  actions: readonly Action[],
  words: readonly MarkedText[],
): Promise<void> {
  const { isHidden } = analysis;
  const marked = (text: ByteString): MarkedText =>
    words.find((word) => word.text === text) ?? {
      text,
      marks: mergeMarks(isWild(text) ? unknownText().marks : undefined, {
        mishap: words.find((word) => word.marks?.mishap && text.startsWith(word.text))?.marks?.mishap,
      }),
    };
  // What a filter prints comes from what it is fed or given.
  let input = lookAt(analysis, "-").marks;
  const onlyLooks = actions.every(({ does }) => does === "read" || does === "effect" || does === "print");
  if (onlyLooks && analysis.shell.conditionDepth > 0) analysis.answers();
  else analysis.succeeds();
  analysis.isHidden ||= words.some(({ marks }) => marks?.isDecoded);
  for (const action of actions) {
    if (analysis.isOver) break;
    if (action.does === "read") input = mergeMarks(input, read(analysis, action.path));
    else if (action.does === "effect") {
      const file = action.effect === "package" ? actions.find((other) => other.does === "install") : undefined;
      // Only the whole command line tells what is sent.
      const text = action.text ?? (action.effect === "upload" ? lineOfWords(words) : undefined);
      noteEffect(analysis, { ...action, ...(text && { text }) }, file && "path" in file ? file.path : undefined);
    } else await act(analysis, action, marked, words);
  }
  analysis.isHidden = isHidden;
  if (!analysis.isOver && !actions.some(printsItself)) printUnknown(analysis, derivedFrom(input));
}

function printsItself(action: Action): boolean {
  if (action.does === "fetch") return action.to === "-";
  return /^(?:print|start|digest|interpret)$/.test(action.does) || (action.does === "write" && action.path === "-");
}

/** Gives the marks of what the file holds. */
function read(analysis: Analysis, path: ByteString): Marks | undefined {
  const at = path === "-" ? undefined : spotOf(analysis, path);
  const { marks } = contentOf(analysis, path);
  if (at && marks?.comesFrom === undefined) analysis.files.noteRead(at);
  return marks;
}

function noteEffect(
  analysis: Analysis,
  { effect, target, how = [], text, insecure }: Action & { does: "effect" },
  file?: ByteString,
): void {
  const source = file === undefined ? undefined : urlOf(contentOf(analysis, file).marks);
  const from = file === undefined ? undefined : resolved(analysis, file);
  const verified = source === undefined ? [] : useDownload(analysis, source);
  analysis.deed(effect, target, { how: [...how, ...verified], text, insecure, from, source });
}

async function act(
  analysis: Analysis,
  action: Exclude<Action, { does: "effect" }>,
  marked: (text: ByteString) => MarkedText,
  words: readonly MarkedText[],
): Promise<void> {
  const { files } = analysis;
  const program = words[0] as MarkedText;
  if ("into" in action) return transfer(analysis, action, marked(action.from).marks?.mishap);
  const when = "path" in action ? marked(action.path).marks?.mishap : undefined;
  const at =
    "path" in action && action.path !== "-" ? spotOf(analysis, action.path, action.does !== "remove") : undefined;
  const how: How[] = "recursive" in action && action.recursive ? ["recursive"] : [];
  switch (action.does) {
    case "fetch":
      return download(analysis, action);
    case "write":
      // A decoder takes the name of its file from the payload.
      if (isBlank(action.path) && contentOf(analysis, action.from ?? "-").marks?.comesFrom === SCRIPT)
        return unpack(analysis, action.from ?? "-", ".");
      return writeUnknown(
        analysis,
        action.path,
        derivedFrom(action.from === undefined ? undefined : read(analysis, action.from)),
        action.how,
      );
    case "make-folder":
      return at && makeFolder(analysis, at, words);
    case "remove":
      // The program refuses to remove `.` and `..` by those names.
      if (baseName(program.text) === "rm" && /(?:^|\/)\.\.?\/*$/.test(action.path)) return undefined;
      return at && files.takeAway(at, how, when);
    case "set-mode":
      return setMode(analysis, action.path, action.mode ?? "", how.length > 0, when);
    case "set-owner":
      return at && files.noteChange(at, "changes the owner of", { how: ["owner", ...how], text: action.owner, when });
    case "print":
      return print(analysis, marked(action.text));
    case "unpack":
      return unpack(analysis, action.from, action.to);
    case "digest": {
      const marks = { ...HOST_DEPENDENT, digestOf: urlOf(read(analysis, action.path)) };
      return print(analysis, { text: WILDCARD, marks });
    }
    case "verify":
      return verify(analysis, action);
    case "start":
      return start(analysis, action.words.map(marked), action);
    case "interpret":
      return interpret(analysis, marked(action.path), program);
    // The `effect` beside an `install` tells of it, and `carryOut` does the reading.
    case "install":
    case "read":
      return undefined;
  }
}

/** The host may refuse a folder outside, which matters if the script then enters it and sweeps it. */
function makeFolder(analysis: Analysis, at: Spot, [program, ...args]: readonly MarkedText[]): void {
  const { files, state, fragile } = analysis;
  const parent = parentOf(at.path);
  const makesParents = baseName(program?.text ?? "") !== "mkdir" || args.some(({ text }) => /^-\w*p|^--p/.test(text));
  const lacksParent =
    at.zone === "inside" && !makesParents && inWork(parent) !== WORK && !files.store.isSureFolder(parent);
  if (at.zone !== "outside" && (lacksParent || files.store.peek(at.path)?.type === "file")) {
    const fails = state.decide(Choice.of(undefined, [false, HOST], [true, HOST]));
    analysis.status = fails ? FAILED : 0;
    if (fails) return;
  } else if (at.zone === "outside" && fragile.has(FOLDER)) {
    const fails = state.decide(Choice.of(undefined, [false, SURE], [true, MISHAP]));
    analysis.status = fails ? FAILED : 0;
    if (fails) return;
  } else if (at.zone !== "outside" && !files.store.peek(at.path)) analysis.status = hardlyFails();
  files.mkdir(at.path);
}

function verify(analysis: Analysis, { path, isList }: Action & { does: "verify" }): void {
  const url = urlOf(read(analysis, path));
  const urls = isList ? downloadsListed(analysis, contentOf(analysis, path)) : url === undefined ? [] : [url];
  if (urls.length > 0) analysis.status = passesCheck(analysis, urls) ? 0 : 1;
}

function download(analysis: Analysis, { url, to, isFolder, insecure }: Action & { does: "fetch" }): void {
  const source = url ?? sourceOf(analysis, to) ?? WILDCARD;
  if (url === undefined) analysis.deed("download", source, { insecure });
  if (isFolder) attempt(() => analysis.files.mkdir(to));
  else writeUnknown(analysis, to, unknownText(source));
  if (to !== "-") noteSource(analysis, to, source);
}

async function start(
  analysis: Analysis,
  words: readonly MarkedText[],
  { root, later, keepsOnly }: Action & { does: "start" },
): Promise<void> {
  const { shell, variables, isRoot, isLater } = analysis;
  const first = words.findIndex(({ text }) => !/^[A-Za-z_]\w*=/.test(text));
  if (first < 0) return runOpaque(analysis);
  analysis.isRoot ||= root === true;
  analysis.isLater ||= later === true;
  await subshell(analysis, () =>
    shell.guard(async () => {
      // Only a shell that is started could tell, so the variables are dropped there.
      if (keepsOnly)
        variables.set(KEPT, {
          text: [...keepsOnly, ...words.slice(0, first).map(({ text }) => text.split("=", 1)[0])].join(" "),
        });
      for (const { text, marks } of words.slice(0, first)) {
        const name = text.slice(0, text.indexOf("="));
        variables.set(name, { text: text.slice(name.length + 1), marks, attributes: "x" });
      }
      await shell.overrides?.runProgram(words.slice(first));
    }),
  );
  Object.assign(analysis, { isRoot, isLater });
}

async function interpret(analysis: Analysis, path: MarkedText, program: MarkedText): Promise<void> {
  const content = contentOf(analysis, path.text);
  if (isUnknown(content) && urlOf(content.marks) !== undefined)
    return void runsUnknownText(analysis, content, path.text, resolved(analysis, path.text));
  if (
    path.text !== "-" &&
    (madeFile(analysis, path.text) || payloadFile(analysis, resolved(analysis, path.text) ?? ""))
  )
    return runFile(analysis, path, [], "other");
  analysis.deed("unknown", baseName(program.text), { text: path.text === "-" ? content.text : path.text });
  runOpaque(analysis);
}
