import { detectCompression } from "../codecs/compression.js";
import { Fault } from "../codecs/fault.js";
import { findPayload } from "../codecs/rpm.js";
import { signatureOf } from "../codecs/signature.js";
import type { Call } from "./call.js";
import { noteNoArchive } from "./support/archives/archiver.js";
import { decompressIn } from "./support/archives/decompressor.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({});

export async function run(call: Call): Promise<number> {
  const content = call.content(OPTIONS.parse(call.args).inputs[0]);
  const start = signatureOf(content) === "rpm" ? findPayload(content) : undefined;
  if (start === undefined || start instanceof Fault) {
    noteNoArchive(call, "a whole rpm");
    return call.fail("argument is not an RPM package");
  }
  const { journal, payloads } = call.sandbox;
  if (!journal.conditional) payloads.opened(content.slice(0, start), start, true);
  const stored = content.slice(start);
  const kind = detectCompression(stored);
  const decoded = kind && (await decompressIn(call, kind, stored));
  call.print(decoded?.output ?? stored);
  return decoded?.damage ? 1 : 0;
}
