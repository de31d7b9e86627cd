import type { MarkedText } from "../../sandbox/marks.js";
import { Source } from "../../sandbox/streams.js";
import { expandFields } from "../../sh/expand/words.js";
import type { Scope } from "../../sh/shell.js";
import type { Soon } from "../../sh/soon.js";
import type * as Tree from "../../sh/syntax/tree.js";
import { assign } from "../../sh/variables/assign.js";
import { NAME } from "../../sh/variables/look-up.js";
import type { Variable } from "../../sh/variables/variables.js";
import type { Analysis } from "../analysis.js";
import { isVariable, STATUS, variableFor } from "../analysis.js";
import { unknownText } from "../files/contents.js";
import type { Sort } from "../state/choice.js";
import { Choice, HOST, NO_GUARDS, united } from "../state/choice.js";
import type { Mark, State } from "../state/state.js";
import { ARGUMENTS, widened } from "../state/widen.js";
import { parametersOf } from "../values/usage.js";
import { branch, runCondition } from "./branches.js";
import { abandon, catching, joinedWords, leave, Paths, sortOf, withEachValue } from "./paths.js";

// A loop runs round by round for as long as its course is known. From there it runs to a fixed point: the state at its
// head is joined with that after each further round, and widened, until a round adds nothing.

/** The runs of commands that one loop may spend on rounds whose course is known. */
const MOST_RUNS = 1500;
const MOST_HURRIED_RUNS = 200;
/** A loop that has shown nothing new for so many rounds, as one that only counts, goes on to its fixed point. */
const MOST_IDLE_ROUNDS = 12;
/** How often a value may grow before it is widened. */
const MOST_GROWTH = 2;
const ARGS = "@";

type Step = () => Soon<void>;

async function round(analysis: Analysis, body: Tree.Command): Promise<void> {
  analysis.shell.loopDepth++;
  await catching(analysis, "continue", () => analysis.shell.run(body));
  analysis.shell.loopDepth--;
}

/** Says when the rounds of a loop have cost too much, or have stopped showing anything. */
function watchRounds(analysis: Analysis): (isTakingInput: boolean) => boolean {
  const { facts } = analysis.shell.journal;
  const { runs } = analysis;
  let known = facts.length;
  let idle = 0;
  return (isTakingInput) => {
    idle = facts.length === known && !isTakingInput ? idle + 1 : 0;
    known = facts.length;
    const most = analysis.state.pace === "hurried" ? MOST_HURRIED_RUNS : MOST_RUNS;
    return idle > MOST_IDLE_ROUNDS || analysis.runs - runs > most;
  };
}

/** The body runs once for each place in the list, with the join of all the words that may stand there. */
export async function analyseFor(analysis: Analysis, { kind, name, words, body }: Tree.For): Promise<void> {
  const { shell, state } = analysis;
  const takesMishaps = analysis.fragile.has(name);
  const expand = async (): Promise<MarkedText[]> =>
    words ? (await expandFields(shell, words)).fields : [...shell.scope.args];
  const list = await joinedWords(analysis, expand, (run) =>
    withEachValue(analysis, () => shell.guard(run), "assignment", takesMishaps),
  );
  const lists = state.alternativesOf(list).map(({ value }) => value);
  const roundWith = async (wordOf: (words: readonly MarkedText[]) => MarkedText | undefined): Promise<void> => {
    const take = async (): Promise<void> => {
      const word = wordOf(state.decide(list));
      if (!word) return leave(analysis, "break");
      if (kind === "select") await assign(shell, { name: "REPLY" }, unknownText());
      await assign(shell, { name }, { text: word.text, marks: word.marks && { ...word.marks, isAnyNumber: false } });
    };
    await withEachValue(analysis, () => shell.guard(take), "assignment", takesMishaps);
    await round(analysis, body);
  };
  const length = Math.max(...lists.map((one) => one.length));
  const loop = async (): Promise<void> => {
    const isSpent = watchRounds(analysis);
    for (let index = 0; index < length && !analysis.isOver; index++) {
      if (isSpent(length < MOST_RUNS) && length - index > MOST_IDLE_ROUNDS) {
        const any = widened(lists.flatMap((one) => one.slice(index)));
        return toFixedPoint(analysis, () => roundWith(() => any));
      }
      const once = (): Promise<void> => roundWith((one) => one[index]);
      // A pattern, or unknown text that is split, gives any number of words.
      await (lists.some((one) => one[index]?.marks?.isAnyNumber) ? toFixedPoint(analysis, once) : once());
    }
  };
  // The user of a menu takes any of its items, any number of times.
  const anyItem = (one: readonly MarkedText[]): MarkedText =>
    state.decide(Choice.of(undefined, ...[...one, { text: "" }].map((word) => [word, HOST] as const)));
  if (analysis.isOver) return;
  analysis.status = 0;
  await catching(analysis, "break", kind === "select" ? () => toFixedPoint(analysis, () => roundWith(anyItem)) : loop);
}

