import type { ByteString } from "../core/bytes.js";
import type { Marks } from "../sandbox/marks.js";

export interface Variable {
  /** Absent if the variable is unset. */
  readonly text: ByteString | undefined;
  readonly marks?: Marks | undefined;
  /** What this and other variables would hold had the script taken other branches. */
  readonly variants?: readonly Values[] | undefined;
  readonly isReadOnly?: boolean | undefined;
}

export type Values = Map<string, Variable | undefined>;

/** Holds the working folder, so that it is undone and varied like a variable. No script can name it. */
export const FOLDER = ".";

/** The shell's variables, with a log of changes, so that a subshell or a branch costs only what it changes. */
export class Variables {
  private readonly values: Values = new Map();
  private readonly logs: (Values | undefined)[] = [];

  get(name: string): Variable | undefined {
    return this.values.get(name);
  }

  set(name: string, variable: Variable | undefined): void {
    const top = this.logs.length - 1;
    if (top >= 0) {
      const log = this.logs[top] ?? new Map();
      this.logs[top] = log;
      if (!log.has(name)) log.set(name, this.values.get(name));
    }
    this.values.set(name, variable);
  }

  /** Starts a log. Each call is paired with one of `keep` or `undo`. */
  track(): void {
    this.logs.push(undefined);
  }

  /** The variables changed since `track`, with the values that they had then. */
  changed(): Values | undefined {
    return this.logs.at(-1);
  }

  keep(): void {
    const log = this.logs.pop();
    const top = this.logs.length - 1;
    if (!log || top < 0) return;
    const outer = this.logs[top];
    if (!outer) this.logs[top] = log;
    else for (const [name, before] of log) if (!outer.has(name)) outer.set(name, before);
  }

  undo(): void {
    for (const [name, before] of this.logs.pop() ?? []) this.values.set(name, before);
  }
}
