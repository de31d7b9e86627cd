import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { isBlank, WILDCARD } from "../../sandbox/wildcard.js";
import { CommandLine, type Programs, writes } from "./command-line.js";

// Most of these are also simulated. The table speaks for them where their files or their data are not known.

const TAR_VALUED = "f file C directory strip-components exclude X T I use-compress-program owner group transform";

function copies(line: CommandLine): Action[] {
  const folder = line.get("t target-directory");
  const sources = (folder === undefined ? line.operands.slice(0, -1) : line.operands).filter(Boolean);
  const to = folder ?? line.operands.at(-1) ?? "";
  const into = folder !== undefined || sources.filter((from) => !isBlank(from)).length > 1 || to.endsWith("/");
  return to ? sources.map((from) => ({ does: line.name === "mv" ? "move" : "copy", from, to, into })) : [];
}

function install(line: CommandLine): Action[] {
  if (line.has("d directory")) return line.operands.map((path) => ({ does: "make-folder", path }));
  const given = line.get("m mode") ?? "";
  const mode = /[ug]?\+\w*s/.test(given) ? 0o4755 : Number.parseInt(given, 8);
  const modes: Action[] = mode & 0o6000 ? [{ does: "set-mode", path: line.operands.at(-1) ?? "", mode: given }] : [];
  return [...copies(line), ...modes];
}

/** In `tar xfC a.tar dir`, the letters that take values take the words after them in turn. */
function withDashes([first = "", ...rest]: readonly ByteString[]): ByteString[] {
  if (first[0] === "-") return [first, ...rest];
  const options = [...first].flatMap((letter) =>
    "fC".includes(letter) ? [`-${letter}`, rest.shift() ?? ""] : `-${letter}`,
  );
  return [...options, ...rest];
}

function tar(given: CommandLine): Action[] {
  const line = new CommandLine({ ...given, args: withDashes(given.args) }, { valued: TAR_VALUED });
  const file = line.get("f file") ?? "-";
  if (line.has("c create r append u update")) {
    return [...line.operands.map((path): Action => ({ does: "read", path })), { does: "write", path: file }];
  }
  if (line.has("t list version help") && !line.has("x extract")) return [];
  if (line.has("O to-stdout")) return [{ does: "write", path: "-", from: file }];
  return [{ does: "unpack", from: file, to: line.get("C directory") ?? "." }];
}

function compressor(line: CommandLine): Action[] {
  const { name, operands } = line;
  if (line.has("t test l list V version h help")) return [];
  if (operands.length === 0) return [{ does: "write", path: "-", from: "-" }];
  const expands = line.has("d decompress") || /^b?un|^gunzip/.test(name);
  return operands.map((from) => {
    const beside = expands
      ? from.replace(/\.\w+$/, "")
      : `${from}.${name === "gzip" ? "gz" : name.replace("zip", "z")}`;
    return {
      does: "write",
      from,
      path: line.has("c stdout") || name.endsWith("cat") ? "-" : (line.get("o") ?? beside),
    };
  });
}

function gpg(line: CommandLine): Action[] {
  if (line.has("k list-keys list-sigs fingerprint")) return [];
  const output = line.get("o output");
  const keyring = line.get("keyring") ?? line.get("homedir") ?? "~/.gnupg";
  const server: Action[] = line.has("recv-keys recv-key")
    ? [{ does: "effect", effect: "download", target: line.get("keyserver") ?? "a key server" }]
    : [];
  if (line.has("import recv-keys recv-key gen-key")) return [...server, ...writes(keyring)];
  return [{ does: "write", path: output ?? "-", from: line.operands[0] ?? "-" }];
}

/** What `find` finds lies below its first word, and its name is known as far as `-name` says. */
function find({ args }: CommandLine): Action[] {
  const folder = args.find((word) => !/^-[HLP]$/.test(word)) ?? ".";
  const name = args.includes("-name") ? args[args.indexOf("-name") + 1]?.replace(/[*?]+/g, WILDCARD) : WILDCARD;
  const path = `${/^[-(!]/.test(folder) ? "." : folder.replace(/\/$/, "")}/${name}`;
  const actions = args.flatMap((word, index): Action[] => {
    if (/^-f(?:print[0f]?|ls)$/.test(word)) return writes(args[index + 1]);
    if (word === "-delete") return [{ does: "remove", path }];
    if (!/^-(?:exec|ok)(?:dir)?$/.test(word)) return [];
    const end = args.findIndex((other, place) => place > index && (other === ";" || other === "+"));
    return [
      {
        does: "start",
        words: args.slice(index + 1, end < 0 ? undefined : end).map((one) => one.split("{}").join(path)),
      },
    ];
  });
  return actions.length > 0 ? actions : [{ does: "print", text: path }];
}

