import type { ByteString } from "../../core/bytes.js";
import { lineEnd, toByteString } from "../../core/bytes.js";
import { SafesharError } from "../../core/errors.js";
import type { Limits } from "../../core/limits.js";
import type { Part } from "../../core/part.js";
import { requireWholeText, wholeOf } from "../../core/part.js";
import { WORK } from "../../sandbox/host.js";
import { remark } from "../../sandbox/remarks.js";
import type { Sandbox } from "../../sandbox/sandbox.js";
import { execute } from "../commands/execute.js";
import { isProgram } from "../programs/dispatch.js";
import type { RunObserver, Shell } from "../shell.js";
import { after, type Soon } from "../soon.js";
import { startShell } from "../start.js";
import { alwaysExits, isSimpleNamed } from "../syntax/tree.js";
import { closeGaps } from "./gaps.js";
import { becomeBash } from "./readings.js";
import type { Statement } from "./statements.js";
import { Statements } from "./statements.js";

/** Is shown what the shell reads of a script, beyond what it runs. */
export interface Audience {
  /** Called with each statement in turn, even past the point where the run ends, for as long as it gives true. */
  read(statement: Statement, statements: Statements): boolean;
}

/** Interprets one part, as a new shell started in the working folder would. */
export async function runPart(
  part: Part,
  sandbox: Sandbox,
  args: readonly ByteString[],
  observer: RunObserver,
  audience?: Audience,
): Promise<void> {
  Object.assign(sandbox.files, { cwd: WORK, umask: 0o022 });
  sandbox.tree.mountScript(wholeOf(part));
  const shell = startShell(sandbox, part, args, observer, execute);
  await new Script(shell, audience).run();
  closeGaps(shell);
  const { status } = shell;
  await shell.leave();
  if (sandbox.watch.unfinished.has(part) && status === 0 && shell.status !== 0) {
    sandbox.journal.note("cut-off", "The script ends before it expects to: its trap on exit reports a failure.");
  }
}

/** Runs the top level of a script: it decides where the run ends, and what to do after an error. */
class Script {
  private readonly statements: Statements;
  private isInProse = false;

  constructor(
    private readonly shell: Shell,
    private audience: Audience | undefined,
  ) {
    this.statements = new Statements(shell.part, shell.budget, shell.namesBash, isProgram);
  }

  async run(): Promise<void> {
    if (!this.shell.namesBash) this.chooseShell();
    await this.runStatements();
    while (this.audience && this.next());
  }

  private next(): Statement | undefined {
    const statement = this.statements.next();
    if (statement && !this.audience?.read(statement, this.statements)) this.audience = undefined;
    return statement;
  }

  private async runStatements(): Promise<void> {
    const { shell } = this;
    for (let statement = this.next(); statement; statement = this.next()) {
      shell.sandbox.payloads.reached.set(shell.part, lineEnd(shell.part.bytes, statement.command.offset));
      const goesOn = this.runStatement(statement);
      if (!(goesOn instanceof Promise ? await goesOn : goesOn)) return;
      if (shell.flow === "abandon") shell.flow = undefined;
      if (shell.flow !== "exit") continue;
      if (shell.halted || !this.statements.memberFollows(statement)) return;
      shell.journal.note("stopped-early", "A shell would stop here; what follows was unpacked all the same.");
      shell.resumed = true;
      shell.flow = undefined;
    }
    requireWholeText(shell.part);
    shell.sandbox.watch.unfinished.add(shell.part);
  }

  /** Looks through the lines that are parsed anyway, so that a script that needs bash is read as bash from the start. */
  private chooseShell(): void {
    for (const { command, needsBash } of this.statements.first) {
      if (command.kind === "invalid" || alwaysExits(command) || isSimpleNamed(command, "--")) return;
      if (!needsBash || !this.statements.isKnown(command)) continue;
      this.shell.at(command.offset);
      becomeBash(this.shell);
      return;
    }
  }

  /** Gives false if the script ends with this statement. */
  private runStatement(statement: Statement): Soon<boolean> {
    const { shell } = this;
    const { command, place, isKnown } = statement;
    const { bytes } = shell.part;
    const { selfReaders, readings } = shell.sandbox.payloads;
    // Junk that happens to parse must not add to a payload that has been unpacked.
    const hasUnpacked = readings.length > 0 && selfReaders.has(shell.part);
    if (
      place === "data" ||
      (hasUnpacked && bytes.subarray(command.offset, lineEnd(bytes, command.offset)).includes(0))
    ) {
      shell.at(command.offset);
      shell.journal.note("syntax-error", "The script runs on into binary data, where a shell would stop.");
      return false;
    }
    if (place === "signature") requireWholeText(shell.part);
    if (place !== "script" && !isKnown) {
      this.noteProse(statement);
      return place !== "signature";
    }
    if (statement.needsBash && !shell.scope.isBash && isKnown) {
      shell.at(command.offset);
      becomeBash(shell);
    }
    return after(shell.run(command), () => {
      // A posting may have been damaged on its way, and a bad line should then cost only itself.
      if (command.kind === "invalid" && (!shell.namesBash || this.statements.memberFollows(statement)))
        shell.flow = undefined;
      return !alwaysExits(command) && !(isSimpleNamed(command, "exec") && shell.flow === "exit");
    });
  }

  private noteProse({ command, place }: Statement): void {
    if (this.isInProse) return;
    this.isInProse = place !== "diff";
    this.shell.at(command.offset);
    const what = place === "diff" ? "A diff begins here, and was" : "From here on, what is no known command was";
    this.shell.journal.note("taken-for-prose", `${what} taken for prose.`);
  }
}

/**
 * Awaits the run of a script whose effects are wanted more than its members. At a limit that the user did not set, the
 * run ends with a finding, and the next script starts afresh.
 */
export async function withinLimits(
  running: Promise<void>,
  part: Part,
  { journal, budget }: Sandbox,
  limits: Limits = {},
): Promise<void> {
  try {
    await running;
  } catch (error) {
    const limit = error instanceof SafesharError && error.code === "limit" ? error.limit : undefined;
    const holdsPayload = wholeOf(part).length > part.bytes.length || part.bytes.includes(0);
    if (!limit || limits[limit] !== undefined || holdsPayload) throw error;
    budget.startAfresh();
    journal.conditional = false;
    journal.record(remark("unsupported", "gave-up", (error as Error).message));
  }
}

/** For an audit, which must say what it did not take for commands. Nearly every posting has such a letter. */
export function noteLetter(part: Part, { journal }: Sandbox): void {
  const before = toByteString(part.bytes, 0, part.start);
  const headers = /^(?:From |[\w-]+: )/.test(before) ? before.indexOf("\n\n") : 0;
  const first = headers < 0 ? -1 : before.slice(headers).search(/^[ \t]*[^\s#]/m);
  if (first < 0) return;
  journal.origin = { part, offset: headers + first };
  journal.note("taken-for-prose", "Before the script, what is no known command was taken for prose.");
}
