import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { isNamed, makesFolders, matchesOf, prints, removes, setsMode, within, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import type { Program, Programs } from "./program.js";

// Most of these are also simulated. The table speaks for them where their files or their data are not known.

const TARGET = "-t,--target-directory=";
const PLACING = "-bfinTvZ -S= --backup=? --suffix= --force --verbose --no-target-directory";
const THROUGHOUT = "-R,--recursive";
const CHANGING = `-cfhvHLP --changes --silent --quiet --verbose --dereference --no-dereference --preserve-root
  --no-preserve-root`;

function places(does: "copy" | "move" | "link", line: CommandLine, mode?: ByteString): Action[] {
  const folder = line.get("target-directory") ?? (does === "link" && line.operands.length === 1 ? "." : undefined);
  const sources = (folder === undefined ? line.operands.slice(0, -1) : line.operands).filter(Boolean);
  const to = folder ?? line.operands.at(-1) ?? "";
  const into = folder !== undefined || sources.filter(isNamed).length > 1 || to.endsWith("/");
  return to ? sources.map((from) => ({ does, from, to, into, ...(mode && { mode }) })) : [];
}

function makesFoldersWithMode(line: CommandLine): Action[] {
  return [...makesFolders(line.operands), ...(line.has("mode") ? setsMode(line.operands, line.get("mode")) : [])];
}

/** In `chmod -x`, the `-x` is a mode and not an option. */
function withModesAsOperands(args: readonly ByteString[]): ByteString[] {
  return args.map((word) => (/^-[rwxXst]+(?:,|$)/.test(word) ? `a${word}` : word));
}

/** The files of a command whose first operand says what they become, unless another file is the model. */
function changed(line: CommandLine): ByteString[] {
  return line.operands.slice(line.has("reference") ? 0 : 1).filter(Boolean);
}

function chmod(line: CommandLine): Action[] {
  return setsMode(changed(line), line.has("reference") ? WILDCARD : line.operands[0], line.has("recursive"));
}

function chown(line: CommandLine): Action[] {
  const owner = line.has("reference") ? WILDCARD : (line.operands[0] ?? "");
  return changed(line).map((path) => ({
    does: "set-owner",
    path,
    owner,
    ...(line.has("recursive") && { recursive: true }),
  }));
}

/** A program that changes other attributes than the mode, of its operands after the first `skipped`. */
function attributes(harmless: string, skipped = 0, options = THROUGHOUT): Program {
  const describe = (line: CommandLine) => setsMode(line.operands.slice(skipped), undefined, line.has("recursive"));
  return { options, harmless, describe };
}

function mktemp(line: CommandLine): Action[] {
  const [template = "tmp.XXX"] = line.operands;
  const isInTemporary = line.operands.length === 0 || line.has("t", "tmpdir");
  const folder = line.get("p", "tmpdir") || (isInTemporary ? "/tmp" : ".");
  const path = within(folder, template.replace(/XXX+/, WILDCARD)) + (line.get("suffix") ?? "");
  const made = line.has("dry-run") ? [] : line.has("directory") ? makesFolders([path]) : writes([path]);
  return [...made, ...prints(path)];
}

function xattr(line: CommandLine): Action[] {
  if (!line.has("c", "d", "w")) return [];
  return setsMode(line.operands.slice(line.has("w") ? 2 : line.has("d") ? 1 : 0), undefined, line.has("r"));
}

export const FILES: Programs = {
  // The names that a pattern matches are known as far as the pattern is.
  ls: {
    options: "-l,-n,-o,-g,--numeric-uid-gid,--long -d,--directory",
    harmless: `-1aAbBcCfFGhHikLmNpqQrRsStuUvxXZ -Iw= --all --almost-all --human-readable --reverse --recursive
      --dereference --full-time --classify=? --color=? --sort= --time= --time-style= --ignore=`,
    describe: (line) =>
      line.has("long")
        ? []
        : line.operands.flatMap((word) =>
            prints(/[*?]/.test(word) || line.has("directory") ? matchesOf(word) : WILDCARD),
          ),
  },
  "cp gcp": {
    options: `${TARGET} -l,-s,--symbolic-link,--link`,
    harmless: `${PLACING} -acdHLpPrRuxX --archive --recursive --dereference --no-dereference --no-clobber --update=?
      --interactive --remove-destination --one-file-system --preserve=? --no-preserve= --reflink=? --sparse=`,
    abbreviates: true,
    describe: (line) => places(line.has("link") ? "link" : "copy", line),
  },
  "mv gmv": {
    options: TARGET,
    harmless: `${PLACING} -u --interactive --no-clobber --update=? --strip-trailing-slashes`,
    abbreviates: true,
    describe: (line) => places("move", line),
  },
  "ln gln link": {
    options: TARGET,
    harmless: `${PLACING} -FhLPrs --symbolic --relative --no-dereference --interactive --logical --physical`,
    abbreviates: true,
    describe: (line) => places("link", line),
  },
  "install ginstall": {
    options: `${TARGET} -d,--directory -m,--mode=`,
    harmless: `-bcCDpsTvZ -goS= --backup=? --compare --preserve-timestamps --strip --verbose --no-target-directory
      --group= --owner= --suffix=`,
    abbreviates: true,
    describe: (line) =>
      line.has("directory") ? makesFoldersWithMode(line) : places("copy", line, line.get("mode") ?? "755"),
  },
  ditto: {
    options: "-x",
    harmless: "-kvV --rsrc --norsrc --noqtn --sequesterRsrc",
    describe: (line) => {
      const [from = "-", to = "."] = line.operands;
      return line.has("x") ? [{ does: "unpack", from, to }] : places("copy", line);
    },
  },
  rm: {
    options: "-r,-R,--recursive",
    harmless: "-dfiIv --dir --force --verbose --interactive=? --one-file-system --preserve-root=? --no-preserve-root",
    abbreviates: true,
    describe: (line) => removes(line.operands, line.has("recursive")),
  },
  // The folders above go only if that leaves them empty, so they are not listed.
  rmdir: {
    harmless: "-pv --parents --verbose --ignore-fail-on-non-empty",
    abbreviates: true,
    describe: ({ operands }) => removes(operands),
  },
  unlink: ({ operands }) => removes(operands),
  shred: {
    options: "-u --remove=?",
    harmless: "-fvxz -ns= --force --verbose --exact --zero --iterations= --size=",
    describe: (line) => [...writes(line.operands), ...(line.has("u", "remove") ? removes(line.operands) : [])],
  },
  mkdir: {
    options: "-m,--mode=",
    harmless: "-pvZ --parents --verbose",
    abbreviates: true,
    describe: makesFoldersWithMode,
  },
  mktemp: {
    options: "-d,--directory -u,--dry-run -p= --tmpdir=? -t --suffix=",
    harmless: "-q --quiet",
    describe: mktemp,
  },
  "mknod mkfifo": {
    options: "-m,--mode=",
    describe: (line) => {
      const paths = line.name === "mknod" ? line.operands.slice(0, 1) : line.operands;
      return [...writes(paths), ...(line.has("mode") ? setsMode(paths, line.get("mode")) : [])];
    },
  },
  touch: {
    harmless: "-acfhm -drt= --no-create --no-dereference --date= --reference= --time=",
    describe: ({ operands }) => writes(operands, "edit"),
  },
  truncate: {
    options: "-s,--size=",
    harmless: "-co --no-create -r,--reference=",
    describe: (line) => writes(line.operands, line.get("size") === "0" ? undefined : "edit"),
  },
  fallocate: { harmless: "-nvx -lo= --length= --offset=", describe: ({ operands }) => writes(operands, "edit") },
  chmod: {
    options: `${THROUGHOUT} --reference=`,
    harmless: CHANGING,
    abbreviates: true,
    respell: withModesAsOperands,
    describe: chmod,
  },
  "chown chgrp": {
    options: `${THROUGHOUT} --reference=`,
    harmless: `${CHANGING} --from=`,
    abbreviates: true,
    describe: chown,
  },
  chattr: { ...attributes("-fVaAcCdDeijsStTu"), respell: (args) => args.filter((word) => !/^[+=]\w+$/.test(word)) },
  chflags: attributes("-fhvHLP", 1),
  chcon: {
    options: `${THROUGHOUT} -u,-r,-t,-l,--user,--role,--range,--reference,--type=`,
    harmless: "-hvHLP --verbose --no-dereference",
    describe: (line) => setsMode(line.operands.slice(line.has("type") ? 0 : 1), undefined, line.has("recursive")),
  },
  restorecon: attributes("-Fiv", 0, "-r,-R,--recursive"),
  setfacl: attributes("-bdkLnP -mx= --remove-all --default --modify= --remove= --set="),
  xattr: { options: "-cdrw", harmless: "-lpsvx", describe: xattr },
  "lsattr getfacl getcap": { harmless: "-adpRrv", describe: () => [] },
  sponge: { options: "-a", describe: (line) => writes(line.inputs, line.has("a") ? "append" : undefined) },
  tree: { harmless: "-adfC -ILP=", writes: "-o=", describe: () => [] },
  ranlib: ({ operands }) => writes(operands, "edit"),
  strip: {
    options: "-o=",
    harmless: "-gsSx --strip-all --strip-debug --strip-unneeded",
    describe: (line) => (line.has("o") ? writes([line.get("o")]) : writes(line.operands, "edit")),
  },
};
