import type { ByteString } from "../core/bytes.js";
import type { Layout } from "./records.js";

export interface RecordFormat {
  readonly layout: Layout;
  /** Completes a sentence that begins with the member's name. Ordinary text needs none. */
  readonly remark?: string;
}

export const TEXT: RecordFormat = { layout: "text" };

const UNCONFIRMED = "a rule taken from the manuals, which a checksum cannot confirm";

/** Reads the RECORD clauses of a description in FDL, the File Definition Language. */
export function recordFormat(fdl: ByteString): RecordFormat {
  const format = /\bFORMAT\s+(\w+)/i.exec(fdl)?.[1]?.toUpperCase() ?? "VARIABLE";
  const control = /\bCARRIAGE_CONTROL\s+(\w+)/i.exec(fdl)?.[1]?.toUpperCase();
  if (/^(FIX|UND)/.test(format) && (control ?? "NONE") === "NONE") {
    return { layout: "fixed", remark: `has fixed binary records, written back to back by ${UNCONFIRMED}` };
  }
  if (/^(VAR|VFC)/.test(format) && control === "NONE") {
    const form = "two bytes, little-endian, with the record padded to an even size";
    return { layout: "variable", remark: `has variable binary records, each written after its length (${form})` };
  }
  if (/^(VAR|STREAM_LF)/.test(format) && (control ?? "CARRIAGE_RETURN") === "CARRIAGE_RETURN") return TEXT;
  const kind = `${format.slice(0, 20)} records${control ? ` with carriage control ${control.slice(0, 20)}` : ""}`;
  return { layout: "text", remark: `has ${kind}, written as lines of text by ${UNCONFIRMED}` };
}
