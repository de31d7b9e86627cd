import { type ByteString, quote } from "../core/bytes.js";
import type { Sandbox } from "../sandbox/sandbox.js";

/** Any run that unpacks the payload also runs its start-up command, so that command is never conditional. */
export function noteStartup({ journal, payloads }: Sandbox, command: ByteString): void {
  if (journal.origin && !journal.conditional) payloads.startups.set(journal.origin.part, command);
  const { assumed } = journal;
  journal.assumed = false;
  journal.note("startup-command", `Once unpacked, it runs ${quote(command)}; that was not run.`);
  journal.assumed = assumed;
}
