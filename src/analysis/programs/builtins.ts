import type { ByteString } from "../../core/bytes.js";
import { PROCESS_ID } from "../../sandbox/host.js";
import { commandKey } from "../../sandbox/journal.js";
import type { MarkedText, Marks } from "../../sandbox/marks.js";
import { HOST_DEPENDENT, MADE_UP, mergeMarks } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import { ANSWER, isWild, SOME_NAME, WILDCARD } from "../../sandbox/wildcard.js";
import { runSimulated } from "../../sh/programs/dispatch.js";
import { sourceOf as inputOf } from "../../sh/shell.js";
import { parseLines } from "../../sh/syntax/text.js";
import { assignArray, assignByName } from "../../sh/variables/assign.js";
import { setting } from "../../sh/variables/look-up.js";
import { Unsupported } from "../../utilities/call.js";
import { OPTIONS as MKTEMP_OPTIONS, pathsFor } from "../../utilities/mktemp.js";
import type { Options, OptionTable } from "../../utilities/support/command-line/options.js";
import { OPTIONS as UNAME_OPTIONS } from "../../utilities/uname.js";
import type { Analysis } from "../analysis.js";
import { FAILED } from "../analysis.js";
import { attempt, derivedFrom, isUnknown, lookInto, print, UNKNOWN_NAME, unknownText } from "../files/contents.js";
import { leave } from "../flow/paths.js";
import { endShell } from "../flow/subshells.js";
import { Choice, FAILURE, HOST, MISHAP, SURE } from "../state/choice.js";
import { ANY_WORDS, ARGUMENTS } from "../state/widen.js";
import { isOpen, statusOf, testWords } from "../values/conditions.js";
import { GIVEN } from "../values/host.js";
import { hasProgram, unameField } from "../values/named-host.js";
import type { OpenBuiltin } from "./builtin.js";
import { cd, folderStack } from "./folders.js";
import { runFile, runScriptText, takeInput } from "./scripts.js";

// The builtins whose work differs where the host is open.

/** Any host has these. Whether it has another program is an open question. */
const EVERYWHERE =
  /^(?:sh|cat|cp|mv|rm|rmdir|ln|ls|mkdir|chmod|sed|grep|awk|tr|cut|head|tail|wc|echo|printf|test|uname|id|mktemp|tee|touch|dirname|basename|type|command|local)$/;

/** A folder that a report shows as unknown, as it does the one above. */
const PROGRAMS = `/usr/${PROCESS_ID}/${PROCESS_ID}`;

const exit: OpenBuiltin = async (analysis, [name, given, extra]) => {
  const { shell } = analysis;
  // Outside a function, `return` ends a Bourne shell. With too many words, bash gives up the line and goes on.
  const isRefused = name.text === "return" ? shell.frames.length === 0 : extra !== undefined && !isOpen(extra);
  if (isRefused) analysis.status = 2;
  else {
    if (given && isOpen(given)) analysis.answers();
    else if (given) analysis.status = Number(given.text) & 0xff;
    if (name.text === "return") leave(analysis, "return");
    else await endShell(analysis);
  }
  return true;
};

const leaveLoop: OpenBuiltin = (analysis, [name, count]) => {
  analysis.status = 0;
  const { loopDepth } = analysis.shell;
  const counts = Array.from({ length: loopDepth }, (_, index) => [index + 1, HOST] as const);
  const loops =
    count && isOpen(count) && loopDepth > 0
      ? analysis.state.decide(Choice.of(undefined, ...counts))
      : Number(count?.text);
  if (loopDepth > 0) leave(analysis, name.text as "break" | "continue", loops || 1);
  return true;
};

const test: OpenBuiltin = async (analysis, [name, ...args]) => {
  const { shell } = analysis;
  const simulate = async (words: readonly MarkedText[]): Promise<boolean> => {
    await runSimulated(shell, [{ text: "test" }, ...words]);
    return shell.status === 0;
  };
  analysis.status = statusOf(await testWords(analysis, name.text === "[" ? args.slice(0, -1) : args, simulate));
  return true;
};

