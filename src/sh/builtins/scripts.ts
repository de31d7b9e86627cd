import { toByteString } from "../../core/bytes.js";
import { isDoubtful, type MarkedText, type Marks } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import { Unsupported } from "../../utilities/call.js";
import { environmentOf } from "../programs/caller.js";
import { recordRun, runUnknown } from "../programs/unknown.js";
import { namesBash } from "../script/readings.js";
import { DEFAULT_OPTIONS, type Shell } from "../shell.js";
import { startVariables } from "../variables/host.js";
import { setting } from "../variables/look-up.js";
import { OPTION_LETTERS } from "../variables/special.js";
import { type Builtin, printUnknown, withoutDashes } from "./builtin.js";
import { runText } from "./evaluation.js";
import { changeOption } from "./set.js";

/** `.` and `source`. A file that a bash script wrote itself is read, though running one is a danger all the same. */
export const source: Builtin = async ({ shell, name, args, lost }) => {
  const { files } = shell.sandbox;
  const [path, ...rest] = withoutDashes(args);
  if (!path && !lost) return shell.complain(`${name}: filename argument required`, 2);
  const script = findSourced(shell, path?.text ?? "");
  const words = [{ text: name }, ...args];
  const node = files.stat(script);
  const isKnown = node?.type === "file" && node.origin !== undefined && !node.marks?.unknown;
  if (path && isKnown && shell.scope.isBash) {
    if (recordRun(shell, words, script)) shell.halt();
    else await runSourced(shell, toByteString(files.openRead(script).read()), path, rest, lost);
    return shell.status;
  }
  if (script === "/dev/null") return 0;
  if (shell.sandbox.isOutside(script) && script) files.openRead(script);
  runUnknown(shell, words, script);
  return shell.scope.isBash ? 1 : shell.status;
};

/** Bash looks along the search path first. */
function findSourced(shell: Shell, name: string): string {
  if (name.includes("/") || !shell.scope.isBash || !shell.scope.options.has("sourcepath")) return name;
  const paths = (setting(shell, "PATH") ?? "").split(":").map((folder) => `${folder || "."}/${name}`);
  const isOwn = (path: string): boolean => {
    const node = shell.sandbox.files.stat(path);
    return node?.type === "file" && node.origin !== undefined;
  };
  return paths.find(isOwn) ?? name;
}

/** Runs the text of the file `path` in this shell. */
async function runSourced(
  shell: Shell,
  text: string,
  path: MarkedText,
  given: readonly MarkedText[],
  lost?: Marks,
): Promise<void> {
  const { args, argsMarks } = shell.scope;
  if (given.length > 0) Object.assign(shell.scope, { args: given, argsMarks: lost });
  shell.frames.push({ definition: undefined, source: path, offset: shell.offset, names: new Set() });
  await runText(shell, text);
  shell.frames.pop();
  if (shell.flow === "return") shell.flow = undefined;
  if (given.length > 0 && (shell.scope.args === given || shell.frames.length > 0))
    Object.assign(shell.scope, { args, argsMarks });
  if (!shell.flow) await shell.runTrap("RETURN");
}

/** How another shell is started. */
interface Launch {
  readonly isBash: boolean;
  /** `$0`. */
  readonly name: MarkedText;
  readonly args: readonly MarkedText[];
  /** The options of `set`, each with whether it is on. */
  readonly options?: readonly (readonly [string, boolean])[];
}

/** `sh` and its kin. A script in a file is never run; one given as text is a danger too, and is followed. */
export const otherShell: Builtin = async ({ shell, name, args }) => {
  const { options, letters, operands } = readArguments(args);
  const [first] = operands;
  if (first && !letters.includes("c") && !letters.includes("s")) {
    runUnknown(shell, [{ text: name }, ...args], first.text);
    return shell.status;
  }
  const { stdin } = shell.streams;
  const isText = letters.includes("c");
  const script = isText ? (first ?? { text: "" }) : { text: toByteString(stdin.read()), marks: stdin.marks };
  shell.journal.record(remark("unsupported", "other-shell", name));
  if (isDoubtful(script.marks)) printUnknown(shell, name, "the commands that it is given are not known");
  const own = isText ? operands[1] : undefined;
  await runInNewShell(shell, script.text, {
    isBash: namesBash(name),
    name: own ?? { text: name },
    args: operands.slice(isText ? 2 : 0),
    options,
  });
  return shell.status;
};

/** The new shell sees only what is exported. */
async function runInNewShell(shell: Shell, text: string, { isBash, name, args, options = [] }: Launch): Promise<void> {
  const { namesBash, conditionDepth, variables } = shell;
  const frames = shell.frames.splice(0);
  await shell.subshell(async () => {
    const exported = environmentOf(shell).map(([each]) => [each, variables.get(each)] as const);
    for (const each of variables.names()) variables.set(each, undefined);
    startVariables(shell);
    for (const [each, variable] of exported)
      if (each !== "IFS")
        variables.set(each, {
          text: variable?.text,
          marks: variable?.marks,
          attributes: "x",
        });
    const functions = new Map(
      [...shell.scope.functions].filter(([, known]) => isBash && known.attributes.includes("x")),
    );
    const scope = {
      isBash,
      name,
      args,
      argsMarks: undefined,
      functions,
      options: DEFAULT_OPTIONS,
      traps: new Map(),
      subshells: 0,
    };
    Object.assign(shell.scope, scope);
    Object.assign(shell, { namesBash: isBash, conditionDepth: 0, status: 0 });
    try {
      for (const [option, isOn] of options) changeOption(shell, option, isOn);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      printUnknown(shell, name.text, error.reason);
    }
    await runText(shell, text);
  });
  shell.frames.push(...frames);
  Object.assign(shell, { namesBash, conditionDepth });
}

/** `letters` are those of the options that `set` lacks. */
function readArguments(args: readonly MarkedText[]): {
  options: [string, boolean][];
  letters: string;
  operands: MarkedText[];
} {
  const options: [string, boolean][] = [];
  let letters = "";
  let index = 0;
  for (let text = args[0]?.text; text !== undefined && /^[-+]/.test(text); text = args[index]?.text) {
    index++;
    if (text === "--" || text === "-") break;
    if (text.startsWith("--") && !/^--no(?:rc|profile)$/.test(text)) options.push([text.slice(2), true]);
    for (const letter of text.startsWith("--") ? "" : text.slice(1, 64)) {
      if ("cs".includes(letter)) letters += letter;
      else
        options.push([
          /o/i.test(letter) ? (args[index++]?.text ?? "") : (OPTION_LETTERS[letter] ?? `-${letter}`),
          text[0] === "-",
        ]);
    }
  }
  return { options, letters, operands: args.slice(index) };
}
