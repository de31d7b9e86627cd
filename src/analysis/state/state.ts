import type { Budget } from "../../core/limits.js";
import type { Alternative, Guard, Guards, Reach, Sort } from "./choice.js";
import {
  both,
  Choice,
  distinct,
  FAILURE,
  groupsOf,
  HOST,
  MISHAP,
  NO_GUARDS,
  Parting,
  pathBit,
  SUPPLIED,
  SURE,
  UNLIKELY,
  united,
} from "./choice.js";

/** Up to here a command is run once for each combination of its values. Beyond, values are widened. */
const MOST_RUNS = 48;
const MOST_RUNS_OF_ALL = 128;
const MOST_RUNS_FOR_NAMES = 10;
const MOST_HURRIED_RUNS = 12;

export interface Mark {
  readonly changes: number;
  readonly narrowings: number;
  readonly reach: Reach;
}

/** Where one path has led, since a mark. */
export interface Outcome {
  readonly values: ReadonlyMap<string, unknown>;
  readonly narrowed: ReadonlyMap<Parting, number>;
  readonly reach: Reach;
}

export type Purpose = "test" | "assignment" | "action";

/** The alternatives that one command takes. It is run again until every combination has had its turn. */
export class Picks {
  private readonly made: { index: number; count: number; kept?: unknown }[] = [];
  private next = 0;
  /** The value that this run has taken of a choice, where that stands for several. */
  readonly taken = new Map<Choice<unknown>, unknown>();
  /** How many runs the picks so far call for. */
  runs = 1;

  /** Whether this run, or one that it lies within, has taken an unknown value of the user's in place of the script's. */
  takesSupplied: boolean;

  /** With `none`, no command is under path, and the likeliest value will do. */
  constructor(
    readonly purpose: Purpose | "none",
    private readonly outer?: Picks,
    /** Whether a mishap matters to the command. */
    readonly takesMishaps = purpose === "test",
  ) {
    this.takesSupplied = outer?.takesSupplied ?? false;
  }

  pick(count: number): number {
    this.made[this.next] ??= { index: 0, count };
    this.runs *= count;
    return Math.min(this.made[this.next++]?.index ?? 0, count - 1);
  }

  /** Works something out only once for all the runs that have made the same picks up to here. */
  async once<T>(compute: () => Promise<T>): Promise<T> {
    const place = this.next++;
    const made = this.made[place];
    if (made && "kept" in made) return made.kept as T;
    const kept = await compute();
    // Files and the pace change between runs, so a pick may stand in this place.
    this.made[place] ??= { index: 0, count: 1, kept };
    return kept;
  }

  /** Turns to the next combination, if there is one. */
  advance(): boolean {
    this.next = 0;
    this.runs = 1;
    this.takesSupplied = this.outer?.takesSupplied ?? false;
    this.taken.clear();
    while (this.made.length > 0) {
      const last = this.made.at(-1);
      if (last && ++last.index < last.count) return true;
      this.made.pop();
    }
    return false;
  }
}

/** All that may differ between the paths through a script, with a log by which a path is taken back. */
export class State {
  reach: Reach = SURE;
  picks = new Picks("none");
  /** As time runs short, values are widened sooner. */
  pace: "thorough" | "thrifty" | "hurried" = "thorough";
  readonly values = new Map<string, unknown>();
  private readonly changes: [key: string, before: unknown][] = [];
  private readonly narrowings: [parting: Parting, before: number][] = [];
  private readonly choices = new WeakMap<object, Choice<unknown>>();

  constructor(readonly budget: Budget) {}

  set(key: string, value: unknown): void {
    this.changes.push([key, this.values.get(key)]);
    this.values.set(key, value);
  }

  mark(): Mark {
    return { changes: this.changes.length, narrowings: this.narrowings.length, reach: this.reach };
  }

  capture(mark: Mark, isWanted?: (key: string) => boolean): Outcome {
    const values = new Map<string, unknown>();
    for (const [key] of this.changes.slice(mark.changes))
      if (isWanted?.(key) ?? true) values.set(key, this.values.get(key));
    const narrowed = new Map(this.narrowings.slice(mark.narrowings).map(([parting]) => [parting, parting.allowed]));
    return { values, narrowed, reach: this.reach };
  }

  rewind(mark: Mark): void {
    for (const [key, before] of this.changes.splice(mark.changes).reverse()) this.values.set(key, before);
    for (const [parting, before] of this.narrowings.splice(mark.narrowings).reverse()) parting.allowed = before;
    this.reach = mark.reach;
  }

