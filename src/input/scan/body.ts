import type { ByteString } from "../../core/bytes.js";
import type { HereDocument } from "../../core/here-document.js";

/** What reading a script to its end shows. */
export interface Body {
  /** Where the script ends and its signature begins. */
  readonly end: number;
  /** Where its last here-document or long string ends, unless it reads itself. Only commands and prose come after. */
  readonly afterMembers?: number | undefined;
  /** The lines, outside any member, in which the script may speak of its parts. */
  readonly remarks: readonly ByteString[];
  /** The commands that write the members. */
  readonly outline: readonly ByteString[];
  /** A here-document that the text ends in. */
  readonly unclosed?: HereDocument;
}
