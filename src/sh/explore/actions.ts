import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { SCRIPT } from "../../sandbox/host.js";
import type { MarkedText } from "../../sandbox/marks.js";
import { isWild, WILDCARD } from "../../sandbox/wildcard.js";
import { assign } from "../assign.js";
import type { Exploration } from "./exploration.js";
import {
  attempt,
  copy,
  isUnknown,
  lookAt,
  makeFolder,
  noteSource,
  print,
  resolved,
  sourceOf,
  unknownText,
  unpack,
  writeUnknown,
} from "./files.js";
import { ownFile, runFile, runOpaque, runsUnknownText } from "./scripts.js";
import { subshell } from "./subshells.js";

/** Whether a program that is also simulated must go by the table all the same. */
export function needsTable(exploration: Exploration, action: Action): boolean {
  const from = action.does === "write" || action.does === "unpack" ? action.from : undefined;
  // Another way may have left a message in the file that this one downloaded.
  if (action.does === "unpack" && sourceOf(exploration, action.from, false) !== undefined) return true;
  if (from !== undefined) return isUnknown(lookAt(exploration, from));
  if (action.does === "print")
    return exploration.shell.sandbox.files.stat(action.text.replace(/\/[^/]*$/, ""))?.origin === undefined;
  return (
    /^(?:copy|move|start)$/.test(action.does) || ("path" in action && action.does === "remove" && isWild(action.path))
  );
}

/** Does what the table says of a command. `words` are the command's, whose marks the actions lack. */
export async function carryOut(
  exploration: Exploration,
  actions: readonly Action[],
  words: readonly MarkedText[],
): Promise<void> {
  const { shell } = exploration;
  const { files, watch } = shell.sandbox;
  const marked = (text: ByteString): MarkedText =>
    words.find((word) => word.text === text) ?? (isWild(text) ? { text, marks: unknownText().marks } : { text });
  exploration.succeeds();
  const onlyReads = actions.every(({ does }) => /^(?:read|digest|verify)$/.test(does));
  if (onlyReads)
    for (const one of actions) if ("path" in one && one.path !== "-") attempt(() => files.openRead(one.path));
  if (onlyReads) return runOpaque(exploration, downloadIn(exploration, words));
  for (const action of actions) {
    if (exploration.isOver) return;
    if (action.does === "effect") exploration.deed(action.effect, action.target);
    else if (action.does === "fetch") download(exploration, action);
    else if (action.does === "write") {
      if (action.from !== undefined && action.from !== "-" && sourceOf(exploration, action.from) === undefined)
        attempt(() => files.openRead(action.from as ByteString));
      writeUnknown(
        exploration,
        action.path,
        action.from === undefined ? undefined : lookAt(exploration, action.from).marks?.comesFrom,
      );
    } else if (action.does === "make-folder") makeFolder(exploration, action.path);
    else if (action.does === "remove") attempt(() => files.remove(action.path, true));
    else if (action.does === "read") attempt(() => files.openRead(resolved(exploration, action.path) ?? action.path));
    else if (action.does === "set-owner") attempt(() => watch.change(files.locate(action.path), "writes"));
    else if (action.does === "set-mode")
      attempt(() =>
        watch.modeChange(files.locate(action.path), /s|^0?[2-7]...$/.test(action.mode ?? "") ? 0o4755 : 0o755),
      );
    else if (action.does === "print") print(exploration, marked(action.text));
    else if (action.does === "unpack") unpack(exploration, action.from, action.to);
    else if (action.does === "start" && !action.later) await start(exploration, action.words.map(marked), action.root);
    else if (action.does === "interpret") await interpret(exploration, marked(action.path), words[0] as MarkedText);
    else if ("into" in action) copy(exploration, action.from, action.to, action.into, action.does === "move");
    if (action.does === "copy" && /s|^0?[2-7]...$/.test(action.mode ?? ""))
      attempt(() => watch.modeChange(files.locate(action.to), 0o4755));
  }
  if (actions.every(({ does }) => does === "effect")) print(exploration, unknownText());
}

/** A filter's output comes from the download that it is fed or given. */
function downloadIn(exploration: Exploration, words: readonly MarkedText[]): ByteString | undefined {
  const operands = words.slice(1).map(({ text }) => (text[0] === "-" ? undefined : sourceOf(exploration, text, false)));
  return lookAt(exploration, "-").marks?.comesFrom ?? operands.find((source) => source !== undefined);
}

function download(exploration: Exploration, { url, to, isFolder }: Action & { does: "fetch" }): void {
  if (!isFolder) {
    writeUnknown(exploration, to, url);
    return;
  }
  const source = url ?? sourceOf(exploration, to);
  if (source === undefined) exploration.deed("download", WILDCARD);
  makeFolder(exploration, to);
  noteSource(exploration, to, source ?? WILDCARD);
}

async function start(exploration: Exploration, words: readonly MarkedText[], root = false): Promise<void> {
  const { shell, isRoot } = exploration;
  const first = words.findIndex(({ text }) => !/^[A-Za-z_]\w*=/.test(text));
  if (first < 0) return runOpaque(exploration);
  exploration.isRoot ||= root;
  await subshell(exploration, () =>
    shell.guard(async () => {
      for (const { text, marks } of words.slice(0, first)) {
        const name = text.slice(0, text.indexOf("="));
        shell.variables.set(name, { text: "", attributes: "x" });
        assign(shell, { name }, { text: text.slice(name.length + 1), marks });
      }
      await shell.explorer?.runProgram(words.slice(first));
    }),
  );
  exploration.isRoot = isRoot;
}

async function interpret(exploration: Exploration, path: MarkedText, program: MarkedText): Promise<void> {
  const content = lookAt(exploration, path.text);
  const isFetched = isUnknown(content) && content.marks?.comesFrom !== undefined && content.marks.comesFrom !== SCRIPT;
  if (isFetched) return void runsUnknownText(exploration, content, path.text);
  if (path.text !== "-" && ownFile(exploration, path.text)) return runFile(exploration, path, [], "other");
  exploration.deed("unknown", program.text.replace(/.*\//, ""));
  runOpaque(exploration);
}
