import type { Origin } from "../../core/archive.js";
import type { ByteString } from "../../core/bytes.js";
import { type FileName, isScratch } from "../names.js";
import type { RecordFormat } from "../record-format.js";
import type { Records } from "../records.js";
import type { VmsFile } from "../volume.js";
import type { Dialect } from "./dialect.js";

/** The lines of a member that the script could not unpack, because a part of it is lost. */
export interface Fragment {
  readonly lines: Records;
  readonly origin: Origin;
  readonly format?: RecordFormat | undefined;
}

/** A member as the archive presents it. One with neither a name nor a fragment stands for lost text. */
export interface Entry {
  readonly name?: ByteString | undefined;
  readonly fragment?: Fragment | undefined;
}

/** What is known of a share archive as a whole, which is what makes up for its missing parts. */
export class Ledger {
  readonly entries: Entry[] = [];
  /** Whether the script has an unpacker, calls one or holds part markers, as plain DCL does not. */
  isShare = false;
  /** The work file whose lines wait for the unpacker. */
  staged: VmsFile | undefined;
  /** The dialect that a checksum has shown, where the unpacker is lost. */
  dialect: Dialect | undefined;
  /** The meaning of V, as far as the name of the lost unpack routine shows it. */
  joins: Dialect["joins"] | undefined;
  /** The parts that a jump or a call needed and did not find. */
  readonly gaps: { readonly origin: Origin; readonly number: number }[] = [];
  private standIns = 0;

  /** A name for a member whose own is lost. */
  standIn(): ByteString {
    return `UNNAMED_${++this.standIns}.TXT`;
  }
}

/** Every generator copies a member's lines to a work file, in the scratch folder or with DUMMY as its type. */
export function isWorkFile(name: FileName): boolean {
  return isScratch(name) || /^VMS_SHARE?_DUMMY\.DUMMY$/i.test(name.file);
}
