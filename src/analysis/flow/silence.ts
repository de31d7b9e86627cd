import { Pipe } from "../../sandbox/streams.js";
import { mayControl } from "../../sandbox/watch.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { isSpecialBuiltin } from "../../sh/programs/dispatch.js";
import type { Shell } from "../../sh/shell.js";
import type * as Tree from "../../sh/syntax/tree.js";
import { plainWord } from "../../sh/syntax/tree.js";

// Much of an install script only talks to its user. That need not be run for each value that it might show.

const PRINTERS = /^(?:echo|printf|tput|sleep|clear|tr|:|true)$/;
/** Within a function that is passed over as a whole, these change nothing that outlasts it. */
const KEEP_TO_FUNCTION = /^(?:shift|return|test|\[|false|break|continue)$/;
const TESTS = /^(?:test|\[)$/;
const MOST_DEPTH = 6;

/** Where a command stands: in a function, with its local variables, or as the condition of something silent. */
interface Setting {
  readonly functions: Shell["scope"]["functions"];
  readonly locals: Set<string> | undefined;
  /** The digits of the descriptors whose output no command will see. */
  readonly screens: string;
  readonly isCondition: boolean;
  readonly mayAnswer: boolean;
  readonly mayExit: boolean;
  readonly depth: number;
}

/** Whether a command only prints, also gives a status that means something, also exits from a function, or does more. */
export type Talk = "prints" | "answers" | "gives-up" | "more";

const known = new WeakMap<Tree.Command, { functions: Setting["functions"]; screens: string; kind: Talk }>();

/** What a command can do, whatever the values of its words. */
export function talkOf({ scope: { functions, descriptors } }: Shell, command: Tree.Command): Talk {
  let screens = "";
  for (let number = 1; number < Math.min(descriptors.length, 10); number++) {
    const stream = descriptors[number];
    if (!stream || !(stream instanceof Pipe || "path" in stream)) screens += number;
  }
  if (!screens.includes("2")) return "more";
  const earlier = known.get(command);
  if (earlier?.functions === functions && earlier.screens === screens) return earlier.kind;
  const passes = (mayAnswer: boolean, mayExit: boolean): boolean =>
    check(command, { functions, screens, locals: undefined, isCondition: false, mayAnswer, mayExit, depth: 0 });
  const isCall = command.kind === "simple" && functions.has(command.words[0]?.plain ?? "");
  const kind = passes(true, false)
    ? passes(false, false)
      ? "prints"
      : "answers"
    : isCall && passes(true, true)
      ? "gives-up"
      : "more";
  known.set(command, { functions, screens, kind });
  return kind;
}

/** What is left of a call that gives up: the function's last `exit` if that is sure to come, or the call without values. */
export function shortened(shell: Shell, call: Tree.Simple): Tree.Command {
  const { functions, screens = "" } = known.get(call) ?? {};
  const body = functions?.get(call.words[0]?.plain ?? "")?.definition.body;
  const last = body?.kind === "list" ? body.commands.at(-1) : undefined;
  const setting = {
    functions: shell.scope.functions,
    screens,
    locals: new Set<string>(),
    isCondition: false,
    mayAnswer: false,
    mayExit: false,
    depth: 0,
  };
  const isSure =
    body?.kind === "list" &&
    last?.kind === "simple" &&
    last.words[0]?.plain === "exit" &&
    last.words.every(({ plain }) => plain !== undefined) &&
    last.words.length === 2 &&
    body.commands.slice(0, -1).every((each) => check(each, setting));
  if (isSure) return last;
  return { ...call, words: call.words.map((word) => (word.plain === undefined ? plainWord(WILDCARD) : word)) };
}

function check(command: Tree.Command, setting: Setting): boolean {
  const all = (commands: readonly (Tree.Command | undefined)[], within = setting): boolean =>
    commands.every((each) => !each || check(each, command.kind === "list" ? within : apart(within)));
  const asCondition = { ...setting, isCondition: true, mayAnswer: true };
  switch (command.kind) {
    case "simple":
      return checkSimple(command, setting);
    case "list":
      return all(command.commands);
    case "subshell":
      return all([command.body]);
    case "pipeline":
      return all(command.stages.slice(0, -1), unheard(setting)) && all(command.stages.slice(-1));
    case "case":
      return (
        isPlain([command.word, command.items.map(({ patterns }) => patterns)], setting) &&
        all(command.items.map(({ body }) => body))
      );
    case "and-or":
      return setting.mayAnswer && all(command.commands.slice(0, -1), asCondition) && all(command.commands.slice(-1));
    case "if":
      return (
        command.branches.every(({ condition, body }) => all([condition], asCondition) && all([body])) &&
        all([command.otherwise])
      );
    case "not":
      return (setting.mayAnswer || setting.isCondition) && check(command.body, setting);
    case "for":
      return setting.locals?.has(command.name) === true && isPlain(command.words, setting) && all([command.body]);
    case "test":
      return (
        (setting.isCondition || (setting.mayAnswer && setting.locals !== undefined)) &&
        isPlain(command.condition, setting)
      );
    case "redirected":
      return (
        command.redirects.every((redirect) => keepsToScreen(redirect, setting)) &&
        check(command.body, after(command.redirects, setting))
      );
    default:
      return false;
  }
}

/** For a command that may not run, so that what it makes local is not sure to be. */
function apart(setting: Setting): Setting {
  return setting.locals ? { ...setting, locals: new Set(setting.locals) } : setting;
}

/** For a command whose output goes only to others that are passed over. */
function unheard(setting: Setting): Setting {
  return setting.screens.includes("1") ? setting : { ...setting, screens: `1${setting.screens}` };
}

function after(redirects: readonly Tree.Redirect[], setting: Setting): Setting {
  return redirects.some((one) => one.operator !== "<<" && one.descriptor === 1) ? unheard(setting) : setting;
}

function checkSimple({ words, assignments, redirects }: Tree.Simple, outer: Setting): boolean {
  const setting = after(redirects, outer);
  const { functions, locals, depth } = setting;
  const [first, ...args] = words[0]?.plain === "command" ? words.slice(1) : words;
  const name = first?.plain;
  if (!redirects.every((redirect) => keepsToScreen(redirect, outer)) || !isPlain([words, assignments], setting))
    return false;
  if (!first) return assignments.every((assignment) => locals?.has(assignment.name));
  // To a Bourne shell, what is assigned in front of a special builtin outlasts it.
  if (name === undefined || (assignments.length > 0 && isSpecialBuiltin(name))) return false;
  const called = functions.get(name);
  if (called) {
    // A function that paths define differently is a stand-in, which has no prototype.
    if (depth >= MOST_DEPTH || Object.getPrototypeOf(called) === null) return false;
    return check(called.definition.body, { ...setting, locals: new Set(), isCondition: false, depth: depth + 1 });
  }
  if (name === "local" && locals) {
    const names = args.map((word) => word.assignment?.name ?? word.plain ?? "-");
    for (const each of names) locals.add(each);
    return names.every((each) => each[0] !== "-");
  }
  if (name === "exit") return setting.mayExit;
  if (!setting.screens.includes("1") && /^(?:echo|printf|tput|clear|tr|cat|sed)$/.test(name)) return false;
  if (name === "cat") return args.length === 0;
  if (name === "sed") return args.length === 1 && onlySubstitutes(args[0] as Tree.Word);
  if (name === "printf" && (args[0]?.plain?.startsWith("-v") ?? false)) return false;
  if (PRINTERS.test(name) || (setting.isCondition && TESTS.test(name))) return true;
  return locals !== undefined && KEEP_TO_FUNCTION.test(name) && (setting.mayAnswer || name === "shift");
}

/** The words of an expansion that are calculated, which can assign and run commands. */
function numbersOf({ operator, operand, second, subscript }: Tree.Parameter): Tree.Word[] {
  return [subscript, ...(operator === ":" ? [operand, second] : [])].filter((word) => typeof word === "object");
}

function isNumber({ plain }: Tree.Word): boolean {
  return /^[-\s\d]+$/.test(plain ?? "");
}

function onlySubstitutes({ parts }: Tree.Word): boolean {
  const script = parts.map((part) => (part.kind === "text" ? part.text : "")).join("");
  return script[0] === "s" && !/\n|;\s*[^s\s]|[^\w\s\\][gip\d]*(?:[wW]\s|e\s*(?:;|$))/.test(script);
}

function keepsToScreen(redirect: Tree.Redirect, setting: Setting): boolean {
  if (redirect.operator === "<<" && !("parts" in redirect.body)) return !redirect.body.includes(0x1b);
  if (redirect.operator === "<<") return isPlain(redirect.body, setting);
  const target = redirect.target.plain ?? "";
  if (redirect.operator === ">&") return target.length === 1 && setting.screens.includes(target);
  return /^>>?$/.test(redirect.operator) && /^\/dev\/(?:null|stderr|tty)$/.test(target);
}

/** Whether expanding the words within something assigns nothing, and runs nothing that does more than print. */
function isPlain(value: unknown, setting: Setting): boolean {
  if (typeof value !== "object" || value === null || value instanceof Uint8Array) return true;
  const part = value as Tree.WordPart;
  if (part.kind === "command")
    return check(part.body, {
      ...unheard(setting),
      locals: new Set(),
      isCondition: false,
      mayAnswer: true,
      mayExit: true,
    });
  // A control sequence is worth a look, and a subscript in a test may run a command.
  if (part.kind === "text") return !mayControl(part.text) && !/\[.*(?:\$\(|`)/s.test(part.text);
  if (part.kind === "process" || part.kind === "arithmetic") return false;
  if (
    part.kind === "parameter" &&
    (/[=?P]$/.test(part.operator ?? "") || part.prefix === "!" || !numbersOf(part).every(isNumber))
  )
    return false;
  return Object.values(value).every((inner) => isPlain(inner, setting));
}
