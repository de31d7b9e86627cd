import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { makesFolders, reads, starts, unknown, within, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { asked, looking, type Program, type Programs } from "./program.js";

function interprets(path: ByteString = "-"): Action[] {
  return [{ does: "interpret", path }];
}

/** An interpreter of another language. `inline` names the options that give it a program as text. */
function interpreter(inline: string, harmless = "", asks = ""): Program {
  const describe = (line: CommandLine) => (line.has("inline") ? undefined : interprets(line.operands[0]));
  return { options: `${inline},--inline=`, harmless, asks, stopAtOperand: true, describe };
}

function python(line: CommandLine): Action[] | undefined {
  if (line.has("c")) return undefined;
  if (!line.has("m")) return interprets(line.operands[0]);
  const [module, ...rest] = line.operands;
  if (module === "pip" || module === "pipx") return starts([module, ...rest]);
  if (module === "venv" || module === "virtualenv") return starts(["virtualenv", ...rest]);
  if (module === "ensurepip") return starts(["pip", "install", "pip"]);
  return module === "json.tool" && rest.length < 2 ? reads(rest) : undefined;
}

function perl(line: CommandLine): Action[] {
  if (!line.has("e")) return interprets(line.operands[0]);
  return [...unknown(line), ...(line.has("i") ? writes(line.operands, "edit") : [])];
}

function java(line: CommandLine): Action[] | undefined {
  return line.has("jar") ? interprets(line.operands[0] ?? WILDCARD) : undefined;
}

function make(line: CommandLine): Action[] {
  return interprets(within(line.all("directory").reduce(within, "."), line.get("file") ?? "Makefile"));
}

export const INTERPRETERS: Programs = {
  "python python2 python3 pypy3": {
    // Both end the options, as an operand does.
    options: "-c -m",
    harmless: "-bBEIOqsSuv -WX=",
    asks: "-V",
    stopAtOperand: true,
    respell: (args) => args.flatMap((word, at) => (at === 0 && /^-m./.test(word) ? ["-m", word.slice(2)] : word)),
    describe: python,
  },
  virtualenv: {
    harmless:
      "-q -p= --clear --copies --upgrade --upgrade-deps --without-pip --system-site-packages --python= --prompt=",
    describe: ({ operands }) => makesFolders(operands),
  },
  perl: {
    options: "-E,-e= -i=?",
    harmless: "-0123456789alnpsTwW -I= -CF=?",
    asks: "-v -V=?",
    unknown: "-mM=?",
    stopAtOperand: true,
    describe: perl,
  },
  ruby: interpreter("-e", "-w -I= -W=? --disable=", "-v"),
  "node nodejs": interpreter("-e,-p,--eval,--print", "--no-warnings", "-v"),
  php: interpreter("-r", "-fnq", "-vmi --ini"),
  "lua luajit osascript Rscript": interpreter("-e", "", "-v"),
  "tclsh expect fish csh tcsh pwsh": interpreter("-c"),
  java: {
    options: "-jar",
    harmless: "-server -ea",
    asks: "-version",
    unknown: "-cp,-classpath=",
    wholeWords: true,
    stopAtOperand: true,
    respell: (args) => args.filter((word) => !/^-(?:D|Xm[sx]|Xss)/.test(word)),
    describe: java,
  },
  java_home: looking("-FV -v= --failfast"),
  "make gmake": {
    options: "-C,--directory= -f,--makefile,--file=",
    harmless: "-Bikns -jl=? --always-make --keep-going --silent --quiet --no-print-directory --jobs=?",
    asks: "-v",
    describe: make,
  },
  "gcc g++ cc c++ clang clang++": {
    ...asked("-dumpversion -dumpfullversion -dumpmachine -print-multiarch -print-search-dirs"),
    wholeWords: true,
    options: "-v",
    describe: (line) => (line.has("v") && line.operands.length === 0 ? [] : undefined),
  },
  "ld as cmake ninja meson autoconf automake m4 bison flex gfortran rustc nvcc ghc ocaml swift tmux vim nano emacs R":
    asked("-V"),
  "javac mvn": { ...asked("-version"), wholeWords: true },
};
