import { toBytes } from "../../core/bytes.js";
import type { MarkedText } from "../../sandbox/marks.js";
import { HOST_DEPENDENT } from "../../sandbox/marks.js";
import type { Sink } from "../../sandbox/streams.js";
import { Source } from "../../sandbox/streams.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import type { Scope, ShellFunction, Trap } from "../../sh/shell.js";
import type { Soon } from "../../sh/soon.js";
import type { Variable } from "../../sh/variables/variables.js";
import type { Analysis, Catcher, Stop } from "../analysis.js";
import { FETCHED, isVariable, OUTPUT, variableFor, WORDS } from "../analysis.js";
import { FILE } from "../files/store.js";
import type { Alternative, Reach, Sort } from "../state/choice.js";
import { Choice, FAILURE, groupsOf, HOST, PLAIN, united } from "../state/choice.js";
import { WRITTEN } from "../state/output.js";
import type { Mark, Purpose, State } from "../state/state.js";
import { Join, Picks } from "../state/state.js";
import { ANY_WORDS, ARGUMENTS, SOURCES } from "../state/widen.js";

type Body = () => Soon<void>;
type Stream = Source | Sink | undefined;

const UNSET: Variable = { text: undefined };
const TRAPS: Sort<Trap | undefined> = { keyOf: (one) => one?.text };
const FUNCTIONS: Sort<ShellFunction | undefined> = { keyOf: (one) => one?.definition };

/** Takes several paths from one state, and then goes on from the join of all that they left. */
export class Paths {
  private readonly mark: Mark;
  private readonly scope: Scope;
  private readonly firstLeaver: number;
  /** Where each input stood, and where the paths that go on have left it. */
  private readonly inputs: { readonly input: Source; readonly start: number; end?: number }[] = [];
  private readonly stops: Stop[] = [];
  /** Whether the state is that at the end of a path. Most commands have one path, which then needs no copy. */
  private holdsPath = false;

  constructor(private readonly analysis: Analysis) {
    const { state, shell, leavers } = analysis;
    this.mark = state.mark();
    this.scope = { ...shell.scope };
    this.firstLeaver = leavers.length;
    for (const input of shell.scope.descriptors)
      if (input instanceof Source && input !== shell.terminal) this.inputs.push({ input, start: input.position });
  }

  async take(path: Pick<Alternative<unknown>, "guards" | "reach"> | undefined, body?: Body): Promise<void> {
    const { analysis } = this;
    if (this.holdsPath) this.putAside();
    if (path) analysis.state.assume(path);
    await body?.();
    this.holdsPath = !analysis.isOver;
    if (analysis.isOver) return this.restart();
    for (const one of this.inputs) {
      if (one.end !== undefined && one.end !== one.input.position) analysis.lostPlace.add(one.input);
      one.end = one.input.position;
    }
  }

  join(): void {
    const { analysis, mark, stops } = this;
    const { state } = analysis;
    const lost = lostSince(analysis, this.firstLeaver);
    if (this.holdsPath && stops.length === 0) {
      if (lost === undefined || (lost & ~state.reach) >= FAILURE) state.reach = mark.reach | (state.reach & ~HOST);
    } else {
      if (this.holdsPath) this.putAside();
      joinStops(analysis, stops, lost);
    }
    for (const { input, end } of this.inputs) input.position = end ?? input.position;
  }

  private putAside(): void {
    const { state, shell } = this.analysis;
    this.stops.push({ ...state.capture(this.mark), scope: shell.scope });
    this.holdsPath = false;
    this.restart();
  }

  private restart(): void {
    const { analysis } = this;
    analysis.state.rewind(this.mark);
    analysis.shell.scope = { ...this.scope };
    analysis.shell.flow = undefined;
    analysis.isOver = false;
    for (const { input, start } of this.inputs) input.position = start;
  }
}

/** Runs `body` once for each combination of the values that it looks at. */
export async function withEachValue(
  analysis: Analysis,
  body: Body,
  purpose: Purpose = "action",
  takesMishaps = purpose === "test",
): Promise<void> {
  const { state } = analysis;
  const outer = state.picks;
  const picks = new Picks(purpose, outer, takesMishaps);
  const paths = new Paths(analysis);
  state.picks = picks;
  do await paths.take(undefined, body);
  while (picks.advance());
  state.picks = outer;
  paths.join();
}

