import { MADE_UP, type MarkedText } from "../../sandbox/marks.js";
import { declareOptions, type Options } from "../../utilities/support/command-line/options.js";
import type { Shell } from "../shell.js";
import { setting } from "../variables/look-up.js";
import { type Builtin, parse, printLine } from "./builtin.js";
import { changeFolder } from "./cd.js";

export const DIRS_OPTIONS = declareOptions({ simulated: ["-c", "-l", "-p", "-v"] });
export const PUSHD_OPTIONS = declareOptions({ simulated: ["-n"] });

const PLACE = /^[-+]\d+$/;

/** `pushd`, `popd` and `dirs`. */
export const folderStack: Builtin = ({ shell, name, args }) => {
  const others = args.filter(({ text }) => !PLACE.test(text));
  const { options, operands } = parse(name === "dirs" ? DIRS_OPTIONS : PUSHD_OPTIONS, others);
  const stack = stackOf(shell);
  const given = args.findLast(({ text }) => PLACE.test(text))?.text;
  const place = given === undefined ? undefined : given[0] === "+" ? Number(given) : stack.length - 1 + Number(given);
  if (operands.length > (name === "pushd" ? 1 : 0))
    return shell.complain(`${name}: invalid argument`, name === "pushd" ? 1 : 2);
  if (place !== undefined && !stack[place]) return shell.complain(`${name}: directory stack index out of range`);
  shell.budget.step(stack.length / 16);
  if (name === "dirs") {
    if (options.has("c")) shell.scope.folders = [];
    else list(shell, options, place);
    return 0;
  }
  const [first, second, ...rest] = stack as [MarkedText, ...MarkedText[]];
  const [operand] = operands;
  const stays = options.has("n");
  let next: MarkedText[];
  if (operand) {
    const folder = operand.text === "-" ? { text: setting(shell, "OLDPWD") ?? "-" } : operand;
    next = stays ? [first, folder, ...stack.slice(1)] : [folder, ...stack];
  } else if (name === "pushd" && place !== undefined) next = [...stack.slice(place), ...stack.slice(0, place)];
  else if (!second) return shell.complain(`${name}: no other directory`);
  else if (name === "pushd") next = stays ? stack : [second, first, ...rest];
  else next = stack.toSpliced(place || Number(stays), 1);
  if (!stays && next[0] !== first && changeFolder(shell, next[0] as MarkedText) !== 0) return 1;
  shell.scope.folders = next.slice(1);
  if (name === "popd" || operand || !stays) list(shell, options, undefined);
  return 0;
};

function stackOf(shell: Shell): MarkedText[] {
  return [{ text: setting(shell, "PWD") ?? shell.sandbox.files.cwd, marks: MADE_UP }, ...shell.scope.folders];
}

function list(shell: Shell, options: Options, place: number | undefined): void {
  const home = options.has("l") ? "" : (setting(shell, "HOME") ?? "");
  const lines = stackOf(shell).map(({ text }, index) => {
    const shown = home.length > 1 && `${text}/`.startsWith(`${home}/`) ? `~${text.slice(home.length)}` : text;
    return options.has("v") ? `${String(index).padStart(2)}  ${shown}` : shown;
  });
  printLine(
    shell,
    place === undefined ? lines.join(options.has("p", "v") ? "\n" : " ") : (lines[place] as string),
    MADE_UP,
  );
}
