import { quote } from "../core/bytes.js";
import type { FindingCode } from "../core/findings.js";
import { baseName } from "../core/names.js";
import type { Assignment, ProgramRun } from "../sandbox/facts.js";
import { isSystemPath } from "../sandbox/host.js";
import { isBlank } from "../sandbox/wildcard.js";
import { asTarget } from "./paths.js";

export type Danger = readonly [code: FindingCode, message: string];

const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));

const NETWORK = words("curl wget fetch ftp tftp sftp scp ssh rsh rcp rlogin rsync telnet nc ncat netcat socat lynx");
const MAIL = words("mail Mail mailx sendmail rmail mutt uux uucp inews");
const SCHEDULERS = words("at batch crontab nohup setsid systemd-run launchctl");
const REDEFINERS = words("alias enable shopt");

export function judgeAssignment({ name, text }: Assignment): Danger[] {
  if (name !== "PATH") {
    return [["changes-commands", `It sets ${name}, which changes what later commands do.`]];
  }
  // An empty entry was the default of early systems. It is a danger only once a member is found through it.
  const other = text
    .split(":")
    .find((folder) => folder !== "" && !isSystemPath(folder) && !isBlank(folder.replace("/", "")));
  if (other === undefined) return [];
  return [["changes-commands", `It puts ${quote(asTarget(other))} on the search path for programs.`]];
}

export function judgeProgram({ words: [path = ""] }: ProgramRun): Danger {
  const name = baseName(path);
  const shown = quote(asTarget(path));
  if (NETWORK.has(name)) return ["network", `It runs ${shown}, which uses the network.`];
  if (MAIL.has(name)) return ["network", `It runs ${shown}, which sends mail.`];
  if (SCHEDULERS.has(name)) return ["background-job", `It runs ${shown}, which leaves a job behind.`];
  if (REDEFINERS.has(name)) return ["changes-commands", `It runs ${shown}, which changes what commands mean.`];
  return ["not-simulated", `It runs ${shown}, which is not simulated.`];
}