  /** Takes back the changes to some keys only. */
  forget(mark: Mark, isForgotten: (key: string) => boolean): void {
    const since = this.changes.splice(mark.changes);
    for (const change of since) if (!isForgotten(change[0])) this.changes.push(change);
    for (const [key, before] of since.reverse()) if (isForgotten(key)) this.values.set(key, before);
  }

  assume({ guards, reach }: Pick<Alternative<unknown>, "guards" | "reach">): void {
    this.reach |= reach;
    for (const [parting, paths] of guards) {
      const allowed = parting.allowed & paths;
      if (allowed === parting.allowed || allowed === 0) continue;
      this.narrowings.push([parting, parting.allowed]);
      parting.allowed = allowed;
    }
  }

  /**
   * The one value that the running command takes of something that may be a choice. It is run again for the others,
   * but for those that `addsNothing` names.
   */
  decide<T>(value: T | Choice<T>, addsNothing?: (value: T) => boolean): T {
    const choice = this.choiceOf(value);
    if (!choice) return value as T;
    const { picks } = this;
    choice.wasDecided = true;
    if (picks.taken.has(choice)) return picks.taken.get(choice) as T;
    const open = choice.open();
    this.budget.step(choice.alternatives.length / 8);
    if (picks.purpose === "none") return (open[0] as Alternative<T>).value;
    const cases =
      open.length > 1 ? this.widenedToFit(this.withoutIdle(open, choice.sort, addsNothing), choice.sort) : open;
    const taken = this.take(cases);
    picks.takesSupplied ||= taken !== cases[0] && isSuppliedUnknown(taken, choice.sort);
    if (cases.length < open.length) picks.taken.set(choice, taken.value);
    return taken.value;
  }

  /** As `decide`, where only the class of a value matters, so that the values of one class need only one run. */
  decideBy<T, Class>(value: T | Choice<T>, classOf: (value: T) => Class): Class {
    const choice = this.choiceOf(value);
    if (!choice) return classOf(value as T);
    const groups = groupsOf(choice.open(), (one) => classOf(one.value));
    const cases = groups.map((group) => united(group, classOf(group[0].value)));
    return (this.picks.purpose === "none" ? (cases[0] as Alternative<Class>) : this.take(cases)).value;
  }

  private take<T>(cases: readonly Alternative<T>[]): Alternative<T> {
    const taken = cases[cases.length > 1 ? this.picks.pick(cases.length) : 0] as Alternative<T>;
    // The only value that this path can have is no further condition.
    this.assume(cases.length > 1 ? taken : { guards: taken.guards, reach: taken.reach & ~HOST });
    return taken;
  }

  /** The likeliest value stands in for those that would show nothing new, so that their paths go on with it. */
  private withoutIdle<T>(
    open: readonly Alternative<T>[],
    sort: Sort<T>,
    addsNothing: ((value: T) => boolean) | undefined,
  ): readonly Alternative<T>[] {
    const { picks } = this;
    const isAction = picks.purpose !== "test";
    // A second unknown value of the user's shows nothing that the first does not, except in a test.
    const isSparing = isAction && (picks.takesSupplied || (picks.purpose === "action" && this.pace !== "thorough"));
    const skipsMishaps = !picks.takesMishaps && !(this.reach & MISHAP);
    const isIdle = (one: Alternative<T>): boolean =>
      (skipsMishaps && (one.reach & MISHAP) !== 0) ||
      ((isSparing || (isAction && (one.reach & UNLIKELY & ~this.reach) !== 0)) && isSuppliedUnknown(one, sort)) ||
      addsNothing?.(one.value) === true;
    const [first, ...others] = open.filter((one) => !isIdle(one));
    if (!first || others.length + 1 === open.length) return open;
    return [{ ...united([first, ...open.filter(isIdle)], first.value), reach: first.reach }, ...others];
  }

