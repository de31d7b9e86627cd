import type { ByteString } from "../../core/bytes.js";
import type { Marks } from "../../sandbox/marks.js";
import type { Elements } from "./elements.js";

/** The variables that are local to one call of a function, or that stand in front of one command. */
export interface Locals {
  readonly names: Set<string>;
}

export interface Variable {
  /** Absent if the variable is unset or an array. */
  readonly text: ByteString | undefined;
  readonly elements?: Elements | undefined;
  /** True for an array that is only declared. */
  readonly isUnassigned?: boolean | undefined;
  /** For an array, the marks of it as a whole: of which keys it has. */
  readonly marks?: Marks | undefined;
  /** The letters of `declare`. Empty for a variable that is declared and has none. */
  readonly attributes?: string | undefined;
  /** For a local variable: where it belongs, and the variable that it hides. */
  readonly owner?: Locals | undefined;
  readonly hidden?: Variable | undefined;
}

type Values = Map<string, Variable | undefined>;

export function hasAttribute(variable: Variable | undefined, letter: string): boolean {
  return variable?.attributes?.includes(letter) === true;
}

/** What is left of a variable once `locals` are gone. */
export function withoutLocal(variable: Variable | undefined, locals: Locals): Variable | undefined {
  if (variable?.owner === locals) return variable.hidden;
  return variable?.owner ? { ...variable, hidden: withoutLocal(variable.hidden, locals) } : variable;
}

/** The shell's variables, with a log of changes, so that a subshell costs only what it changes. */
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

  /** The names that a script can use, sorted. */
  names(): string[] {
    return [...this.values].flatMap(([name, value]) => (value && /^[A-Za-z_]\w*$/.test(name) ? name : [])).sort();
  }

  /** Brings back the variables that `locals` hid. */
  release(locals: Locals): void {
    for (const name of locals.names) this.set(name, withoutLocal(this.get(name), locals));
  }

  /** Starts a log. Each call is paired with one of `undo`. */
  track(): void {
    this.logs.push(undefined);
  }

  undo(): void {
    for (const [name, before] of this.logs.pop() ?? []) this.values.set(name, before);
  }
}