export function analyseWhile(
  analysis: Analysis,
  { kind, condition, body }: Tree.While,
  step?: Tree.Command,
): Promise<void> {
  const { shell, state, leavers } = analysis;
  let mayEnd = false;
  const stop = (): undefined => {
    mayEnd = true;
    analysis.status = 0;
    leave(analysis, "break");
    return undefined;
  };
  const once: Step = async () => {
    shell.loopDepth++;
    await runCondition(analysis, condition);
    shell.loopDepth--;
    await (kind === "while" ? branch(analysis, undefined, stop) : branch(analysis, stop, undefined));
    await round(analysis, body);
    if (step) await shell.run(step);
  };
  const isConstant =
    condition.kind === "simple" && condition.words.length === 1 && parametersOf(condition).length === 0;
  return catching(analysis, "break", async () => {
    const isSpent = watchRounds(analysis);
    const place = (): string =>
      `${shell.scope.descriptors.map((one) => one instanceof Source && one.position)} ${state.choiceOf(shell.scope.args) ? "" : shell.scope.args.length}`;
    while (!analysis.isOver) {
      const [before, { length }] = [place(), leavers];
      await once();
      const isTakingInput = place() !== before;
      if (mayEnd || (isConstant && !isTakingInput && leavers.length > length) || isSpent(isTakingInput)) break;
    }
    await toFixedPoint(analysis, once);
    // Only the condition, or a `break`, leads out of the loop.
    abandon(analysis);
  });
}

/** Leaves a state that holds after any number of rounds, or after none. */
async function toFixedPoint(analysis: Analysis, once: Step): Promise<void> {
  const { shell, state } = analysis;
  const growth = new Map<string, number>();
  for (let hasGrown = true; hasGrown && !analysis.isOver; ) {
    const mark = state.mark();
    const head = { ...shell.scope };
    const placesLost = (): number => head.descriptors.filter((one) => analysis.lostPlace.has(one as Source)).length;
    const lost = placesLost();
    const paths = new Paths(analysis);
    await paths.take({ guards: NO_GUARDS, reach: HOST }, once);
    await paths.take(undefined);
    paths.join();
    const joined = state.capture(mark).values;
    state.rewind(mark);
    hasGrown = placesLost() > lost || countDefinitions(state, shell.scope) > countDefinitions(state, head);
    const grow = <T>(key: string, before: T | Choice<T>, after: T | Choice<T>, sort: Sort<T>): T | Choice<T> => {
      const grown = grownValue(state, before, after, sort, growth.get(key) ?? 0);
      if (grown === undefined) return before;
      growth.set(key, (growth.get(key) ?? 0) + 1);
      hasGrown ||= key !== STATUS;
      return grown;
    };
    for (const [key, after] of joined) {
      const before = state.values.get(key);
      const value = grow(key, before, after, sortOf(analysis, key));
      if (value !== before)
        state.set(key, isVariable(key) ? variableFor(state, value as Choice<Variable | undefined>) : value);
    }
    const args = grow(ARGS, head.args, shell.scope.args, ARGUMENTS);
    shell.scope.args = args instanceof Choice ? state.standIn<Scope["args"]>(args, []) : args;
  }
}

function countDefinitions(state: State, { functions, traps }: Scope): number {
  return [...functions.values(), ...traps.values()].reduce((sum, one) => sum + state.alternativesOf(one).length, 0);
}

/**
 * Gives nothing if `before` covers all that `after` may be. The guards are dropped, since they tell of one round only,
 * and values of different rounds may come together.
 */
function grownValue<T>(
  state: State,
  before: T | Choice<T>,
  after: T | Choice<T>,
  sort: Sort<T>,
  growth: number,
): Choice<T> | undefined {
  if (before === after) return undefined;
  const old = state.alternativesOf(before);
  const isCovered = (value: T): boolean =>
    old.some((one) => sort.keyOf(one.value) === sort.keyOf(value) || sort.covers?.(one.value, value));
  const added = state.alternativesOf(after).filter(({ value }) => !isCovered(value));
  const [first] = added;
  if (!first) return undefined;
  const values = added.map(({ value }) => value);
  const recent = [...old.slice(-1).map(({ value }) => value), ...values];
  const wide =
    growth >= 2 * MOST_GROWTH ? sort.anything?.(first.value) : growth >= MOST_GROWTH ? sort.widen?.(recent) : undefined;
  const all = [...old, ...(wide === undefined ? added : [united(added, wide)])];
  return new Choice(
    all.map((one) => ({ ...one, guards: NO_GUARDS })),
    sort,
  );
}

/** Lets each variable that has changed since `mark` hold anything, as it may after calls within calls. */
export function widenChanged({ state, variableSort }: Analysis, mark: Mark): void {
  for (const [name, variable] of state.capture(mark, isVariable).values) {
    const [{ value } = { value: undefined }] = state.alternativesOf(variable as Variable | undefined);
    if (value && NAME.test(name)) state.set(name, variableSort.anything?.(value));
  }
}
