import { PROGRAM_FOLDERS } from "../../sandbox/host.js";
import { HOST_DEPENDENT, MADE_UP, type MarkedText, mergeMarks } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import { declareOptions } from "../../utilities/support/command-line/options.js";
import { type Builtin, type Invocation, parse, printLine, printUnknown } from "./builtin.js";

export const TYPE_OPTIONS = declareOptions({ simulated: ["-a", "-f", "-p", "-P", "-t"], stopAtOperand: true });
export const HASH_OPTIONS = declareOptions({
  simulated: ["-p="],
  noEffect: { "-r": "No program ever moves." },
  stopAtOperand: true,
});

type Kind = "keyword" | "function" | "builtin" | "file";

const KEYWORD =
  /^(?:if|then|else|elif|fi|case|esac|for|select|while|until|do|done|in|function|time|coproc|[{}!]|\[\[|\]\])$/;
/** Bash has these too, though they are not simulated. */
const OTHER_BUILTINS =
  /^(?:alias|unalias|bg|fg|bind|caller|comp(?:gen|lete|opt)|disown|enable|fc|help|history|jobs|logout|suspend|times|ulimit)$/;
const ALSO_FILES = /^(?:echo|printf|test|\[|true|false|pwd|kill)$/;

export const type: Builtin = (invocation) => {
  const { options, operands } = parse(TYPE_OPTIONS, invocation.args);
  const form = options.last("t", "p", "P");
  const isWanted = (kind: Kind): boolean =>
    options.has("P") ? kind === "file" : kind !== "function" || !options.has("f");
  const found = describeCommands(
    invocation,
    operands,
    form === "t" ? "kind" : form ? "path" : "sentence",
    isWanted,
    options.has("a"),
  );
  return found.includes(false) ? (invocation.shell.scope.isBash ? 1 : 127) : 0;
};

/** Prints what each name would run, and says for each whether there is such a thing. */
export function describeCommands(
  invocation: Invocation,
  names: readonly MarkedText[],
  form: "kind" | "path" | "name" | "sentence",
  isWanted = (_: Kind): boolean => true,
  listsAll = false,
): boolean[] {
  const { shell } = invocation;
  return names.map(({ text: name, marks }) => {
    const kinds = kindsOf(invocation, name).filter(isWanted);
    shell.dependsOn(marks);
    for (const kind of listsAll ? kinds : kinds.slice(0, 1)) {
      const path = name.includes("/") ? name : `${PROGRAM_FOLDERS[0]}/${name}`;
      const what = kind === "file" ? path : kind === "function" ? "a function" : `a shell ${kind}`;
      const line = { kind, path, name: kind === "file" ? path : name, sentence: `${name} is ${what}` }[form];
      if (form !== "path" || kind === "file")
        printLine(
          shell,
          line,
          kind === "file" && form !== "kind" && path !== name ? mergeMarks(marks, MADE_UP) : marks,
        );
      if (form === "sentence" && kind === "function")
        printUnknown(shell, "type", "how a function is laid out is not simulated");
    }
    if (kinds.length > 0) return true;
    // A real host may have the program.
    shell.streams.stdout.write(Buffer.alloc(0), mergeMarks(marks, HOST_DEPENDENT));
    if (form === "sentence") shell.complain(`${name}: not found`);
    shell.hostAnswers++;
    return false;
  });
}

function kindsOf({ shell, isProgram, isBuiltin }: Invocation, name: string): Kind[] {
  const node = name.includes("/") ? shell.sandbox.files.stat(name) : undefined;
  const kinds: Record<Kind, boolean> = {
    keyword: KEYWORD.test(name),
    function: shell.scope.functions.has(name),
    builtin: isBuiltin(name) || OTHER_BUILTINS.test(name),
    file: node
      ? node.type === "file" && (node.mode & 0o100) !== 0
      : isProgram(name) && (!isBuiltin(name) || ALSO_FILES.test(name)),
  };
  return (Object.keys(kinds) as Kind[]).filter((kind) => kinds[kind]);
}

export const hash: Builtin = (invocation) => {
  const { shell } = invocation;
  const { options, operands } = parse(HASH_OPTIONS, invocation.args);
  if (options.has("p")) {
    shell.journal.record(remark("redefinition", "bound-name"));
    return 0;
  }
  if (operands.length === 0 && !options.has("r")) printUnknown(shell, "hash");
  if (operands.every(({ text }) => kindsOf(invocation, text).length > 0)) return 0;
  shell.hostAnswers++;
  return shell.complain("hash: not found");
};
