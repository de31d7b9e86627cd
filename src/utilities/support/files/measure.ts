import { type Content, PIECE } from "../../../core/content.js";
import { measureBytes } from "../../../core/digests.js";
import type { Budget } from "../../../core/limits.js";
import type { CheckKind } from "../../../core/members.js";
import type { HashKind } from "../../../core/platform.js";
import { SCRIPT } from "../../../sandbox/host.js";
import type { Call } from "../../call.js";

type Values = [string, ...string[]];

/** A large payload is measured again for each value that a variable could have, and on each try at a gate. */
const remembered = new WeakMap<Budget, Map<string, { readonly content: Content; readonly values: Values }>>();

/** As `measureBytes`, but charged. */
export function measureContent({ budget }: Call, kind: CheckKind, content: Content): Values {
  if (kind === "size") return measureBytes(kind, content);
  const known = recall(budget, kind, content);
  if (known) return known;
  budget.step(0.5 + content.length / 1024);
  return remember(budget, kind, content, measureBytes(kind, content));
}

/** Measures what was read just now, for printing. A later comparison of the value becomes a check. */
export function measure(call: Call, kind: CheckKind, content: Content): string {
  const [value, ...alternatives] = measureContent(call, kind, content);
  call.measured(content, kind, value, alternatives);
  return value;
}

/**
 * A large payload that is checked is unpacked next, or else opened by its signature. So another thread takes its digest
 * while this one decompresses it, and both results are kept for when they are asked for.
 */
export function measureAhead(call: Call, kind: HashKind, content: Content): Promise<void> | undefined {
  const { budget, files } = call;
  if (content.length <= budget.max.memoryBytes || recall(budget, kind, content)) return undefined;
  const script = files.stat(SCRIPT);
  const isPayload = script?.type === "file" && content.offsetIn(script.data.content()) !== undefined;
  return isPayload ? digestWhileDecompressing(call, kind, content) : undefined;
}

async function digestWhileDecompressing({ budget, sandbox }: Call, kind: HashKind, content: Content): Promise<void> {
  const { decompress, detectCompression } = await import("../../../codecs/compression.js");
  const compression = detectCompression(content);
  const stop = new AbortController();
  const pending = compression && content.digestAside(kind, stop.signal);
  if (!compression || !pending) return;
  try {
    budget.scan(content.length);
    await sandbox.payloads.once(content, compression, () => decompress(compression, content, budget));
    const digest = await pending;
    if (digest) remember(budget, kind, content, [digest]);
  } finally {
    pending.catch(() => undefined);
    stop.abort();
  }
}

function recall(budget: Budget, kind: CheckKind, content: Content): Values | undefined {
  const known = remembered.get(budget)?.get(`${kind} ${content.length}`);
  return known?.content.isSame(content) ? known.values : undefined;
}

function remember(budget: Budget, kind: CheckKind, content: Content, values: Values): Values {
  if (content.length < Math.min(budget.max.memoryBytes, PIECE)) return values;
  remembered.set(budget, (remembered.get(budget) ?? new Map()).set(`${kind} ${content.length}`, { content, values }));
  return values;
}
