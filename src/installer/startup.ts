import type { ByteString } from "../core/bytes.js";
import type { Sandbox } from "../sandbox/sandbox.js";

/** Any run that unpacks the payload also runs its start-up command, so no assumption makes that conditional. */
export function noteStartup({ journal: { origin, conditional, prose }, payloads }: Sandbox, command: ByteString): void {
  if (origin && !prose) payloads.startups.push({ command, origin, conditional });
}
