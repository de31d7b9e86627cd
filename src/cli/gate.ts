import { SafesharError } from "../core/errors.js";
import type { FailOn } from "../core/outcomes.js";
import { headingName, replaceAllowFile } from "../disk/allow-file.js";
import { peek } from "../disk/file.js";
import { readList } from "../disk/inputs.js";
import { type Audit, uncoveredIn } from "../library/audit.js";
import { checkAllowed, compareAudits, parseAllowFile, writeAllowFile } from "../library/gate.js";
import type { Gate, Report } from "../report/report.js";
import { print } from "./output.js";

export interface AuditGateFlags {
  readonly allow?: string;
  readonly writeAllow?: string;
  readonly against?: string;
}

interface Flags extends AuditGateFlags {
  readonly failOn: FailOn;
  readonly format: string;
  readonly ignore?: readonly string[] | undefined;
  readonly trace?: boolean | undefined;
}

/** How our own reports and allow files begin. They quote enough commands to be taken for scripts. */
const SAVED =
  /^\s*\{\s*"[\w$]+"\s*:|^(?:#+ |\*\*)?(?:Clean|Doubtful|Dangerous|No effects|Contained|User-level|System-wide|Harmful)[\w ]*:|^(?:#.*\s+)*safeshar-allow /;

type Audited = Report & { readonly audit: Audit };

/** Checks the flags and reads the rules, before any work is done. Gives the function that judges the whole report. */
export function openGate(
  files: readonly string[],
  flags: Flags,
  reportOn: (old: string) => Promise<Audited>,
): (whole: Audited) => Promise<Report> {
  const { allow, writeAllow, against, failOn } = flags;
  checkFlags(flags);
  const rules = allow === undefined ? undefined : parseAllowFile(readList(allow), allow);
  return async (whole) => {
    if (against !== undefined) {
      const old = await earlier(against, reportOn);
      return gated(whole, { ...compareAudits(whole.audit, old, { failOn }), by: "against", file: against });
    }
    const text = writeAllow === undefined ? "" : writeAllowFile(whole.audit);
    if (writeAllow === "-") print(text);
    else if (writeAllow !== undefined) await replaceAllowFile(writeAllow, text, parseAllowFile);
    const file = allow ?? writeAllow ?? "";
    // The rules of one named script must not pass for a second that is given with it.
    const script = files.length === 1 ? headingName(file, files[0] as string) : undefined;
    const result = checkAllowed(whole.audit, rules ?? parseAllowFile(text), { failOn, script });
    return gated(whole, { ...result, by: "allow", file, written: writeAllow });
  };
}

function checkFlags({ against, writeAllow, trace, ignore = [], format }: Flags): void {
  if (against !== undefined && (trace || ignore.length > 0))
    throw new SafesharError("usage", "--against gives all that is new, so it takes neither --trace nor --ignore");
  if (trace) throw new SafesharError("usage", "an allow file's report has no trace; use --trace by itself");
  if (writeAllow === "-" && format !== "text")
    throw new SafesharError(
      "usage",
      `--write-allow - takes standard output, so there is no room for --format ${format}`,
    );
}

async function earlier(file: string, reportOn: (old: string) => Promise<Audited>): Promise<Audit> {
  const refusal = new SafesharError(
    "no-archive",
    `'${file}' is no script; --against takes the earlier script itself, not a report of it`,
  );
  if (SAVED.test(peek(file, 1024)?.toString() ?? "")) throw refusal;
  try {
    return (await reportOn(file)).audit;
  } catch (error) {
    throw error instanceof SafesharError && error.code === "no-archive" ? refusal : error;
  }
}

function gated(whole: Report, gate: Gate): Report {
  return { ...whole, ...uncoveredIn(gate), ok: gate.ok, gate, entries: [] };
}
