import type { ByteString } from "../../core/bytes.js";
import { asBuffer, decodeText, encodeText, toByteString } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import { baseName } from "../../core/names.js";
import type { Part } from "../../core/part.js";
import { OWN_PATH, SCRIPT, shownPath, zoneOf } from "../../sandbox/host.js";
import type { MarkedText } from "../../sandbox/marks.js";
import type { FileNode } from "../../sandbox/nodes.js";
import { isBlank, mayAgree, startsAnywhere } from "../../sandbox/wildcard.js";
import { runText } from "../../sh/builtins/evaluation.js";
import { isProgram } from "../../sh/programs/dispatch.js";
import { interpreterOf, isShell, lettersOf, namesBash } from "../../sh/script/readings.js";
import type { Soon } from "../../sh/soon.js";
import { Elements } from "../../sh/variables/elements.js";
import { OPTION_LETTERS } from "../../sh/variables/special.js";
import { hasAttribute } from "../../sh/variables/variables.js";
import type { Analysis } from "../analysis.js";
import { eitherShell, FOLDER, isVariable } from "../analysis.js";
import { isUnknown, lookAt, madeFile, resolved, unknownText } from "../files/contents.js";
import { contentOf, urlOf, useDownload } from "../files/downloads.js";
import { catching } from "../flow/paths.js";
import { readScript } from "../flow/reading.js";
import { subshell } from "../flow/subshells.js";
import { HOST, SURE } from "../state/choice.js";
import { isOpen } from "../values/conditions.js";
import { lineOfWords, noteOwnRun, runOpaque, runsUnknownText } from "./opaque.js";

// Following the scripts that a script starts.

const LONGEST_SCRIPT = 1 << 24;
/** A second look at a shorter script costs less than what passing over it might lose. */
const SHORT_SCRIPT = 2048;
const MOST_NESTED = 8;
const LONGEST_CODE = 1 << 16;
const RELEASE_FILE = /^\/(?:etc|usr\/lib)\/(?:os|lsb)-release$/;
const RELEASE_NAMES =
  "ID ID_LIKE NAME PRETTY_NAME VERSION VERSION_ID VERSION_CODENAME UBUNTU_CODENAME VARIANT_ID DISTRIB_ID DISTRIB_RELEASE DISTRIB_CODENAME";
/** Holds the names that the next shell inherits, where a program such as sudo drops the others. */
export const KEPT = "kept variables";
const ALWAYS_KEPT = /^(?:PATH|HOME|PWD|USER|LOGNAME|SHELL)$/;

/** How a file is run: by its own first line, by a shell that is named, in this shell, or in another language. */
export type Manner = "itself" | "sh" | "bash" | "source" | "other";

/** How a new shell is started. */
interface Launch {
  readonly name: MarkedText;
  readonly args: readonly MarkedText[];
  readonly isBash: boolean;
  /** The letters of the options that it is given. */
  readonly letters: string;
}

/** All of standard input, as the text of a script. */
export function takeInput(analysis: Analysis): MarkedText {
  const seen = lookAt(analysis, "-");
  return isUnknown(seen) ? seen : { text: toByteString(analysis.shell.streams.stdin.read()), marks: seen.marks };
}

/** Runs a text in this shell. `what` names it, if it is not known. */
export async function runScriptText(
  analysis: Analysis,
  script: MarkedText,
  what: ByteString,
  args?: readonly MarkedText[],
): Promise<void> {
  const { isHidden } = analysis;
  const { text, marks } = script;
  const given = isUnknown(script) ? givenDownload(analysis, urlOf(marks)) : undefined;
  analysis.isHidden ||= marks?.isDecoded === true;
  if (given) await runContent(analysis, Content.of(given.bytes), given.url, { text: "sh" }, [], "source");
  else if (!runsUnknownText(analysis, script, what, undefined, args)) {
    if (text.trim() === "") analysis.status = 0;
    else noteOwnRun(analysis, text);
    await runText(analysis.shell, text);
  }
  analysis.isHidden = isHidden;
}

