import type { ByteString } from "../../core/bytes.js";
import type { Part } from "../../core/part.js";
import { WORK, zoneOf } from "../../sandbox/host.js";
import { startsAnywhere } from "../../sandbox/wildcard.js";
import { isProgram } from "../../sh/programs/dispatch.js";
import { commandOnFirstLine } from "../../sh/script/readings.js";
import { preamblesOf, Statements, stopsShell } from "../../sh/script/statements.js";
import { parseLines } from "../../sh/syntax/text.js";
import type { Command } from "../../sh/syntax/tree.js";
import { isSimpleNamed } from "../../sh/syntax/tree.js";
import type { Analysis } from "../analysis.js";
import { FOLDER } from "../analysis.js";
import { HOST, NO_GUARDS } from "../state/choice.js";
import { noteFragile } from "../values/usage.js";
import { abandon, Paths, withEachValue } from "./paths.js";

// The top level of a script, and the prose of a posting as far as a shell would get in it.

const LONGEST_AHEAD = 1 << 18;

interface Line {
  readonly command: Command;
  readonly isProse: boolean;
}

/** Takes the statements of a script in turn, for as long as any path goes on. */
export async function readScript(analysis: Analysis, part: Part): Promise<void> {
  const { shell, knowledge } = analysis;
  const isKnown = (name: ByteString): boolean =>
    isProgram(name) || knowledge.programs({ name, path: name, args: [], input: undefined }) !== undefined;
  const statements = new Statements(part, shell.budget, shell.namesBash, isKnown);
  const all = commandsOf(statements);
  // What the commands say about their variables is needed before they run. A payload is not read for that.
  const first: Line[] = [];
  for (let next = all.next(); !next.done; next = all.next()) {
    first.push(next.value);
    if (next.value.command.offset > part.start + LONGEST_AHEAD || isSimpleNamed(next.value.command, "exit")) break;
  }
  noteFragile(
    analysis,
    first.map(({ command }) => command),
  );
  for (const lines of [first, all]) {
    for (const { command, isProse } of lines) {
      await run(analysis, part, command, isProse);
      if (analysis.isOver) return;
    }
  }
}

function* commandsOf(statements: Statements): Generator<Line> {
  for (let next = statements.next(); next && next.place !== "data"; next = statements.next()) {
    const isProse = next.place !== "script";
    if (isProse && stopsShell(next.command)) return;
    for (const { command } of next.place === "diff" ? statements.diff(next) : [next]) yield { command, isProse };
  }
}

async function run(analysis: Analysis, part: Part, command: Command, isProse: boolean): Promise<void> {
  const { journal } = analysis.shell;
  const { prose } = journal;
  journal.prose ||= isProse;
  analysis.homes.set(command, part);
  await analysis.shell.run(command);
  journal.prose = prose;
}

/** Parts the paths by how the file is started: from the script's first line, from the text before it, or by its `#!` line. */
export async function readPreambles(analysis: Analysis, part: Part): Promise<void> {
  const { shell, leavers } = analysis;
  const first = commandOnFirstLine(part);
  const preambles = preamblesOf(part, shell.budget);
  if (first !== undefined)
    preambles.push({ commands: [parseLines(`${first} "$0"`, part.start, shell.budget, false)], reachesScript: false });
  const paths = new Paths(analysis);
  await paths.take(undefined);
  for (const { commands, reachesScript } of preambles) {
    await paths.take({ guards: NO_GUARDS, reach: HOST }, async () => {
      for (const command of commands) {
        const folder = analysis.variables.get(FOLDER);
        await run(analysis, part, command, command.offset !== 0 || first === undefined || part.start > 0);
        if (reachesScript && !analysis.isOver && analysis.variables.get(FOLDER) !== folder)
          await withEachValue(analysis, async () => noteMove(analysis));
      }
      leavers.length = 0;
      if (!reachesScript) abandon(analysis);
      else analysis.variables.set(FOLDER, { text: WORK });
    });
  }
  paths.join();
}

/** A `cd` in the preamble moves the whole archive, which is said there and not for each member. */
function noteMove({ files, shell }: Analysis): void {
  const { cwd } = files;
  if (zoneOf(`${cwd}/`) !== "outside" || startsAnywhere(cwd.slice(1))) return;
  shell.journal.record({ kind: "change", path: cwd, verb: "would unpack in" });
}
