import { Content, type Spill } from "../core/content.js";
import { Budget, type Limits } from "../core/limits.js";
import type { ArchiveRecord } from "./types.js";

/** The share of the memory allowance that lists of members may take. */
const SHARE = 1 / 32;

/** Members and postings are the bulk of a report. Beyond their allowance, they wait in a temporary file until they are read. */
export function shelver(spill: Spill, limits: Limits | undefined): (record: ArchiveRecord) => ArchiveRecord {
  let room = new Budget(0, limits).max.memoryBytes * SHARE;
  const shelve = (list: readonly object[]): Content => {
    const bytes = Buffer.from(JSON.stringify(list));
    room -= bytes.length;
    return room < 0 ? spill.keep(bytes) : Content.of(bytes);
  };
  return ({ members, postings, ...rest }) =>
    members.length === 0 ? { ...rest, members, postings } : shelved(rest, shelve(members), shelve(postings ?? []));
}

/** A separate function, so that the record's closures do not keep the members in memory. */
function shelved(rest: Omit<ArchiveRecord, "members">, members: Content, postings: Content): ArchiveRecord {
  return {
    ...rest,
    get members() {
      return JSON.parse(members.bytes().toString());
    },
    get postings() {
      return JSON.parse(postings.bytes().toString());
    },
  };
}