/** The file that the user gave for a URL. Running it is a `run-download` all the same. */
function givenDownload(
  analysis: Analysis,
  url: ByteString | undefined,
): { url: ByteString; bytes: Buffer } | undefined {
  const given = analysis.knowledge.options.downloads?.find(
    (one) => url !== undefined && !isBlank(url) && mayAgree(url, encodeText(one.url)),
  );
  if (!given || url === undefined) return undefined;
  analysis.deed("run-download", url, { how: useDownload(analysis, url) });
  return { url: encodeText(given.url), bytes: asBuffer(given.bytes) };
}

/** `sh`, with a text, a file or its input to run. */
export async function runShell(analysis: Analysis, name: MarkedText, words: readonly MarkedText[]): Promise<void> {
  const { shell } = analysis;
  let letters = "";
  let index = 0;
  for (let text = words[0]?.text; text !== undefined && /^[-+]/.test(text); text = words[index]?.text) {
    index += /^[-+]\w*[oO]$/.test(text) ? 2 : 1;
    if (text === "--" || text === "-") break;
    letters += text === "--version" ? "n" : /^(?:--|\+)/.test(text) ? "" : text;
  }
  const [first, ...rest] = words.slice(index);
  const isBash = namesBash(baseName(name.text));
  if (letters.includes("n")) return runOpaque(analysis);
  const readsInput = !letters.includes("c") && (!first || letters.includes("s") || first.text === "/dev/stdin");
  if (first && !readsInput && !letters.includes("c")) return runFile(analysis, first, rest, isBash ? "bash" : "sh");
  // The user's own shell is handed to the user.
  if (readsInput && shell.streams.stdin === shell.terminal) return analysis.succeeds();
  const script = readsInput ? takeInput(analysis) : (first ?? { text: "" });
  const args = readsInput ? words.slice(index) : rest.slice(1);
  await inNewShell(analysis, { name: readsInput ? name : (rest[0] ?? name), args, isBash, letters }, () =>
    runScriptText(analysis, script, `the commands given to ${baseName(name.text)}`, args),
  );
}

/** The new shell sees only what is exported. */
export async function inNewShell(
  analysis: Analysis,
  { name, args, isBash, letters }: Launch,
  body: () => Soon<void>,
): Promise<void> {
  const { shell, state, variables } = analysis;
  const { conditionDepth, namesBash: outer } = shell;
  const { shIsBash } = analysis;
  const frames = shell.frames.splice(0);
  // A script that is given to bash may start a `sh` that is dash.
  analysis.shIsBash = eitherShell();
  await subshell(analysis, () => {
    const kept = variables.get(KEPT)?.text?.split(" ");
    const isInherited = (key: string): boolean =>
      key === FOLDER ||
      (hasAttribute(variables.get(key), "x") && (!kept || kept.includes(key) || ALWAYS_KEPT.test(key)));
    shell.budget.step(state.values.size / 16);
    for (const [key, value] of [...state.values])
      if (value && isVariable(key) && !isInherited(key)) state.set(key, undefined);
    variables.set("IFS", { text: " \t\n" });
    variables.set("OPTIND", { text: "1" });
    setSource(analysis, name);
    for (const letter of letters.replace(/[^aefu]/g, "")) shell.setOption(OPTION_LETTERS[letter] as string, true);
    const functions = new Map(
      [...shell.scope.functions].filter(([, known]) =>
        state.alternativesOf(known).some(({ value }) => value?.attributes.includes("x")),
      ),
    );
    Object.assign(shell.scope, { name, args, argsMarks: undefined, functions });
    Object.assign(shell, { conditionDepth: 0, namesBash: isBash });
    analysis.status = 0;
    return body();
  });
  shell.frames.push(...frames);
  analysis.shIsBash = shIsBash;
  Object.assign(shell, { conditionDepth, namesBash: outer });
}

export function setSource({ shell }: Analysis, path: MarkedText): void {
  shell.variables.set("BASH_SOURCE", { text: undefined, elements: Elements.of([path], shell.budget), attributes: "a" });
}

