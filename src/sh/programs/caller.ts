import type { ByteString } from "../../core/bytes.js";
import type { MarkedText, Marks } from "../../sandbox/marks.js";
import { remark } from "../../sandbox/remarks.js";
import type { Caller, EnvironmentChanges, Streams, Variable } from "../../utilities/caller.js";
import type { Shell } from "../shell.js";
import { finish, type Soon } from "../soon.js";
import { isSet, NAME, setting } from "../variables/look-up.js";
import { hasAttribute } from "../variables/variables.js";

export type ProgramRunner = (
  shell: Shell,
  words: readonly MarkedText[],
  lost?: Marks,
  isSpawned?: boolean,
) => Soon<void>;

/** What a simulated program sees of the shell. */
export class ShellCaller implements Caller {
  readonly bash: boolean;

  constructor(
    private readonly shell: Shell,
    readonly external: boolean,
    private readonly runProgram: ProgramRunner,
  ) {
    this.bash = shell.scope.isBash;
  }

  get xpgEcho(): boolean {
    return this.shell.scope.options.has("xpg_echo");
  }

  variable(name: string): ByteString | undefined {
    return setting(this.shell, name);
  }

  environment(): Variable[] {
    return environmentOf(this.shell);
  }

  isSet(word: MarkedText, operator: "-v" | "-o" | "-R"): Soon<boolean> {
    return finish(isSet(this.shell, word, operator));
  }

  async spawn(
    words: readonly MarkedText[],
    { stdin, stdout, stderr }: Streams,
    changes?: EnvironmentChanges,
  ): Promise<number> {
    const { shell, runProgram } = this;
    await shell.subshell(() => {
      shell.scope.descriptors = [stdin, stdout, stderr, ...shell.scope.descriptors.slice(3)];
      if (changes) changeEnvironment(shell, changes);
      if (shell.journal.trace) shell.journal.command(words.map(({ text }) => text).join(" "));
      shell.budget.step();
      return shell.guard(() => runProgram(shell, words, undefined, true));
    });
    return shell.status;
  }
}

export function environmentOf({ variables, budget }: Shell): Variable[] {
  const names = variables.names();
  budget.step(names.length / 16);
  return names.flatMap((name): Variable[] => {
    const variable = variables.get(name);
    if (variable?.text === undefined || !hasAttribute(variable, "x")) return [];
    return [[name, { text: variable.text, marks: variable.marks }]];
  });
}

export function changeEnvironment(shell: Shell, { clear, unset, set }: EnvironmentChanges): void {
  const { variables } = shell;
  for (const name of clear ? environmentOf(shell).map(([each]) => each) : unset) {
    // With no search path, a program is looked for in the system's folders.
    if (NAME.test(name)) variables.set(name, { text: name === "PATH" ? "/bin:/usr/bin" : undefined });
  }
  for (const [name, value] of set) {
    if (NAME.test(name)) variables.set(name, { ...value, attributes: "x" });
    else shell.journal.record(remark("unsupported", "odd-environment"));
  }
}
