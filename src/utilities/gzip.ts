import type { Decompressed } from "../codecs/compression.js";
import { signatureOf } from "../codecs/signature.js";
import type { ByteString } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import {
  decompressor,
  NO_EFFECT,
  NotReadable,
  SIMULATED,
  THREADS,
  withSuffix,
} from "./support/archives/decompressor.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: [...SIMULATED, "-k --keep", "-t --test", "-S= --suffix="],
  noEffect: {
    ...NO_EFFECT,
    "-n --no-name": "It is the default in decompressing.",
    "-p= --processes=": THREADS,
  },
});

/** What gzip or pigz also reads. */
function refuseRarer(head: ByteString): undefined {
  if (head.startsWith("\x1f\x1e")) throw new NotReadable("data from pack");
  if (head.startsWith("\x1f\xa0")) throw new NotReadable("data from SCO's compress -H");
  if (/^x[\x01\x9c\xda]/.test(head)) throw new NotReadable("zlib data");
}

/** gzip reads the first entry of a zip, if that is stored or deflated. */
async function decodeZip(call: Call, input: Content, toStream: boolean): Promise<Decompressed | undefined> {
  if (signatureOf(input) !== "zip") return undefined;
  const { FLAGS, METHODS } = await import("../codecs/zip/header.js");
  const first = await (await import("../codecs/zip/read.js")).readFirstEntry(input, call.budget);
  if (!first) return undefined;
  const { content: output, damage, unreadable, header } = first.entry;
  const isRead =
    header.method === METHODS.deflated || (header.method === METHODS.stored && !(header.flags & FLAGS.sizesFollow));
  if (unreadable || !isRead) throw new NotReadable(unreadable ?? "a zip entry that gzip does not decode");
  if (first.hasMore && !toStream) throw new Unsupported("a zip of several entries");
  if (!call.sandbox.journal.conditional) call.sandbox.payloads.read(input, first.end, output);
  if (damage) call.damaged(`The zip entry ${damage === "failed" ? "is damaged" : "is cut short"}.`, damage);
  return { output, consumed: first.end, damage };
}

export const run: Utility = decompressor(
  {
    options: OPTIONS,
    kinds: ["gzip", "compress"],
    suffixes: [".gz", ".z", ".Z", "-gz", "-z", "_z", ".tgz", ".taz"],
    trailingStatus: 2,
    guess: refuseRarer,
    decodeOther: decodeZip,
  },
  withSuffix,
);
