import { compareAnswer } from "../../sandbox/answers.js";
import type { MarkedText } from "../../sandbox/marks.js";
import { HOST_DEPENDENT } from "../../sandbox/marks.js";
import { Pipe } from "../../sandbox/streams.js";
import { asPattern } from "../expand/fields.js";
import { joinPieces } from "../expand/join.js";
import { refuseGroups } from "../expand/pathnames.js";
import { matcherOf } from "../expand/patterns.js";
import { expandPieces, expandText } from "../expand/words.js";
import { passOver } from "../script/gaps.js";
import type { Shell } from "../shell.js";
import { after, inTurn, type Soon } from "../soon.js";
import type * as Tree from "../syntax/tree.js";

export function runList(shell: Shell, { kind, commands }: Tree.List): Soon<void> {
  if (commands.length === 1 && kind === "list" && !shell.flow) return shell.run(commands[0] as Tree.Command);
  if (commands.length === 0) shell.status = 0;
  const runLine = (command: Tree.Command): Soon<void> =>
    after(shell.run(command), () => {
      if (shell.flow === "abandon" && shell.scope.subshells === 0) shell.flow = undefined;
    });
  return inTurn(commands, kind === "lines" ? runLine : (command) => shell.run(command), () => shell.flow);
}

/** Call after a branch. If the host chose it, another host would print something else. */
function noteChoice(shell: Shell, isChosenByHost: boolean): void {
  const output = shell.scope.descriptors[1];
  if (isChosenByHost && output instanceof Pipe) output.write(Buffer.alloc(0), HOST_DEPENDENT);
}

export function runAndOr(shell: Shell, { commands, operators }: Tree.AndOr): Soon<void> {
  const { hostAnswers } = shell;
  let isChosenByHost = false;
  const run = (command: Tree.Command, index: number): Soon<void> => {
    isChosenByHost = shell.hostAnswers !== hostAnswers;
    if (index > 0 && (operators[index - 1] === "&&") !== (shell.status === 0)) return passOver(shell, command);
    return index === operators.length ? shell.run(command) : shell.test(command);
  };
  return after(
    inTurn(commands, run, () => shell.flow),
    () => noteChoice(shell, isChosenByHost),
  );
}

export function runIf(shell: Shell, { branches, otherwise }: Tree.If): Soon<void> {
  const { hostAnswers } = shell;
  let chosen: Tree.Command | undefined;
  const consider = ({ condition, body }: Tree.If["branches"][number]): Soon<void> => {
    if (chosen) return passOver(shell, body);
    return after(shell.test(condition), () => {
      if (shell.flow) return;
      if (shell.status !== 0) return passOver(shell, body);
      chosen = body;
    });
  };
  return after(
    inTurn(branches, consider, () => shell.flow),
    () => {
      if (shell.flow) return;
      const isChosenByHost = shell.hostAnswers !== hostAnswers;
      const body = chosen ?? otherwise;
      if (!body) shell.status = 0;
      const passing = chosen && otherwise ? passOver(shell, otherwise) : undefined;
      return after(
        after(passing, () => body && shell.run(body)),
        () => noteChoice(shell, isChosenByHost),
      );
    },
  );
}

export function runCase(shell: Shell, command: Tree.Case): Soon<void> {
  const { items } = command;
  return shell.guard(async () => {
    const subject = await expandText(shell, command.word);
    const isChosenByHost = shell.dependsOn(subject.marks);
    const assumed = isChosenByHost
      ? shell.sandbox.assumptions.item(command.offset, items.map(describeItem))
      : undefined;
    /** How the last item that was chosen ends. */
    let terminator: Tree.CaseItem["terminator"] | undefined;
    for (const [index, item] of items.entries()) {
      const isChosen =
        terminator === ";&" ||
        (terminator !== ";;" &&
          (assumed === undefined ? await matchesItem(shell, subject, item, command) : index === assumed));
      await (isChosen ? shell.run(item.body) : passOver(shell, item.body));
      if (isChosen) terminator = item.terminator;
      if (shell.flow) break;
    }
    if (!terminator) shell.status = 0;
    noteChoice(shell, isChosenByHost);
  });
}

async function matchesItem(
  shell: Shell,
  subject: MarkedText,
  { patterns }: Tree.CaseItem,
  command: Tree.Case,
): Promise<boolean> {
  const { options } = shell.scope;
  shell.at(command.offset);
  for (const word of patterns) {
    const expanding = expandPieces(shell, word);
    const pieces = expanding instanceof Promise ? await expanding : expanding;
    refuseGroups(shell, pieces);
    const pattern = joinPieces(pieces, asPattern);
    shell.dependsOn(pattern.marks);
    compareAnswer(subject, pattern);
    // A size check has one number and perhaps a catch-all; a case with several numbers is a choice.
    if (command.items.length <= 2 && patterns.length === 1) {
      const declared = pattern.text.replaceAll("\\", "").replaceAll("*", " ");
      shell.sandbox.checks.compare(subject, { ...pattern, text: declared });
    }
    const how = { extended: options.has("extglob"), ignoresCase: options.has("nocasematch") };
    if (matcherOf(pattern.text, how, shell.budget)(subject.text)) return true;
  }
  return false;
}

function describeItem({ patterns }: Tree.CaseItem): string {
  return patterns.map(({ parts }) => parts.map((part) => (part.kind === "text" ? part.text : "*")).join("")).join("|");
}
