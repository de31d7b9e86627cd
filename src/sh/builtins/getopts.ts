import { type MarkedText, mergeMarks } from "../../sandbox/marks.js";
import type { Shell } from "../shell.js";
import { assign, notAName, OPTION_PLACE, readOnly } from "../variables/assign.js";
import { NAME, setting } from "../variables/look-up.js";
import { hasAttribute } from "../variables/variables.js";
import { type Builtin, withoutDashes } from "./builtin.js";

interface Step {
  /** Absent at the end of the options. */
  readonly letter?: string;
  readonly value?: MarkedText | undefined;
  readonly index: number;
  /** Within a word such as `-ab`. */
  readonly place?: number;
}

export const getopts: Builtin = async ({ shell, args }) => {
  const [spec, name, ...given] = withoutDashes(args);
  if (!spec || !name) return shell.complain("getopts: usage: getopts optstring name [arg ...]", 2);
  const { variables, scope } = shell;
  const words = given.length > 0 ? given : scope.args;
  const first = Math.max(Number.parseInt(setting(shell, "OPTIND") ?? "", 10) || 1, 1);
  const marks = mergeMarks(words[first - 1]?.marks, given.length > 0 ? undefined : scope.argsMarks);
  const { letter, value, index, place } = nextOption(
    shell,
    spec.text,
    words,
    first,
    Number(setting(shell, OPTION_PLACE) ?? 1),
  );
  shell.dependsOn(marks);
  const isFixed = hasAttribute(variables.get(name.text), "r");
  await assign(shell, { name: "OPTIND" }, { text: String(index) });
  if (place) variables.set(OPTION_PLACE, { text: String(place) });
  if (value || !scope.isBash) await assign(shell, { name: "OPTARG" }, value ?? { text: "" });
  else variables.set("OPTARG", { ...variables.get("OPTARG"), text: undefined });
  if (!NAME.test(name.text)) throw notAName(name.text);
  if (!isFixed) await assign(shell, { name: name.text }, { text: letter ?? "?", marks });
  if (isFixed) return shell.complain(readOnly(name.text).message, letter === undefined ? 1 : 2);
  return letter === undefined ? 1 : 0;
};

function nextOption(shell: Shell, spec: string, words: readonly MarkedText[], index: number, place: number): Step {
  const word = words[index - 1];
  if (!word) return { index: Math.min(index, words.length + 1) };
  if (word.text === "--") return { index: index + 1 };
  const letter = word.text[place];
  if (word.text[0] !== "-" || letter === undefined) return { index };
  const rest = word.text.slice(place + 1);
  const after = rest ? { index, place: place + 1 } : { index: index + 1 };
  const isSilent = spec[0] === ":";
  const fault = (silently: string): Step => {
    if (isSilent) return { ...after, letter: silently, value: { text: letter, marks: word.marks } };
    if (setting(shell, "OPTERR") !== "0") shell.complain(`getopts: bad option -- ${letter}`);
    return { ...after, letter: "?" };
  };
  if (letter === ":" || !spec.includes(letter)) return fault("?");
  if (spec[spec.indexOf(letter) + 1] !== ":") return { ...after, letter };
  if (rest) return { letter, value: { text: rest, marks: word.marks }, index: index + 1 };
  return index < words.length ? { letter, value: words[index], index: index + 2 } : fault(":");
}
