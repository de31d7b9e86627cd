import type { Action } from "../../sandbox/actions.js";
import { EVERY_NAME, WILDCARD } from "../../sandbox/wildcard.js";
import { changesSystem, effects, fillsFolder, isNamed, named, reads, removes, setsMode, unknown } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import type { Program, Programs } from "./program.js";
import { transfer } from "./transfers.js";

const REMOTE_PATH = /^(?:[^/:]+:|rsync:\/\/)/;

/** Settings of ssh that start no program and write no file. */
const PLAIN_SETTING =
  /^(?:BatchMode|Compression|Connect\w+|Identit\w+|LogLevel|\w+Authentications?|Port|ServerAlive\w+|StrictHostKeyChecking|User)[ =]|^UserKnownHostsFile[ =]\/dev\/null$/i;

const SSH_SETTINGS: Program = {
  besides: (line) => (line.all("o").every((setting) => PLAIN_SETTING.test(setting)) ? [] : undefined),
  isInsecure: (line) => line.all("o").some((setting) => /^StrictHostKeyChecking[ =]+(?:no|off)/i.test(setting)),
};

function remoteCopy({ name, operands }: CommandLine): Action[] {
  const to = operands.at(-1) ?? "";
  const sources = operands.slice(0, -1).filter(Boolean);
  if (to === "") return [];
  if (sources.length === 0) return REMOTE_PATH.test(to) ? effects("download", [to]) : [];
  if (REMOTE_PATH.test(to))
    return [...reads(sources.filter((from) => !REMOTE_PATH.test(from))), ...effects("upload", [to])];
  const into = to.endsWith("/") || sources.filter(isNamed).length > 1;
  return sources.flatMap((from): Action[] => {
    if (REMOTE_PATH.test(from)) return fillsFolder(from, to);
    // With a slash at its end, rsync copies what is in the folder, as `cp -r folder/.` does.
    return name === "rsync" && from.endsWith("/")
      ? [{ does: "copy", from: `${from}.`, to, into: false }]
      : [{ does: "copy", from, to, into }];
  });
}

function rsync(line: CommandLine): Action[] {
  const isPlain = line.all("rsh").every((command) => /^ssh(?: +(?:-[pil] *\S+|-[46Cq]))*$/.test(command));
  if (line.has("dry-run")) return isPlain ? [] : unknown(line);
  const to = line.operands.at(-1) ?? "";
  const sources = line.operands.slice(0, -1).filter((from) => !REMOTE_PATH.test(from));
  const isLocal = !REMOTE_PATH.test(to) && line.operands.length > 1;
  // Only where a folder's content is copied does the destination itself lose files.
  const pruned = line.operands.slice(0, -1).map((from) => `${to.replace(/\/$/, "")}/${from.replace(/^.*[/:]/s, "")}`);
  return [
    ...remoteCopy(line),
    ...(isLocal && line.has("delete")
      ? removes(
          pruned.map((path) => `${path.replace(/\/\.?$/, "")}/${EVERY_NAME}`),
          true,
        )
      : []),
    ...(isLocal && line.has("chmod") ? setsMode([`${to}/${WILDCARD}`], line.get("chmod")?.replace(/\b[DF]/g, "")) : []),
    ...(line.has("remove-source-files") ? removes(sources, true) : []),
    ...(isPlain ? [] : unknown(line)),
  ];
}

/** A raw connection carries data whichever way the script lets it. */
function connection(line: CommandLine): Action[] {
  const address = line.operands.join(":") || WILDCARD;
  const runs = line.has("exec");
  return [
    ...transfer(address, runs || (line.input !== undefined && !line.has("z")), "-"),
    ...effects("run-download", [runs ? address : ""]),
    ...(line.has("listen") ? changesSystem(line) : []),
  ];
}

/** Each of socat's two addresses may be a file, a program or a socket. */
function socat(line: CommandLine): Action[] {
  const addresses = line.operands.join(" ") || WILDCARD;
  const runs = /\b(?:exec|system|shell):/i.test(addresses);
  const isPlain = line.operands.every((address) => /^(?:-$|stdio$|(?:tcp|udp|openssl|ssl)[46]?:)/i.test(address));
  return [
    ...transfer(addresses, !isPlain || line.input !== undefined, "-"),
    ...effects("run-download", [runs ? addresses : ""]),
    ...(isPlain || runs ? [] : unknown(line)),
  ];
}

export const REMOTE: Programs = {
  "ssh rsh": {
    ...SSH_SETTINGS,
    options: "-o=",
    harmless: "-46aCfknNqtTvx -bcilmp=",
    asks: "-V -Q=",
    writes: "-E=",
    unknown: "-DFJLRSwW=",
    stopAtOperand: true,
    describe: ({ operands: [host] }) => (host === undefined ? [] : transfer(host, true, "-")),
  },
  "scp rcp": {
    ...SSH_SETTINGS,
    options: "-o=",
    harmless: "-346BCOpqrTv -cilP=",
    unknown: "-DFJS=",
    describe: remoteCopy,
  },
  "ssh-keyscan": {
    harmless: "-46Hv -ptT=",
    describe: ({ operands }) => named(operands).flatMap((host) => transfer(host, false, "-")),
  },
  rsync: {
    options: `-n,--dry-run --del,--delete-before,--delete-during,--delete-delay,--delete-after,--delete-excluded,--delete --chmod=
      --remove-source-files -e,--rsh=`,
    harmless: `-046aAbcCdDEFghHiIkKlLmoOpPqrRStuvWxXz --archive --recursive --verbose --quiet --compress --checksum
      --update --links --copy-links --hard-links --perms --times --owner --group --acls --xattrs --sparse --relative
      --progress --partial --stats --human-readable --itemize-changes --inplace --force --mkpath --numeric-ids
      --ignore-existing --ignore-times --size-only --no-perms --no-owner --no-group --omit-dir-times --one-file-system
      --exclude= --include= --chown= --info= --timeout= --bwlimit= --port=`,
    asks: "-V",
    reads: "--exclude-from= --include-from= --files-from= --password-file=",
    writes: "--log-file=",
    unknown: "-f,--filter= --rsync-path= --backup-dir= --link-dest=",
    describe: rsync,
  },
  "nc ncat netcat telnet": {
    options: "-e,-c,--sh-exec,--exec= -l,--listen -z",
    harmless: "-46dknNuv -Gipqsw= --ssl --send-only --recv-only",
    describe: connection,
  },
  socat: { harmless: "-duUv -tT=", describe: socat },
  "mail Mail mailx sendmail rmail mutt": {
    options: "-b,-c=",
    harmless: "-itv -fFors=",
    reads: "-aA=",
    describe: (line) => effects("upload", named([...line.operands, ...line.all("c")])),
  },
};
