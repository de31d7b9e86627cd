import type { Part } from "../core/archive.js";
import { encodeText, quote } from "../core/bytes.js";
import type { InspectOptions } from "../core/options.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { setParameters } from "./commands/control.js";
import { runCommand, runLine, step } from "./execute.js";
import { Explorer } from "./explore.js";
import { Machine } from "./machine.js";
import { WORKING_FOLDER } from "./names.js";
import { publish } from "./publish.js";
import { finishShare } from "./share/fragments.js";
import { noteMissingParts } from "./share/missing-parts.js";
import { prepareShare, resumeAfterGap } from "./share/recover.js";
import { readScript } from "./syntax/reader.js";

const STRAY_BYTE =
  "Something stray follows this command, as when a tape's padding is copied with its records. It was ignored here, but lines of the members may have gained a byte too.";
const MOST_GUARDS = 4;
const OFFERS_UNPACKING = /^IF\b.{0,80}\.EQS\.\s*"UNPACK"/i;
const WRITES_INPUT = /^(?:CREA\w*(?:\/\w+)*|COPY(?:\/\w+)*\s+SYS\$INPUT:?)\s+(\S+)$/i;

/** Interprets the parts of one DCL archive, given in order. */
export async function runDcl(parts: readonly Part[], sandbox: Sandbox, options: InspectOptions): Promise<void> {
  const machine = new Machine(readScript(parts, sandbox.budget), sandbox);
  const explorer = new Explorer(machine);
  chooseParameters(machine, options);
  prepareShare(machine);
  await runToEnd(machine, explorer);
  await passGuards(machine, explorer);
  takeSkippedMembers(machine, explorer);
  finishShare(machine);
  noteMissingParts(machine);
  if (machine.script.stray) machine.note("syntax-error", STRAY_BYTE, machine.script.stray);
  await explorer.explore();
  for (const [command, origin] of machine.buildSteps) {
    const message = `Unless it is given the parameter UNPACK, it builds its members with ${quote(command)}.`;
    machine.note("build-step", message, origin);
  }
  publish(machine, options);
}

/** A procedure that tests its parameter for "UNPACK" is given that, as its user would. */
function chooseParameters(machine: Machine, { scriptArguments = [] }: InspectOptions): void {
  const offers = machine.script.statements.some(({ text }) => OFFERS_UNPACKING.test(text));
  machine.unpacksOnly = offers && scriptArguments.length === 0;
  const words = machine.unpacksOnly ? ["UNPACK"] : scriptArguments;
  setParameters(
    machine.symbols,
    words.map((word) => ({ data: encodeText(word) })),
  );
}

async function runToEnd(machine: Machine, explorer: Explorer): Promise<void> {
  const { position, budget, script } = machine;
  while (position.next < script.statements.length) {
    explorer.arrive();
    step(machine);
    if (machine.statement.gap) resumeAfterGap(machine);
    const pause = budget.pause();
    if (pause) await pause;
  }
  // A routine that runs into the end of the text has lost its RETURN, and perhaps more of the file before it.
  const last = position.frame && machine.volume.files().at(-1);
  if (last && last.origin === machine.statement.origin) last.content.cut = last.origin;
}

/** A share archive that stopped before its first member has refused the fake host, so its last test is reversed. */
async function passGuards(machine: Machine, explorer: Explorer): Promise<void> {
  const { ledger, forks } = machine;
  for (let tries = 0; tries < MOST_GUARDS && ledger.isShare && ledger.entries.length === 0 && !ledger.staged; tries++) {
    const fork = forks.pop();
    if (!fork) return;
    machine.takeUp(fork);
    if (fork.command !== undefined) runCommand(machine, fork.command);
    await runToEnd(machine, explorer);
  }
}

/** Takes the files of branches that the fake host passed by, since the user asked for all that the archive holds. */
function takeSkippedMembers(machine: Machine, explorer: Explorer): void {
  machine.position.folder = WORKING_FOLDER;
  machine.script.statements.forEach((statement, index) => {
    const name = statement.data.length > 0 && !explorer.hasSeen(index) && WRITES_INPUT.exec(statement.text)?.[1];
    if (!name || /^(SYS\$|TT:|NL:)/i.test(name)) return;
    machine.enter(statement, index);
    if (/['&]|\.DUMMY$/i.test(name)) machine.note("member-skipped", "The script never reaches the text of a member.");
    else if (!/:|[[<][^.\]>]/.test(name)) {
      machine.note(
        "optional-member",
        `The script would not always create ${quote(name)}; it is unpacked all the same.`,
      );
      runLine(machine, statement.text);
    }
  });
}
