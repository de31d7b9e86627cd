import type { ByteString } from "../../core/bytes.js";
import { upperCase } from "./line.js";

/** The verbs of DCL. Where an abbreviation fits several, the first is meant. */
const VERBS = `CONTINUE RUN EXIT ENDIF ENDSUBROUTINE ALLOCATE ANALYZE APPEND ASSIGN ATTACH BACKUP CALL CANCEL CHECKSUM
  CLOSE CONNECT CONVERT COPY CREATE DEASSIGN DEBUG DECK DEFINE DELETE DIFFERENCES DIRECTORY DISMOUNT DUMP EDIT ELSE EOD
  EXCHANGE FTP GOSUB GOTO HELP IF INITIALIZE INQUIRE INSTALL LIBRARY LINK LOGOUT MACRO MAIL MCR MERGE MONITOR MOUNT ON
  OPEN PATCH PHONE PIPE PRINT PURGE READ RENAME REPLY REQUEST RETURN RLOGIN RSH SEARCH SET SHOW SORT SPAWN START STOP
  SUBMIT SUBROUTINE SYNCHRONIZE TELNET THEN TYPE WAIT WRITE`;

let byAbbreviation: Map<ByteString, string> | undefined;

/** The full verb that a word stands for. DCL looks at four letters at most, so `DELEX` deletes. */
export function verbOf(word: ByteString): string | undefined {
  byAbbreviation ??= abbreviations();
  const upper = upperCase(word);
  return byAbbreviation.get(upper) ?? (/^\w+$/.test(upper) ? byAbbreviation.get(upper.slice(0, 4)) : undefined);
}

export function firstWord(command: ByteString): ByteString {
  return /^[^\s/"(]*/.exec(command)?.[0] ?? "";
}

function abbreviations(): Map<ByteString, string> {
  const table = new Map<ByteString, string>();
  for (const verb of VERBS.split(/\s+/).reverse()) {
    for (let length = 1; length <= verb.length; length++) table.set(verb.slice(0, length), verb);
  }
  return table;
}