function presenceOf({ programsFound, knowledge }: Analysis, name: ByteString): boolean | Choice<boolean> {
  const known = knowledge.options.host && hasProgram(knowledge.options.host, name);
  if (known !== undefined) return known;
  const [yes, no] = EVERYWHERE.test(name) ? [SURE, FAILURE] : [HOST, HOST];
  const presence = programsFound.get(name) ?? Choice.of(undefined, [true, yes], [false, no]);
  if (!isWild(name)) programsFound.set(name, presence);
  return presence;
}

/** `command -v`, `type`, `which` and `hash`. */
const lookUp: OpenBuiltin = (analysis, [caller, ...args]) => {
  const { shell, state } = analysis;
  const options = args
    .filter(({ text }) => text[0] === "-")
    .map(({ text }) => text)
    .join("");
  const names = args.filter(({ text }) => text[0] !== "-");
  if (caller.text === "command" && !/^-\w*[vV]/.test(args[0]?.text ?? "") && args[1]?.text !== "-v") return false;
  if (caller.text === "hash" && options.includes("p")) {
    shell.journal.record(remark("redefinition", "bound-name"));
    analysis.notFollowed(names.at(-1)?.text ?? "", "a name that is bound to another program");
  }
  const findsFunctions = caller.text !== "which" && !options.includes("P");
  analysis.status = 0;
  for (const { text, marks } of names) {
    const isFunction = findsFunctions && state.decideBy(shell.scope.functions.get(text), Boolean);
    if (!isFunction && (text === "" || !state.decide(presenceOf(analysis, text)))) analysis.status = 1;
    else if (caller.text !== "hash") {
      const path = isFunction || text.includes("/") ? text : `${PROGRAMS}/${text}`;
      const sentence =
        caller.text === "type" && !/p/i.test(options) ? `${text} is ${isFunction ? "a function" : path}` : path;
      print(analysis, {
        text: options.includes("t") ? (isFunction ? "function" : "file") : sentence,
        marks: marks ?? MADE_UP,
      });
    }
  }
  return true;
};

/** The names that `read` is given, and the array of `-a`. */
function namesToRead(
  words: readonly MarkedText[],
  valued: RegExp,
): { names: MarkedText[]; array: ByteString | undefined } {
  const names: MarkedText[] = [];
  let array: ByteString | undefined;
  for (let index = 0; index < words.length; index++) {
    const word = words[index] as MarkedText;
    if (word.text[0] !== "-") names.push(word);
    else if (/^-\w*a$/.test(word.text)) array = words[++index]?.text;
    else if (valued.test(word.text)) index++;
  }
  return { names, array };
}

/** An answer, or a line of unknown data, may be anything. */
const read: OpenBuiltin = async (analysis, [name, ...args]) => {
  const { shell, state } = analysis;
  const number = args[args.findIndex(({ text }) => /^-\w*u$/.test(text)) + 1 || -1]?.text ?? "0";
  const source = inputOf(shell.scope.descriptors[Number(number)]);
  const input = source ? lookInto(analysis, source) : unknownText();
  // Text that begins with an unknown line may have any number of them, and so has the rest that is taken at once.
  const isKnown =
    !isUnknown({ text: input.text.split("\n", 1)[0] as string }) && (name.text === "read" || !isWild(input.text));
  const hasCallback = name.text !== "read" && args.some(({ text }) => /^-\w*C/.test(text));
  if (isKnown && !hasCallback && !args.some(({ text }) => /^-\w*u\d/.test(text))) return false;
  const callback = hasCallback ? args[args.findIndex(({ text }) => /^-\w*C$/.test(text)) + 1 || -1] : undefined;
  if (hasCallback)
    await runScriptText(
      analysis,
      callback ? { ...callback, text: `${callback.text} ${SOME_NAME} ${WILDCARD}` } : unknownText(),
      "the callback of mapfile",
    );
  if (source && source !== shell.terminal) analysis.lostPlace.add(source);
  const { names, array } = namesToRead(args, name.text === "read" ? /^-[ers]*[pdnNtui]$/ : /^-t?[dnOsuCc]$/);
  const isAnswer = source === shell.terminal;
  const isEmpty =
    isAnswer &&
    names.some(({ text }) => analysis.fragile.has(text)) &&
    state.decide(Choice.of(undefined, [false, SURE], [true, MISHAP]));
  const value = isEmpty
    ? { text: "", marks: { mishap: "the answer is empty" } }
    : { ...derivedFrom(input.marks), text: isAnswer ? ANSWER : WILDCARD };
  const list = name.text === "read" ? array : (names[0]?.text ?? "MAPFILE");
  if (list !== undefined) await assignArray(shell, { name: list }, { items: [ANY_WORDS], marks: value.marks });
  else for (const target of names.length > 0 ? names : [{ text: "REPLY" }]) await assignByName(shell, target, value);
  analysis.status = Choice.of(undefined, [0, SURE], [FAILED, source === shell.terminal ? FAILURE : HOST]);
  return true;
};

