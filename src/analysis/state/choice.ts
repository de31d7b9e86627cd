// A value that differs between the paths through a script is a choice among alternatives. Each alternative knows which
// paths lead to it, so that taking one rules out the alternatives of other values that cannot go with it.

/** What it takes to get somewhere, as a set of these bits. A smaller number is the likelier. */
export type Reach = number;
export const SURE = 0;
/** It depends on the host or on an answer. */
export const HOST = 1;
/** A command must fail. */
export const FAILURE = 2;
/** The user must have set a variable of the environment. */
export const ENVIRONMENT = 4;
export const OPTIONS = 8;
/** The environment must hold a variable in lower case. Only a test takes such a value. */
export const UNLIKELY = 16;
/** Something must fail that hardly ever does. Such a path is followed only to see what it would wipe out. */
export const MISHAP = 32;
export const SUPPLIED = ENVIRONMENT | OPTIONS | UNLIKELY;

/** Bit masks hold no more. */
export const MOST_PATHS = 30;
const MOST_GUARDS = 20;

/** A place where paths parted. */
export class Parting {
  readonly all: number;
  /** The paths that the present path may have taken, one bit each. Only `State` changes it. */
  allowed: number;

  constructor(paths: number) {
    this.all = 2 ** Math.min(paths, MOST_PATHS) - 1;
    this.allowed = this.all;
  }
}

export function pathBit(index: number): number {
  return 1 << (index % MOST_PATHS);
}

/** A parting, and the paths of which one must have been taken there. */
export type Guard = readonly [parting: Parting, paths: number];
/** Each parting has at most one. Leaving one out only lets more through. */
export type Guards = readonly Guard[];
export const NO_GUARDS: Guards = [];

export interface Alternative<T> {
  readonly value: T;
  readonly reach: Reach;
  readonly guards: Guards;
}

/** How the values of one sort are compared, and thinned out when there are too many. */
export interface Sort<T> {
  /** Equal for values that are equal. */
  keyOf(value: T): unknown;
  /** One value that stands for all of these, if there is such a thing. */
  widen?(values: readonly T[]): T;
  /** Whether `wide` stands for `value` too. */
  covers?(wide: T, value: T): boolean;
  /** One value that stands for any at all. `like` is one of the same kind. */
  anything?(like: T): T;
  /** Whether little is lost by widening these, as with the names of processors. */
  widensWell?(values: readonly T[]): boolean;
  isUnknown?(value: T): boolean;
  /** Values of different classes have too little in common to be widened for the sake of speed. */
  classOf?(value: T): unknown;
  /** Gives fewer alternatives, where some add nothing. */
  thin?(alternatives: Alternative<T>[]): Alternative<T>[];
}

export const PLAIN: Sort<unknown> = { keyOf: (value) => value };

export class Choice<T> {
  /** Whether any command has looked at it. */
  wasDecided = false;
  /** The likeliest first. */
  readonly alternatives: readonly Alternative<T>[];

  constructor(
    alternatives: readonly Alternative<T>[],
    readonly sort: Sort<T> = PLAIN as Sort<T>,
  ) {
    const own = new Parting(alternatives.length);
    this.alternatives = alternatives
      .toSorted((a, b) => a.reach - b.reach)
      .map((one, index) => ({
        value: one.value,
        reach: one.reach,
        guards: [...one.guards, [own, pathBit(index)] as const],
      }));
  }

  static of<T>(sort: Sort<T> | undefined, ...paths: readonly (readonly [value: T, reach: Reach])[]): Choice<T> {
    return new Choice(
      paths.map(([value, reach]) => ({ value, reach, guards: NO_GUARDS })),
      sort,
    );
  }

  /** Those that the present path allows. If it allows none, it cannot happen, and any will do. */
  open(narrowed?: ReadonlyMap<Parting, number>): readonly Alternative<T>[] {
    const allowed = this.alternatives.filter(({ guards }) => {
      for (const [parting, paths] of guards) if (!(paths & (narrowed?.get(parting) ?? parting.allowed))) return false;
      return true;
    });
    return allowed.length > 0 ? allowed : this.alternatives;
  }
}

/** What holds if both do. Of too many guards, the oldest and the newest are kept. */
export function both(a: Guards, b: Guards): Guards {
  if (a.length === 0 && b.length <= MOST_GUARDS) return b;
  const guards = a.slice();
  for (const guard of b) {
    const at = indexOf(a, guard[0]);
    if (at < 0) guards.push(guard);
    else guards[at] = [guard[0], guard[1] & (a[at] as Guard)[1] || guard[1]];
  }
  if (guards.length > MOST_GUARDS) guards.splice(MOST_GUARDS / 2, guards.length - MOST_GUARDS);
  return guards;
}

/** What holds if either does. */
export function either(a: Guards, b: Guards): Guards {
  const guards: Guard[] = [];
  for (const [parting, paths] of a) {
    const at = indexOf(b, parting);
    const union = at < 0 ? parting.all : paths | (b[at] as Guard)[1];
    if (union !== parting.all) guards.push([parting, union]);
  }
  return guards;
}

function indexOf(guards: Guards, parting: Parting): number {
  for (let at = 0; at < guards.length; at++) if ((guards[at] as Guard)[0] === parting) return at;
  return -1;
}

/** One alternative that holds whenever any of these does. */
export function united<T>(alternatives: readonly Alternative<unknown>[], value: T): Alternative<T> {
  return {
    value,
    reach: Math.min(...alternatives.map(({ reach }) => reach)),
    guards: alternatives.map(({ guards }) => guards).reduce(either),
  };
}

export function groupsOf<T>(items: readonly T[], keyOf: (item: T) => unknown): [T, ...T[]][] {
  const groups = new Map<unknown, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

/** Each value once, and no more of them than their sort allows. */
export function distinct<T>(all: readonly Alternative<T>[], sort: Sort<T>): Alternative<T>[] {
  const each = groupsOf(all, ({ value }) => sort.keyOf(value)).map((group) =>
    group.length === 1 ? group[0] : united(group, group[0].value),
  );
  return sort.thin?.(each) ?? each;
}
