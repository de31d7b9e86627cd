import { expandPattern, expandText } from "../../sh/expand/words.js";
import type { Soon } from "../../sh/soon.js";
import type * as Tree from "../../sh/syntax/tree.js";
import type { Analysis } from "../analysis.js";
import type { Reach } from "../state/choice.js";
import { Choice, SURE } from "../state/choice.js";
import { matches, NO, or } from "../values/conditions.js";
import { split, withEachValue } from "./paths.js";

const ITEM = "\0item";

type Step = () => Soon<void>;

export async function runCondition({ shell }: Analysis, condition: Tree.Command): Promise<void> {
  shell.conditionDepth++;
  await shell.run(condition);
  shell.conditionDepth--;
}

/** Goes on by the last status. */
export async function branch(
  analysis: Analysis,
  onSuccess: Step | undefined,
  onFailure: Step | undefined,
): Promise<void> {
  if (analysis.isOver) return;
  await split(
    analysis,
    analysis.status,
    (status) => status === 0,
    (holds) => (holds ? onSuccess : onFailure)?.(),
  );
}

export async function analyseAndOr(analysis: Analysis, { commands, operators }: Tree.AndOr): Promise<void> {
  for (const [index, command] of commands.entries()) {
    const run: Step = () => (index < operators.length ? runCondition(analysis, command) : analysis.shell.run(command));
    if (index === 0) await run();
    else await (operators[index - 1] === "&&" ? branch(analysis, run, undefined) : branch(analysis, undefined, run));
  }
}

export async function analyseIf(analysis: Analysis, command: Tree.If, index = 0): Promise<void> {
  const { shell } = analysis;
  const next = command.branches[index];
  if (!next && !command.otherwise) analysis.status = 0;
  if (!next) return command.otherwise && shell.run(command.otherwise);
  await runCondition(analysis, next.condition);
  await branch(
    analysis,
    () => shell.run(next.body),
    () => analyseIf(analysis, command, index + 1),
  );
}

export async function analyseNegated(analysis: Analysis, body: Tree.Command): Promise<void> {
  await runCondition(analysis, body);
  if (analysis.isOver) return;
  const inverted = analysis.state
    .alternativesOf(analysis.status)
    .map((one) => ({ ...one, value: Number(one.value === 0) }));
  analysis.status = inverted.length === 1 ? inverted[0]?.value : new Choice(inverted);
}

/** Works out which items each value of the word may match, and then runs each such item once. */
export async function analyseCase(analysis: Analysis, command: Tree.Case): Promise<void> {
  const { word, items } = command;
  const { shell, state } = analysis;
  await withEachValue(
    analysis,
    async () => {
      const paths: [item: number, reach: Reach][] = [];
      let reach = SURE;
      await shell.guard(async () => {
        const subject = await expandText(shell, word);
        for (const [index, { patterns }] of items.entries()) {
          let truth = NO;
          for (const pattern of patterns)
            truth = or(truth, matches(analysis, subject, await expandPattern(shell, pattern)));
          if (truth.yes !== Infinity) paths.push([index, reach | truth.yes]);
          reach = truth.no === Infinity ? Infinity : reach | truth.no;
          if (reach === Infinity) break;
        }
      });
      state.set(ITEM, Choice.of(undefined, ...paths, ...(reach === Infinity ? [] : [[items.length, reach] as const])));
    },
    "test",
  );
  if (analysis.isOver) return;
  const taken = state.values.get(ITEM) as number | Choice<number>;
  state.set(ITEM, undefined);
  await split(analysis, taken, Number, async (first) => {
    analysis.status = 0;
    for (const [index, { body, terminator }] of items.slice(first).entries()) {
      await shell.run(body);
      if (terminator === ";;&" && !analysis.isOver)
        await analyseCase(analysis, { ...command, items: items.slice(first + index + 1) });
      if (terminator !== ";&") break;
    }
  });
}