const getopts: OpenBuiltin = async (analysis, [, , name, ...given]) => {
  const { shell } = analysis;
  if (!name || !(given.length > 0 ? given : shell.scope.args).some(({ text }) => isWild(text[0] ?? ""))) return false;
  for (const target of [name, { text: "OPTARG" }]) await assignByName(shell, target, GIVEN);
  await assignByName(shell, { text: "OPTIND" }, UNKNOWN_NAME);
  analysis.answers();
  return true;
};

/** A word that stands for any number of them is never used up. */
const shift: OpenBuiltin = (analysis, [, count]) => {
  const { scope } = analysis.shell;
  const args = [...scope.args];
  const open = args.findIndex(({ marks }) => marks?.isAnyNumber);
  if (count && isOpen(count) && args.length > 0) {
    const rests = [...args.keys(), args.length].map((from) => [args.slice(from), HOST] as const);
    scope.args = analysis.state.decide(Choice.of(ARGUMENTS, ...rests));
  } else if (open < 0 || open >= Number(count?.text ?? 1)) return false;
  else scope.args = open === args.length - 1 ? args.slice(open) : [ANY_WORDS];
  analysis.succeeds();
  return true;
};

const source: OpenBuiltin = async (analysis, [, path, ...args]) => {
  if (path?.text === "/dev/stdin") await runScriptText(analysis, takeInput(analysis), "the commands that it sources");
  else if (path) await runFile(analysis, path, args, "source");
  return path !== undefined;
};

const evaluate: OpenBuiltin = async (analysis, [, ...args]) => {
  const words = args[0]?.text === "--" ? args.slice(1) : args;
  const marks = words.reduce<Marks | undefined>((all, word) => mergeMarks(all, word.marks), undefined);
  await runScriptText(analysis, { text: words.map(({ text }) => text).join(" "), marks }, "the commands given to eval");
  return true;
};

/** A Bourne shell obeys an alias in a script, and bash does so on request. So the name may mean either. */
const alias: OpenBuiltin = async (analysis, [, ...args]) => {
  const { shell, state } = analysis;
  const { offset } = shell;
  analysis.status = 0;
  for (const [, name, text] of args.map((word) => /^([^=]+)=(.*)$/s.exec(word.text) ?? [])) {
    if (name === undefined) continue;
    shell.journal.record(remark("redefinition", "alias"));
    if (!state.decide(Choice.of(undefined, [false, SURE], [true, HOST]))) continue;
    const own = text?.trimStart().startsWith(`${name} `) ? "command " : "";
    await shell.run({
      kind: "function",
      offset,
      name,
      body: parseLines(`${own}${text} "$@"`, offset, shell.budget, true),
    });
  }
  return true;
};