  /** Where a command would run too often, values that are about as likely are widened into one. */
  private widenedToFit<T>(cases: readonly Alternative<T>[], sort: Sort<T>): readonly Alternative<T>[] {
    const { picks, pace } = this;
    const { widen } = sort;
    // Many operands with two values each would otherwise double the runs without end.
    if (picks.runs > MOST_RUNS_OF_ALL && cases.length > 1) {
      const values = cases.map(({ value }) => value);
      const any = widen ? widen(values) : sort.anything?.(values.find(Boolean) as T);
      if (any !== undefined) return [united(cases, any)];
    }
    if (!widen || cases.length < 3) return cases;
    const areNames = picks.purpose !== "test" && sort.widensWell?.(cases.map(({ value }) => value)) === true;
    const isCovered = areNames && cases.some(({ reach, value }) => !(reach & SUPPLIED) && sort.isUnknown?.(value));
    const most = isCovered ? 1 : areNames ? MOST_RUNS_FOR_NAMES : pace === "hurried" ? MOST_HURRIED_RUNS : MOST_RUNS;
    const isPressed = picks.runs > 1 || pace === "hurried" || (isCovered && pace === "thrifty");
    if (!isPressed || picks.runs * cases.length <= most) return cases;
    const classOf = ({ reach, value }: Alternative<T>): string =>
      `${Math.clz32(reach | HOST | FAILURE)} ${!areNames && sort.classOf?.(value)}`;
    return groupsOf(cases, classOf).map((group) =>
      group.length === 1 ? group[0] : united(group, widen(group.map(({ value }) => value))),
    );
  }

  /** Something that passes for any of the alternatives, and is decided when it is first looked into. */
  standIn<T extends object>(choice: Choice<T | undefined>, shell: T, known: Partial<T> = {}): T {
    const decided = (): T => this.decide(choice) ?? shell;
    const standIn = new Proxy(shell, {
      get: (_, key) => (key === "then" || Object.hasOwn(known, key) ? known : decided())[key as keyof T],
      has: (_, key) => key in decided(),
      ownKeys: () => Reflect.ownKeys(decided()),
      getOwnPropertyDescriptor: (_, key) => Reflect.getOwnPropertyDescriptor(decided(), key),
    });
    this.choices.set(standIn, choice as Choice<unknown>);
    return standIn;
  }

  choiceOf<T>(value: T | Choice<T>): Choice<T> | undefined {
    if (value instanceof Choice) return value;
    return typeof value === "object" && value ? (this.choices.get(value) as Choice<T> | undefined) : undefined;
  }

  /** What something may be on the present path. */
  alternativesOf<T>(value: T | Choice<T>, narrowed?: Outcome["narrowed"]): readonly Alternative<T>[] {
    return this.choiceOf(value)?.open(narrowed) ?? [{ value: value as T, reach: SURE, guards: NO_GUARDS }];
  }
}

function isSuppliedUnknown<T>({ reach, value }: Alternative<T>, sort: Sort<T>): boolean {
  return (reach & SUPPLIED) !== 0 && sort.isUnknown?.(value) === true;
}

/** The join of several paths, once the state has been rewound to where they parted. */
export class Join {
  private readonly guards: Guards[];

  constructor(
    private readonly state: State,
    private readonly outcomes: readonly Outcome[],
  ) {
    const parting = new Parting(outcomes.length);
    this.guards = outcomes.map(({ narrowed }, index) => both([...narrowed], [[parting, pathBit(index)]]));
  }

  /** One value for those that the paths left, given in their order. */
  merge<T>(values: readonly (T | Choice<T>)[], sort: Sort<T>): T | Choice<T> {
    if (values.every((value) => value === values[0])) return values[0] as T | Choice<T>;
    const all = this.outcomes.flatMap(({ narrowed, reach }, index) =>
      this.state.alternativesOf(values[index] as T | Choice<T>, narrowed).map((one) => ({
        value: one.value,
        reach: one.reach | reach,
        guards: both(one.guards, this.guards[index] as Guards),
      })),
    );
    this.state.budget.step(all.length);
    const alternatives = distinct(all, sort);
    if (alternatives.length === 1) return (alternatives[0] as Alternative<T>).value;
    // What every host arrives at, unless something goes wrong, does not depend on the host.
    const usual = alternatives.filter(({ reach }) => (reach & ~this.state.reach) < FAILURE);
    const sure = usual.length === 1 ? usual[0] : undefined;
    return new Choice(
      alternatives.map((one) => (one === sure ? { ...one, reach: SURE } : one)),
      sort,
    );
  }

  /** Keeps what holds on every path. `lost` is the reach of the likeliest path that ended before the join. */
  settle(lost: Reach | undefined): void {
    const reach = Math.min(...this.outcomes.map((outcome) => outcome.reach));
    const matters = lost !== undefined && (lost & ~reach) < FAILURE;
    const guards = [...(this.outcomes[0]?.narrowed.keys() ?? [])].map(
      (parting): Guard => [
        parting,
        this.outcomes.reduce((all, { narrowed }) => all | (narrowed.get(parting) ?? parting.all), 0),
      ],
    );
    this.state.assume({ guards, reach: matters ? reach : reach & ~HOST });
  }
}
