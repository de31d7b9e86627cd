import { toByteString } from "../core/bytes.js";
import type { Content } from "../core/content.js";
import type { Budget } from "../core/limits.js";
import { decompress, detectCompression } from "./compression.js";
import { readCpio } from "./cpio/read.js";
import type { Entry, Listing } from "./entries.js";
import { CORRUPT, Fault } from "./fault.js";
import { Input } from "./input.js";

const LEAD = 96;
const HEADER_MAGIC = 0x8eade801;
/** rpm's own variant of cpio, whose names and sizes are only in the package's header. */
const STRIPPED = "07070X";

/** Where the payload starts, after the lead, the signature and the header. */
export function findPayload(content: Content): number | Fault {
  const input = new Input(content);
  const skipHeader = (): void => {
    const intro = input.take(16);
    if (intro.readUInt32BE(0) !== HEADER_MAGIC) throw CORRUPT;
    input.skip(16 * intro.readUInt32BE(8) + intro.readUInt32BE(12));
  };
  try {
    input.skip(LEAD);
    skipHeader();
    input.skip(-input.position & 7);
    skipHeader();
    return input.position;
  } catch (error) {
    if (error instanceof Fault) return error;
    throw error;
  }
}

/** Lists the files of a package's payload, which is a cpio archive and mostly compressed. */
export async function readRpm(content: Content, budget: Budget): Promise<Listing> {
  const nothing = { format: "rpm", entries: [], start: 0, end: content.length } as const;
  const start = findPayload(content);
  if (start instanceof Fault) return { ...nothing, fault: start };
  const stored = content.slice(start);
  const kind = detectCompression(stored);
  const decoded = kind && (await decompress(kind, stored, budget));
  const { output = stored, damage, problem = "", unreadable } = decoded ?? {};
  if (unreadable) return { ...nothing, unreadable };
  if (toByteString(output.read(0, 6)) === STRIPPED) return { ...nothing, unreadable: "an rpm with 64-bit file sizes" };
  const { entries, fault, end, ambiguity } = readCpio(output, budget);
  return {
    ...nothing,
    entries: damage === "failed" ? entries.map((entry): Entry => ({ ...entry, damage })) : entries,
    ambiguity,
    end: start + (decoded?.consumed ?? end),
    fault: damage ? new Fault(damage, problem) : fault,
  };
}
