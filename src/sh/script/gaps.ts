import { type ByteString, toByteString } from "../../core/bytes.js";
import { DISCARD } from "../../sandbox/streams.js";
import type { Shell } from "../shell.js";
import type { Command, Simple } from "../syntax/tree.js";
import { innerCommands } from "../syntax/tree.js";

// What becomes of members that a missing part would have begun or ended, or that the script passes over.

const LONGEST_TAIL = 2048;

/** True if appending here continues a file whose start, or some of whose middle, is in a missing part. */
export function continuesAcrossGap(shell: Shell, path: ByteString): boolean {
  const writer = shell.sandbox.files.stat(path)?.origin?.part;
  return shell.part.followsGap ? writer !== shell.part : shell.resumed && writer === undefined;
}

/** Call after each simple command, while its redirections still stand. */
export function noteMember(shell: Shell, { redirects }: Simple): void {
  const { journal, sandbox } = shell;
  if (!redirects.some(({ operator }) => operator === "<<")) return;
  const { path } = shell.streams.stdout;
  const node = path === undefined || shell.overrides ? undefined : sandbox.files.stat(path);
  if (path === undefined || node?.type !== "file" || !node.origin) return;
  const { data, origin, marks } = node;
  if (!journal.conditional) shell.lastMember = path;
  else if (redirects.some(({ operator }) => operator === ">"))
    sandbox.watch.skipped.push({ path, bytes: data.bytes(), origin });
  else if (marks?.damage === "incomplete") shell.skippedEnds.push({ path, bytes: data.bytes(), origin });
}

/** Call for a branch that is not taken. The members in it are written and taken back, so that none is lost unseen. */
export function passOver(shell: Shell, branch: Command): Promise<void> | undefined {
  const members = shell.sandbox.assumptions.isTrial ? [] : membersIn(branch);
  return members.length > 0 ? tryMembers(shell, members) : undefined;
}

function membersIn(command: Command, members: Simple[] = []): Simple[] {
  if (command.kind !== "simple") for (const inner of innerCommands(command)) membersIn(inner, members);
  else if (isMember(command)) members.push(command);
  return members;
}

function isMember({ words, redirects }: Simple): boolean {
  const name = words[0]?.plain;
  const copiesText = (name === "cat" || name === "sed") && redirects.some(({ operator }) => operator === "<<");
  return copiesText && redirects.every((one) => one.operator === "<<" || one.target.plain !== undefined);
}

async function tryMembers(shell: Shell, members: readonly Simple[]): Promise<void> {
  const { status, statusMarks, hostAnswers } = shell;
  const takeBack = shell.sandbox.speculate();
  await shell.subshell(async () => {
    shell.setDescriptor(1, DISCARD);
    for (const member of members) await shell.run(member);
  });
  takeBack();
  Object.assign(shell, { status, statusMarks, hostAnswers });
}

/** Call when the part has run. */
export function closeGaps(shell: Shell): void {
  const { files, journal, checks } = shell.sandbox;
  // A script that never saw a member begin skips its end, but the user may have no other copy.
  for (const { path, bytes, origin } of shell.skippedEnds) {
    journal.origin = origin;
    if (!files.stat(path)) files.write(path, bytes, { marks: { damage: "incomplete" } });
  }
  const { part, lastMember } = shell;
  const last = part.precedesGap && lastMember !== undefined ? files.stat(lastMember) : undefined;
  if (last?.type !== "file" || last.checks.length > 0) return;
  const checksOthers = checks.recorded.at(-1)?.origin?.part === part;
  const tail = toByteString(part.bytes, Math.max(part.start, part.bytes.length - LONGEST_TAIL));
  if (checksOthers || /\bis continued\b/i.test(tail)) files.mark(last, { damage: "incomplete" });
}
