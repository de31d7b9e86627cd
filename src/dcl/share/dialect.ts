import type { ByteString } from "../../core/bytes.js";

/** How one family of VMS_SHAR or VMS_SHARE writes records as lines that begin with X or V. */
export interface Dialect {
  /** Which neighbour a V line joins. The meaning flipped at version 7. */
  readonly joins: "next" | "previous";
  readonly escapes: "none" | "decimal" | "hex";
  /** `kept`: all raw blanks are data. `trimmed`: except at the end of a line. `escaped`: none may occur. */
  readonly blanks: "kept" | "trimmed" | "escaped";
  readonly doubledBacktick?: boolean;
  readonly runs?: boolean;
  /** How far back a reference may reach. */
  readonly references?: "record" | "file" | undefined;
}

const SHAR_4: Dialect = { joins: "next", escapes: "none", blanks: "kept" };
const SHAR_5: Dialect = { joins: "next", escapes: "decimal", blanks: "kept", doubledBacktick: true };
const SHARE_6: Dialect = { joins: "next", escapes: "decimal", blanks: "trimmed" };
const SHARE_7_1: Dialect = { joins: "previous", escapes: "decimal", blanks: "trimmed" };
const SHARE_7_2: Dialect = { joins: "previous", escapes: "hex", blanks: "trimmed" };
const SHARE_8_RUNS: Dialect = { ...SHARE_7_2, runs: true };
const SHARE_8_REFERENCES: Dialect = { ...SHARE_8_RUNS, references: "file" };

/** What to try when the unpacker is lost. The strictest come first, since a lax one reads anything without a fault. */
export const CANDIDATES: Readonly<Record<Dialect["joins"], readonly Dialect[]>> = {
  next: [SHARE_6, SHAR_5, SHAR_4],
  previous: [SHARE_7_1, SHARE_8_REFERENCES, SHARE_8_RUNS, SHARE_7_2],
};

/** Reads the dialect from the TPU program, whose text varies between releases and is wrapped at any token. */
export function dialectOf(program: ByteString): Dialect | undefined {
  const text = program.replace(/\s+/g, "").toUpperCase();
  if (text.includes("GETHEX")) {
    const reach = text.includes("SUBSTR(CURRENT_LINE,CURRENT_OFFSET") ? "record" : "file";
    return {
      ...SHARE_7_2,
      blanks: text.includes("['']:") ? "escaped" : "trimmed",
      runs: text.includes("['&']"),
      references: text.includes("['\\']") ? reach : undefined,
    };
  }
  if (text.includes("PROCEDUREUNPACKER")) return text.includes("0123456789ABCDEF") ? SHARE_7_2 : SHARE_7_1;
  if (text.includes("I_APPEND_LINE")) return SHARE_6;
  if (text.includes('X<>"V"')) return /SEARCH\(["']`/.test(text) ? SHAR_5 : SHAR_4;
  return undefined;
}