export const FILE_PROGRAMS: Programs = {
  find,
  // The names that a pattern matches are known as far as the pattern is.
  ls: (line) =>
    line.has("l")
      ? []
      : line.operands.map((word) => ({
          does: "print",
          text: /[*?]/.test(word) || line.has("d") ? word.replace(/[*?]+/g, WILDCARD) : WILDCARD,
        })),
  "cp mv ditto": { valued: "t target-directory S suffix", describe: copies },
  install: { valued: "t target-directory m mode o owner g group S suffix", describe: install },
  "tar gtar bsdtar": tar,
  unzip: {
    valued: "d P",
    describe: (line) => {
      const from = line.operands[0];
      if (from === undefined || line.has("l t v Z")) return [];
      return line.has("p c")
        ? [{ does: "write", path: "-", from }]
        : [{ does: "unpack", from, to: line.get("d") ?? "." }];
    },
  },
  "7z 7za 7zz unrar": {
    valued: "o",
    describe: (line) => [{ does: "unpack", from: line.operands[1] ?? "-", to: line.get("o") ?? "." }],
  },
  pax: {
    valued: "f s x",
    describe: (line) =>
      line.has("w") ? undefined : line.has("r") ? [{ does: "unpack", from: line.get("f") ?? "-", to: "." }] : [],
  },
  sort: {
    valued: "o output t k T S",
    describe: (line) => (line.has("compress-program") ? undefined : writes(line.get("o output"))),
  },
  uniq: { valued: "f s w", describe: ({ operands }) => writes(operands[1]) },
  "ssh-keygen": {
    valued: "f t b C N P E",
    describe: (line) => (line.has("l y F Y") ? [] : writes(line.get("f") ?? "~/.ssh")),
  },
  openssl: ({ args }) => {
    if (/^s_(?:client|server)$/.test(args[0] ?? "")) return undefined;
    const from = args.includes("-in") ? args[args.indexOf("-in") + 1] : "-";
    const paths = args.filter((_, index) => /^-(?:key)?out$/.test(args[index - 1] ?? ""));
    return (paths.length > 0 ? paths : ["-"]).map((path) => ({ does: "write", path, from }));
  },
  cpio: (line) => (line.has("i extract") ? [{ does: "unpack", from: "-", to: "." }] : undefined),
  "gzip gunzip zcat bzip2 bunzip2 bzcat xz unxz xzcat zstd unzstd zstdcat": { valued: "o S", describe: compressor },
  "gpg gpg2 gpgv": { valued: "o output keyring homedir keyserver r recipient status-fd", describe: gpg },
  "rm rmdir unlink shred": ({ operands }) => operands.map((path) => ({ does: "remove", path })),
  mkdir: { valued: "m mode", describe: ({ operands }) => operands.map((path) => ({ does: "make-folder", path })) },
  "tee touch truncate": { valued: "s r d t", describe: ({ operands }) => writes(...operands) },
  "chmod chown chgrp chattr chcon chflags setfacl": ({ operands }) => writes(...operands.slice(1)),
  ln: ({ operands }) => writes(operands.at(-1)),
  dd: ({ operands }) => {
    const [from = "-", path = "-"] = ["if=", "of="].map((key) =>
      operands.find((word) => word.startsWith(key))?.slice(3),
    );
    return [{ does: "write", path, from }];
  },
  "sed gsed": {
    valued: "e expression f file",
    describe: (line) => {
      // BSD's -i takes its suffix as a word of its own.
      const suffix = line.args.indexOf("-i") + 1;
      if (suffix > 0 && /^(?:\.\w+)?$/.test(line.args[suffix] ?? "-"))
        return [{ does: "start", words: [line.name, ...line.args.toSpliced(suffix, 1)] }];
      const files = line.operands.filter(Boolean).slice(line.has("e expression f file") ? 0 : 1);
      if (line.args.some((word) => /^-(?:[Enr]*i|-in-place)/.test(word))) return writes(...files);
      return [{ does: "write", path: "-", from: files[0] ?? "-" }];
    },
  },
};