/** A member of the payload that a resolved path may name, where the script's own way to unpack it was not understood. */
export function payloadFile({ shell, knowledge, files }: Analysis, at: ByteString): FileNode | undefined {
  if (zoneOf(at) === "outside" && !startsAnywhere(at.slice(1))) return undefined;
  const [name, member] = [...(knowledge.payloadOf(shell.part) ?? [])].findLast(([one]) => at.endsWith(`/${one}`)) ?? [];
  if (name === undefined || member?.type !== "file") return undefined;
  files.memberNames.set(member.data, name);
  return member;
}

export async function runFile(
  analysis: Analysis,
  path: MarkedText,
  args: readonly MarkedText[],
  manner: Manner,
): Promise<void> {
  const { shell, state, files, isHidden } = analysis;
  const at = resolved(analysis, path.text) ?? path.text;
  if (at === "/dev/null") return analysis.succeeds();
  const node = madeFile(analysis, path.text) ?? payloadFile(analysis, at);
  if (path.text.endsWith(OWN_PATH) || (node && files.memberNames.get(node.data) === OWN_PATH))
    return runItself(analysis, path, args);
  const seen = node && !files.peek(path.text) ? { text: "" } : contentOf(analysis, path.text);
  const url = urlOf(seen.marks);
  if (isUnknown(seen) && url !== undefined) {
    // That a start-up file or a unit starts the program is what installing it means.
    const isInstalled =
      (manner === "itself" || manner === "source") && [...(analysis.installed ?? [])].some((one) => mayAgree(one, url));
    if (isInstalled) return runForeign(analysis, at, args, manner);
    const given = files.store.peek(at)?.origin ? givenDownload(analysis, url) : undefined;
    if (given) return runContent(analysis, Content.of(given.bytes), given.url, path, args, manner);
    return void runsUnknownText(analysis, seen, at, at, args);
  }
  if (!node) return runForeign(analysis, at, args, manner);
  // Installers run an empty file to learn whether a folder allows programs.
  if (node.data.length === 0) return analysis.succeeds();
  const member = files.memberNames.get(node.data);
  const name = member ?? shownPath(at);
  const isStartup = analysis.knowledge.isStartup(shell.journal.origin);
  if (!isStartup) shell.journal.record({ kind: "member-run", path: at, hidesProgram: isProgram(baseName(at)) });
  if (runsUnknownText(analysis, { text: seen.text }, name))
    return analysis.deed(seen.marks?.comesFrom === SCRIPT ? "run" : "unknown", name, { from: at });
  if (isStartup && analysis.knowledge.options.effects === false) return runOpaque(analysis);
  const { reach } = state;
  // That the installer's own checks pass is no condition worth putting on all that its script does.
  if (isStartup) state.reach &= ~HOST;
  analysis.isHidden ||= member === undefined && node.marks?.isDecoded === true;
  // A whole line of it was downloaded.
  if (url !== undefined && /^\x1a+$/m.test(seen.text)) analysis.deed("run-download", url, { from: at });
  if (analysis.isRoot) shell.journal.record({ kind: "root-run", path: at });
  await runContent(analysis, node.data.content(), name, path, args, manner);
  analysis.isHidden = isHidden;
  state.reach |= reach;
}

/** Started again, the script can do only what it can with any arguments. It is followed once, to see what needs none. */
async function runItself(analysis: Analysis, name: MarkedText, args: readonly MarkedText[]): Promise<void> {
  const { shell, followed, knowledge, state } = analysis;
  const isCopy = !name.text.endsWith(OWN_PATH);
  const isGiven = knowledge.options.scriptArguments !== undefined;
  const isUsual = state.reach === SURE || (state.reach === HOST && analysis.isRoot);
  const isNew = isCopy || isGiven || (isUsual && args.some((arg) => !isOpen(arg)));
  if (isGiven && followed.has(OWN_PATH)) analysis.notFollowed("the script itself", "started once more");
  if (followed.has(OWN_PATH) || !isNew) return analysis.succeeds();
  followed.add(OWN_PATH);
  await inNewShell(analysis, { name, args, isBash: shell.namesBash, letters: "" }, () =>
    readScript(analysis, shell.part),
  );
}