/** Gives all the lists of words that `expand` may make, as one value. `onEachPath` runs it for each of their values. */
export async function joinedWords(
  { state }: Analysis,
  expand: () => Promise<MarkedText[]>,
  onEachPath: (run: Body) => Promise<void>,
): Promise<readonly MarkedText[] | Choice<readonly MarkedText[]>> {
  await onEachPath(async () => {
    state.set(WORDS, [ANY_WORDS]);
    state.set(WORDS, await expand());
  });
  const words = state.values.get(WORDS) as MarkedText[];
  state.set(WORDS, []);
  return words;
}

/** Takes one path for each class of the things that a value may be. */
export async function split<T, Class>(
  analysis: Analysis,
  value: T | Choice<T>,
  classOf: (value: T) => Class,
  body: (taken: Class) => Soon<void>,
): Promise<void> {
  const groups = groupsOf(analysis.state.alternativesOf(value), (one) => classOf(one.value));
  const paths = new Paths(analysis);
  for (const group of groups) await paths.take(united(group, undefined), async () => body(classOf(group[0].value)));
  paths.join();
}

/** Runs `body`, and goes on from the paths that left it by `leftBy` as well as from its end. */
export async function catching(
  analysis: Analysis,
  leftBy: Catcher["leftBy"],
  body: (catcher: Catcher) => Soon<void>,
): Promise<void> {
  const { state, shell, catchers, leavers } = analysis;
  const catcher: Catcher = { leftBy, mark: state.mark(), stops: [] };
  const { descriptors } = shell.scope;
  const firstLeaver = leavers.length;
  catchers.push(catcher);
  await body(catcher);
  catchers.pop();
  if (catcher.stops.length === 0) return;
  const ends = analysis.isOver ? [] : [{ ...state.capture(catcher.mark), scope: shell.scope }];
  const others = leavers.splice(firstLeaver).filter((leaver) => leaver.catcher !== catcher);
  leavers.push(...others);
  state.rewind(catcher.mark);
  // A path that left early has not put back what its redirections changed.
  const stops = [...ends, ...catcher.stops.map((stop) => ({ ...stop, scope: { ...stop.scope, descriptors } }))];
  joinStops(analysis, stops, lostSince(analysis, firstLeaver));
}

/** Ends the present path here. It goes on where the `count`th thing that can be left in this manner ends. */
export function leave(analysis: Analysis, leftBy: Catcher["leftBy"], count = 1): void {
  const { state, shell, catchers } = analysis;
  const inShell = catchers.slice(
    Math.max(
      0,
      catchers.findLastIndex((one) => one.leftBy === "exit"),
    ),
  );
  const candidates = inShell.filter((one) => one.leftBy === leftBy);
  const catcher = candidates.at(-count) ?? candidates[0] ?? inShell.find((one) => one.leftBy === "exit");
  const endsShell = !catcher || catcher.leftBy === "exit";
  const isWanted = endsShell ? (key: string) => !isVariable(key) : undefined;
  catcher?.stops.push({ ...state.capture(catcher.mark, isWanted), scope: { ...shell.scope } });
  analysis.leavers.push({ catcher, reach: state.reach });
  abandon(analysis);
}

/** Ends the present path, with nothing to come of it. */
export function abandon(analysis: Analysis): void {
  analysis.isOver = true;
  analysis.shell.flow = "exit";
}

function lostSince({ leavers }: Analysis, first: number): Reach | undefined {
  return leavers.length > first
    ? leavers.slice(first).reduce((least, { reach }) => Math.min(least, reach), Infinity)
    : undefined;
}

/** Makes one state of those at which some paths stopped. The state must stand where they parted. */
function joinStops(analysis: Analysis, all: readonly Stop[], lost: Reach | undefined): void {
  const { state, shell } = analysis;
  const stops = all.toSorted((a, b) => a.reach - b.reach);
  if (stops.length === 0) {
    abandon(analysis);
    return;
  }
  const join = new Join(state, stops);
  const merged = new Map<string, unknown>();
  for (const key of new Set(stops.flatMap(({ values }) => [...values.keys()]))) {
    const values = stops.map((stop) => (stop.values.has(key) ? stop.values : state.values).get(key));
    shell.budget.step(stops.length / 8);
    if (isVariable(key)) merged.set(key, mergeVariable(analysis, join, key, values as (Variable | undefined)[]));
    else merged.set(key, join.merge(values, sortOf(analysis, key)));
  }
  shell.scope = mergeScopes(analysis, join, stops.map(({ scope }) => scope) as [Scope, ...Scope[]]);
  for (const [key, value] of merged) if (value !== state.values.get(key)) state.set(key, value);
  join.settle(lost);
  analysis.isOver = false;
  shell.flow = undefined;
}