/** Dash expands the escapes in what it prints, and takes `-e` for a word. */
const echo: OpenBuiltin = async (analysis, [name, ...args]) => {
  const hasOption = /^-[neE]*[eE][neE]*$/.test(args[0]?.text ?? "");
  if ((!hasOption && !args.some(({ text }) => text.includes("\\"))) || analysis.isBash()) return false;
  const words = args.map((word, index) => (hasOption && index === 0 ? { text: `\\0055${word.text.slice(1)}` } : word));
  await runSimulated(analysis.shell, [name, { text: "-e" }, ...words]);
  analysis.status = 0;
  return true;
};

/** Each call gets one name, however often it is run, so that a loop comes to a fixed point. */
const mktemp: OpenBuiltin = (analysis, [, ...args]) => {
  const { shell, temporaries, files } = analysis;
  const options = attemptOptions(MKTEMP_OPTIONS, args);
  const key = `${commandKey(shell.journal.origin)} ${analysis.route().calls}`;
  const path = options && pathsFor(options, setting(shell, "TMPDIR"))?.(temporaries.get(key) ?? temporaries.size);
  if (!options || !path) return false;
  if (!temporaries.has(key)) temporaries.set(key, temporaries.size);
  if (!options.has("u")) attempt(() => (options.has("d") ? files.mkdir(path) : files.openWrite(path)));
  print(analysis, { text: path, marks: MADE_UP });
  analysis.succeeds();
  return true;
};

function attemptOptions(table: OptionTable, args: readonly MarkedText[]): Options | undefined {
  try {
    return table.parse(args.map(({ text }) => text));
  } catch (error) {
    if (error instanceof Unsupported) return undefined;
    throw error;
  }
}

const uname: OpenBuiltin = (analysis, [name, ...args]) => {
  const { host } = analysis.knowledge.options;
  const options = attemptOptions(UNAME_OPTIONS, args);
  if (!host || !options) return false;
  const letters = options.has("a") ? ["a"] : [..."snrvmpio"].filter((letter) => options.has(letter));
  const text = (letters.length > 0 ? letters : [name.text === "arch" ? "m" : "s"])
    .map((letter) => unameField(host, letter))
    .join(" ");
  print(analysis, { text, marks: isWild(text) ? HOST_DEPENDENT : undefined });
  analysis.status = 0;
  return true;
};

/** Unknown text may hold slashes, and a variable that is empty here was meant to hold a path. */
const dirname: OpenBuiltin = (analysis, [, ...args]) => {
  const { state, knowledge } = analysis;
  const path = args.at(-1);
  if (!path) return false;
  const isMeant = path.text === "" && path.marks?.mishap !== undefined && !knowledge.options.scriptArguments;
  const mayHaveFolder = /^[^/]*\x1a(?![\x1c\x1d])[^/]*\/*$/.test(path.text);
  if (!(isMeant ? state.decide(Choice.of(undefined, [false, SURE], [true, HOST])) : mayHaveFolder)) return false;
  print(analysis, derivedFrom(path.marks));
  analysis.status = 0;
  return true;
};

const succeed: OpenBuiltin = (analysis) => {
  analysis.succeeds();
  return true;
};

/** The builtin only shows something of the host's, or changes nothing that a path depends on. */
const showUnknown: OpenBuiltin = (analysis, words) => {
  if (words.length === 1 || words[0].text !== "umask") print(analysis, unknownText());
  return succeed(analysis, words);
};

export const OPEN_BUILTINS: ReadonlyMap<string, OpenBuiltin> = new Map(
  Object.entries<OpenBuiltin>({
    ".": source,
    "[": test,
    alias,
    arch: uname,
    break: leaveLoop,
    cd,
    chdir: cd,
    command: lookUp,
    continue: leaveLoop,
    dirname,
    dirs: showUnknown,
    echo,
    eval: evaluate,
    exit,
    getopts,
    hash: lookUp,
    mapfile: read,
    mktemp,
    popd: folderStack,
    pushd: folderStack,
    read,
    readarray: read,
    return: exit,
    shift,
    source,
    test,
    type: lookUp,
    umask: showUnknown,
    uname,
    wait: succeed,
    which: lookUp,
  }),
);