async function runForeign(
  analysis: Analysis,
  at: ByteString,
  args: readonly MarkedText[],
  manner: Manner,
): Promise<void> {
  const { shell, files } = analysis;
  const known = manner === "source" ? files.known.get(at) : undefined;
  if (manner === "source") files.noteRead(files.locate(at));
  if (known !== undefined) return runText(shell, known);
  if (manner === "source" && RELEASE_FILE.test(at)) {
    for (const name of RELEASE_NAMES.split(" ")) shell.variables.set(name, unknownText());
    return analysis.succeeds();
  }
  if (manner === "itself") {
    shell.journal.record({ kind: "program", words: [shownPath(at)], isFed: false, isStartup: false });
    analysis.deed("unknown", baseName(at), { text: lineOfWords(args), from: at });
  } else analysis.notFollowed(at, "a file that it did not make");
  analysis.hasSourcedUnknown ||= manner === "source";
  runOpaque(analysis);
}

async function runContent(
  analysis: Analysis,
  content: Content,
  name: ByteString,
  path: MarkedText,
  args: readonly MarkedText[],
  manner: Manner,
): Promise<void> {
  const { shell, running, followed, state } = analysis;
  const head = content.slice(0, 256).bytes();
  const interpreter = manner === "itself" ? interpreterOf(head) : undefined;
  const isBinary = /^[^\n]*\0|^\x7fELF/.test(toByteString(head));
  if (isBinary || manner === "other" || (interpreter && !isShell(interpreter.name))) {
    const code = isBinary || content.length > LONGEST_CODE ? undefined : toByteString(content.bytes());
    analysis.deed("run", name, { text: lineOfWords(args) });
    analysis.notFollowed(name, isBinary ? "a binary" : "a program in another language", code);
    return runOpaque(analysis);
  }
  const script = `${name} ${content.length}`;
  const isLong = manner !== "source" && content.length > SHORT_SCRIPT;
  const use = [
    script,
    analysis.isRoot,
    Math.clz32(state.reach),
    ...args.map(({ text }) => text),
    isLong ? exportedText(analysis) : "",
  ].join("\0");
  const isSeen = followed.has(use) && isLong && shell.streams.stdout === shell.sandbox.watch.terminalOutput;
  if (running.has(use) || isSeen) return analysis.succeeds();
  if (running.size >= MOST_NESTED || content.length > LONGEST_SCRIPT) {
    analysis.notFollowed(name, running.size >= MOST_NESTED ? "started through too many scripts" : "too large");
    if (content.length <= LONGEST_SCRIPT) return runOpaque(analysis);
  }
  const bytes = content.slice(0, LONGEST_SCRIPT).bytes();
  const part: Part = {
    input: shell.part.input,
    member: decodeText(name),
    dialect: "sh",
    bytes,
    start: 0,
    userLine: (line) => line,
  };
  const { evalOffset } = shell;
  running.add(use);
  followed.add(use);
  shell.evalOffset = 0;
  if (manner === "source") await source(analysis, part, path, args);
  else {
    const launch = {
      name: path,
      args,
      isBash: manner === "bash" || namesBash(interpreter?.name ?? ""),
      letters: lettersOf(interpreter),
    };
    await inNewShell(analysis, launch, () => readScript(analysis, part));
  }
  shell.evalOffset = evalOffset;
  running.delete(use);
}

/** What a new shell would inherit. */
function exportedText({ variables, state }: Analysis): ByteString {
  const names = [FOLDER, ...variables.names().filter((name) => hasAttribute(variables.get(name), "x"))];
  return names.map((name) => state.alternativesOf(variables.get(name)).map(({ value }) => value?.text)).join();
}

async function source(analysis: Analysis, part: Part, path: MarkedText, given: readonly MarkedText[]): Promise<void> {
  const { shell } = analysis;
  const { args } = shell.scope;
  const outer = shell.variables.get("BASH_SOURCE");
  if (given.length > 0) shell.scope.args = given;
  shell.frames.push({ definition: undefined, source: path, offset: shell.offset, names: new Set() });
  setSource(analysis, path);
  await shell.deeper(() => catching(analysis, "return", () => readScript(analysis, part)));
  shell.variables.set("BASH_SOURCE", outer);
  shell.frames.pop();
  if (given.length > 0) shell.scope.args = args;
}
