import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { converts, edits, isOneOf, reads, removes, shell, unknown, within, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import type { Program, Programs } from "./program.js";

const PLAIN_COMPRESSOR =
  /^(?:\/[\w/]*\/)?(?:un)?(?:gzip|gunzip|pigz|[lp]?bzip2|p?xz|pixz|p?zstd|lz4|p?lzip)(?: +-[-\w=]+)*$/;

const MOST_FOLDERS = 32;

function unpacks(from: ByteString, to: ByteString = "."): Action[] {
  return from ? [{ does: "unpack", from, to }] : [];
}

/** In `tar xfC a.tar dir`, the letters that take values take the words after them in turn. */
function withDashes([first = "", ...rest]: readonly ByteString[]): ByteString[] {
  if (!/^[A-Za-z]{1,32}$/.test(first)) return [first, ...rest];
  const options = [...first].flatMap((letter) =>
    "bCfFgHIKLNTVX".includes(letter) ? [`-${letter}`, ...rest.splice(0, 1)] : `-${letter}`,
  );
  return [...options, ...rest];
}

/** The programs that tar is told to run. What they are fed is not followed. */
function commandsOfTar(line: CommandLine): Action[] {
  const commands = [
    ...line.all("use-compress-program").filter((command) => !PLAIN_COMPRESSOR.test(command)),
    ...line.all("to-command"),
    ...line.all("checkpoint-action").flatMap((action) => (/^(?:exec=|\x1a)/.test(action) ? action.slice(5) : [])),
  ];
  return commands.length > 0 ? [...commands.flatMap((command) => shell(command)), ...unknown(line)] : [];
}

function tar(line: CommandLine): Action[] | undefined {
  const file = line.get("file") ?? "-";
  // Such a name is a file on another machine.
  if (/^[\w@.-]{2,}:/.test(file) && !line.has("force-local")) return undefined;
  const entered = line.all("directory");
  if (entered.length > MOST_FOLDERS) return undefined;
  const folders = entered.map((_, index) => entered.slice(0, index + 1).reduce(within));
  if (line.has("create", "append")) {
    const sources = line.operands.map((path) => within(folders.at(-1), path));
    return [
      ...reads(line.has("files-from") ? [...sources, WILDCARD] : sources),
      ...writes([file], line.has("append") ? "edit" : undefined),
      ...(line.has("remove-files") ? removes(sources, true) : []),
    ];
  }
  if (!line.has("extract")) return line.has("list") ? reads([file]) : undefined;
  if (line.has("to-stdout")) return converts([file]);
  if (line.has("to-command")) return reads([file]);
  return [
    ...(folders.length > 0 ? folders : ["."]).flatMap((to) =>
      unpacks(file, within(to, line.get("one-top-level") || ".").replace(/\/\.$/, "")),
    ),
    ...(line.has("absolute-names") ? writes([WILDCARD]) : []),
  ];
}

/** `suffix` is what it adds to a name. `keeps` is for one that leaves its input in place unless told otherwise. */
function compressor(suffix: string, more: Program = {}, keeps = false): Program {
  const describe = (line: CommandLine): Action[] => {
    if (line.has("test")) return reads(line.operands);
    const expands = line.has("decompress") || /^(?:[lg]?b?un)/.test(line.name);
    const beside = (from: ByteString): ByteString =>
      expands ? from.replace(/\.t[gbxl]z2?$/, ".tar.x").replace(/\.\w+$/, "") : from + (line.get("suffix") ?? suffix);
    return line.inputs.flatMap((from) => {
      const printed = line.has("stdout") || /(?:cat|dec)$/.test(line.name);
      const to = printed ? "-" : (line.get("o") ?? (from === "-" ? "-" : beside(from)));
      const isKept = to === "-" || from === "-" || (keeps ? !line.has("rm") : line.has("keep"));
      return [...converts([from], to), ...(isKept ? [] : removes([from]))];
    });
  };
  return {
    options: `-c,--to-stdout,--stdout -d,--uncompress,--decompress -k,--keep -t,--test ${more.options ?? ""}`,
    harmless: `-0123456789fqv --fast --best --force --quiet --verbose ${more.harmless ?? ""}`,
    asks: "-hV",
    describe,
  };
}

function unzip(line: CommandLine): Action[] {
  const [from = ""] = line.operands;
  if (line.has("l", "t", "v", "z", "Z")) return reads([from]);
  return line.has("p", "c") ? converts([from]) : unpacks(from, line.get("d"));
}

function zip(line: CommandLine): Action[] {
  const [archive, ...sources] = line.operands;
  return [...reads(sources), ...edits(archive), ...(line.has("move") ? removes(sources, true) : [])];
}

function cpio(line: CommandLine): Action[] | undefined {
  const file = line.get("file") ?? "-";
  if (line.has("list")) return reads([file]);
  if (line.has("create")) return [...reads([WILDCARD]), ...writes([file])];
  if (line.has("pass-through")) return [...reads([WILDCARD]), ...writes([`${line.operands[0] ?? "."}/${WILDCARD}`])];
  if (!line.has("extract")) return undefined;
  return line.has("to-stdout") ? converts([file]) : unpacks(file, line.get("directory"));
}

function ar(line: CommandLine): Action[] {
  const [archive = "", ...members] = line.operands;
  if (line.has("x")) return unpacks(archive, line.get("output"));
  if (line.has("p")) return converts([archive]);
  return line.has("t") ? reads([archive]) : [...reads(members), ...edits(archive)];
}

function sevenZip(line: CommandLine): Action[] | undefined {
  const [verb, from = ""] = line.operands;
  if (isOneOf(verb, "l t")) return reads([from]);
  if (!isOneOf(verb, "x e")) return undefined;
  return unpacks(from, line.get("o") ?? (line.name === "unrar" ? line.operands[2] : undefined));
}

export const ARCHIVERS: Programs = {
  "tar gtar gnutar bsdtar": {
    options: `-c,--create -r,-u,--update,--append -x,--get,--extract -t,-d,--diff,--compare,--list -f,--file=
      -C,--directory= -O,--to-stdout -P,--absolute-names -I,--use-compress-program= --to-command= --force-local
      --checkpoint-action= --remove-files --one-top-level=?`,
    harmless: `-aBhijJklmopsSUvzZ -bH= --gzip --gunzip --ungzip --bzip2 --xz --lzma --lzip --lzop --zstd --compress
      --uncompress --auto-compress --verbose --touch --keep-old-files --keep-newer-files --skip-old-files --overwrite
      --overwrite-dir --no-overwrite-dir --keep-directory-symlink --unlink-first --ignore-zeros --dereference --sparse
      --preserve-permissions --same-permissions --no-same-permissions --same-owner --no-same-owner --numeric-owner
      --xattrs --no-xattrs --acls --no-acls --selinux --no-selinux --wildcards --no-wildcards --anchored --no-anchored
      --no-recursion --null --exclude-vcs --ignore-failed-read --one-file-system --delay-directory-restore --posix
      --read-full-records --checkpoint=? --totals=? --warning= --strip-components= --exclude= --owner= --group=
      --mode= --mtime= --sort= --format= --transform= --xform= --blocking-factor= --record-size= --xattrs-include=`,
    reads: "-T,--files-from= -X,--exclude-from=",
    writes: "--index-file= -g,--listed-incremental=",
    runs: "-F,--info-script,--new-volume-script=",
    unknown: "--rsh-command= --rmt-command=",
    abbreviates: true,
    respell: withDashes,
    besides: commandsOfTar,
    describe: tar,
  },
  "gzip gunzip zcat gzcat pigz unpigz": compressor(".gz", {
    options: "-S,--suffix= -l,--list,--test",
    harmless: "-n -p= --no-name --rsyncable",
  }),
  "compress uncompress": compressor(".Z", { harmless: "-b=" }),
  "bzip2 bunzip2 bzcat lbzip2 lbunzip2 lbzcat pbzip2": compressor(".bz2", { harmless: "-sz --small --compress" }),
  "xz unxz xzcat xzdec lzma unlzma lzcat lzmadec": compressor(".xz", {
    options: "-S,--suffix= -l,--list,--test",
    harmless: "-eQz -CFMT= --compress --extreme --single-stream --check= --format= --memlimit= --threads=",
  }),
  "lzip lunzip plzip": compressor(".lz"),
  lzop: compressor(".lzo", { options: "-o= -U,--delete,--rm" }, true),
  "zstd unzstd zstdcat zstdmt pzstd": compressor(
    ".zst",
    { options: "-o= --rm -l,--list,--test", harmless: "-z -T=? --ultra --no-progress --long=? --threads=" },
    true,
  ),
  "lz4 unlz4 lz4cat": {
    options: "-c,--stdout -t,--test",
    harmless: "-0123456789dfklqvz --decompress --force --keep --quiet",
    // Its second operand is the output.
    describe: (line) => {
      const [from = "-", to = from === "-" ? "-" : `${from.replace(/\.lz4$/, "")}${WILDCARD}`] = line.operands;
      if (line.has("test")) return reads([from]);
      return line.has("stdout") || line.name === "lz4cat" ? converts(line.inputs) : converts([from], to);
    },
  },
  unzip: { options: "-d= -clptvzZ", harmless: "-1abCDfjKLnoquUVX -P= -x", describe: unzip },
  "zipinfo funzip rpm2cpio": { harmless: "-1hlmst", describe: (line) => converts(line.inputs.slice(0, 1)) },
  zip: { options: "-m,--move", harmless: "-0123456789DjqruvXy -x= --quiet --recurse-paths", describe: zip },
  "7z 7za 7zr 7zz unrar": { options: "-o=?", harmless: "-y -abpt=?", describe: sevenZip },
  cpio: {
    options: "-i,--extract -o,--create -p,--pass-through -t,--list -F,-I,-O,--file= -D,--directory= --to-stdout",
    harmless: `-0aBcdmuvV -HR= --make-directories --preserve-modification-time --unconditional --verbose --quiet --null
      --no-absolute-filenames --no-preserve-owner --format= --owner=`,
    describe: cpio,
  },
  pax: {
    options: "-r -f=",
    harmless: "-vz -px=",
    unknown: "-w -s=",
    describe: (line) => (line.has("r") ? unpacks(line.get("f") ?? "-") : reads([line.get("f")])),
  },
  ar: {
    options: "-ptx --output=",
    harmless: "-cdDoqrsuv",
    respell: ([first = "", ...rest]) => [first[0] === "-" ? first : `-${first}`, ...rest],
    describe: ar,
  },
};