/** How the values under a key of the state are compared. */
export function sortOf({ variableSort, files }: Analysis, key: string): Sort<unknown> {
  if (isVariable(key)) return variableSort as Sort<unknown>;
  if (key === WORDS) return ARGUMENTS as Sort<unknown>;
  if (key.startsWith(FILE)) return files.store.sort as Sort<unknown>;
  return (key.startsWith(OUTPUT) ? WRITTEN : key.startsWith(FETCHED) ? SOURCES : PLAIN) as Sort<unknown>;
}

function mergeVariable(
  analysis: Analysis,
  join: Join,
  name: string,
  values: readonly (Variable | undefined)[],
): Variable | undefined {
  if (values.every((value) => value === values[0])) return values[0];
  // A variable that the script sets without first looking at it is its own, and the user's to set in name only.
  const ofUser = analysis.environment.get(name);
  const inherited = analysis.state.choiceOf(ofUser)?.wasDecided ? ofUser : undefined;
  const merged = join.merge(
    values.map((value) => value ?? inherited ?? UNSET),
    analysis.variableSort,
  );
  return merged instanceof Choice ? variableFor(analysis.state, merged) : merged;
}

function mergeScopes({ state }: Analysis, join: Join, scopes: readonly [Scope, ...Scope[]]): Scope {
  const scope = { ...scopes[0] };
  const args = join.merge(
    scopes.map((one) => one.args),
    ARGUMENTS,
  );
  scope.args = args instanceof Choice ? state.standIn<Scope["args"]>(args, []) : args;
  if (scopes.some(({ traps }) => traps !== scope.traps))
    scope.traps = mergeMaps(
      state,
      join,
      scopes.map(({ traps }) => traps),
      TRAPS,
    );
  if (scopes.some(({ functions }) => functions !== scope.functions)) {
    scope.functions = mergeMaps(
      state,
      join,
      scopes.map(({ functions }) => functions),
      FUNCTIONS,
    );
  }
  if (scopes.some(({ descriptors }) => descriptors !== scope.descriptors)) {
    const length = Math.max(...scopes.map(({ descriptors }) => descriptors.length));
    scope.descriptors = Array.from({ length }, (_, number) =>
      mergeStreams(
        state,
        join.merge(
          scopes.map(({ descriptors }) => descriptors[number]),
          PLAIN as Sort<Stream>,
        ),
      ),
    );
  }
  return scope;
}

/** An output that differs between paths is decided when it is written to. An input that differs is unknown. */
function mergeStreams(state: State, stream: Stream | Choice<Stream>): Stream {
  if (!(stream instanceof Choice)) return stream;
  const [first, ...others] = stream.alternatives.flatMap(({ value }) => value ?? []);
  if (others.length === 0) return first;
  if ([first, ...others].some((one) => one instanceof Source))
    return new Source(toBytes(`${WILDCARD}\n`), HOST_DEPENDENT);
  return { path: WILDCARD, write: (data, marks) => (state.decide(stream) as Sink | undefined)?.write(data, marks) };
}

/** Where the paths differ on an entry, a stand-in takes its place. It has no prototype, by which it can be told. */
function mergeMaps<T extends object>(
  state: State,
  join: Join,
  maps: readonly ReadonlyMap<string, T>[],
  sort: Sort<T | undefined>,
): Map<string, T> {
  const all = new Map(maps.flatMap((map) => [...map]));
  for (const name of all.keys()) {
    const merged = join.merge(
      maps.map((map) => map.get(name)),
      sort,
    );
    const some = state.alternativesOf(merged).find(({ value }) => value !== undefined)?.value;
    if (!some) all.delete(name);
    else
      all.set(
        name,
        merged instanceof Choice ? state.standIn(merged, Object.assign(Object.create(null), some)) : (merged ?? some),
      );
  }
  return all;
}
