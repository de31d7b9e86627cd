import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { isBlank } from "../../sandbox/wildcard.js";
import { changesSystem, edits, effects, inFolder, isOneOf, shell, starts, unknown, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import type { Program, Programs } from "./program.js";

/** A program that runs the rest of its words, after `skipped` operands of its own. */
function wrapper(harmless = "", skipped = 0, more: Program = {}): Program {
  return { harmless, stopAtOperand: true, describe: ({ operands }) => starts(operands.slice(skipped)), ...more };
}

/** `keepsOnly` is absent if the whole environment is passed on. */
function asUser(
  line: CommandLine,
  user: ByteString | undefined,
  words: readonly ByteString[],
  keepsOnly?: readonly ByteString[],
): Action[] {
  const root = user === undefined || isOneOf(user, "root #0 0");
  return [...effects("privilege", [line.name]), ...starts(words, { root, ...(keepsOnly && { keepsOnly }) })];
}

function sudo(line: CommandLine): Action[] {
  if (line.has("list", "validate")) return asUser(line, undefined, []);
  if (line.has("edit")) return [...asUser(line, undefined, []), ...writes(line.operands, "edit")];
  // A wholly unknown word in front of a command is a variable of options.
  const words = line.operands.length > 1 && isBlank(line.operands[0] ?? "") ? line.operands.slice(1) : line.operands;
  const command = words.length === 0 && line.has("shell") ? ["sh"] : words;
  if (command.length === 0 && line.has("reset-timestamp")) return [];
  const kept = line.all("preserve-env");
  const keepsOnly = line.has("E") || kept.includes("") ? undefined : kept.flatMap((names) => names.split(","));
  return asUser(line, line.get("user"), inFolder(line.get("chdir"), command), keepsOnly);
}

function su(line: CommandLine): Action[] {
  const keepsOnly = line.has("login") ? line.all("whitelist-environment").flatMap((all) => all.split(",")) : undefined;
  if (line.has("user")) return asUser(line, line.get("user"), line.operands, keepsOnly);
  // The words after the user go to the shell.
  const [user, ...rest] = line.operands;
  const command = line.has("command") ? ["-c", line.get("command") ?? ""] : [];
  return asUser(line, user, [line.get("shell") ?? "sh", ...command, ...rest], keepsOnly);
}

function env(line: CommandLine): Action[] | undefined {
  const split = line.get("split-string");
  // Its own quoting and options are not followed.
  if (split !== undefined && /^-|["'\\$#]/.test(split)) return undefined;
  const given = line.operands[0] === "-" ? line.operands.slice(1) : line.operands;
  const words = [...(split?.match(/\S+/g) ?? []), ...given];
  const isBare = line.has("ignore-environment") || line.operands[0] === "-";
  const unset = line.all("unset");
  const command = unset.length > 0 ? ["sh", "-c", 'unset $0; env "$@"', unset.join(" "), ...words] : words;
  return words.length === 0 ? [] : starts(inFolder(line.get("chdir"), command), isBare ? { keepsOnly: [] } : {});
}

function flock({ operands: [lock, ...words] }: CommandLine): Action[] {
  // A number alone is a descriptor, which the shell has opened.
  if (words.length === 0) return [];
  return [...edits(lock), ...(isOneOf(words[0], "-c --command") ? shell(words[1]) : starts(words))];
}

/** The command sees another root, so its paths are not the ones that are listed. */
function chroot(line: CommandLine): Action[] {
  const [root, ...words] = line.operands;
  return [...(root === "/" ? [] : unknown(line)), ...starts(words.length > 0 ? words : ["sh"])];
}

/** A window in which a command runs, given as words or as one text. */
function terminal(line: CommandLine): Action[] | undefined {
  const first = line.args.findIndex((word) => isOneOf(word, "-e -x --"));
  if (first < 0) return undefined;
  const words = line.args.slice(first + 1);
  const options = line.args.slice(0, first).filter((word) => word[0] === "-");
  const isPlain = options.every((word) => /^--?(?:T|t|title|hold|noclose|geometry|wait|fg|bg)(?:=|$)/.test(word));
  return [...(words.length === 1 ? shell(words[0]) : starts(words)), ...(isPlain ? [] : unknown(line))];
}

/** It starts a command with some setting, or changes the setting of a process that runs already. */
function scheduler(harmless: string, skipped: number): Program {
  return wrapper(harmless, skipped, {
    options: "-p,--pid",
    describe: (line) => (line.has("pid") ? changesSystem(line) : starts(line.operands.slice(skipped))),
  });
}

export const WRAPPERS: Programs = {
  sudo: {
    options: `-u,--user= -D,--chdir= -E --preserve-env=? -i,--login,-s,--shell -l,--list -v,--validate -e,--edit
      -k,-K,--remove-timestamp,--reset-timestamp`,
    harmless: `-AbBHnNPS -CgprtTU= --askpass --background --bell --set-home --non-interactive --no-update --stdin
      --preserve-groups --close-from= --group= --prompt= --role= --type= --command-timeout= --other-user=`,
    asks: "-V",
    unknown: "-R,--chroot= -h=? --host=",
    abbreviates: true,
    stopAtOperand: true,
    describe: sudo,
  },
  "doas pkexec run0 pfexec gksudo gksu kdesudo": {
    options: "-u,--user= -s,--shell",
    harmless: "-n --keep-cwd --disable-internal-agent",
    stopAtOperand: true,
    describe: sudo,
  },
  "su runuser": {
    options: `-c,--session-command,--command= -s,--shell= -u,--user= -l,--login -w,--whitelist-environment=`,
    harmless: "-fmpP -gG= --fast --preserve-environment --pty --group= --supp-group=",
    abbreviates: true,
    respell: (args) => args.map((word) => (word === "-" ? "-l" : word)),
    describe: su,
  },
  "gosu su-exec": {
    stopAtOperand: true,
    describe: (line) => asUser(line, line.operands[0]?.split(":")[0], line.operands.slice(1)),
  },
  "sg newgrp": {
    options: "-c=",
    describe: (line) => {
      const command = line.get("c") ?? line.operands[1];
      return command === undefined ? starts(["sh"]) : shell(command);
    },
  },
  env: {
    options: "-i,--ignore-environment -u,--unset= -C,--chdir= -S,--split-string=",
    harmless: "-0v --null --debug",
    abbreviates: true,
    stopAtOperand: true,
    describe: env,
  },
  "nohup busybox toybox unbuffer fakeroot eatmydata chronic linux32 linux64": wrapper(),
  setsid: wrapper("-cfw --ctty --fork --wait"),
  caffeinate: wrapper("-dimsu -tw="),
  time: wrapper("-apqv -f= --append --portability --quiet --verbose --format=", 0, { writes: "-o,--output=" }),
  nice: wrapper("-0123456789 -n,--adjustment="),
  ionice: wrapper("-t -cn= --ignore --class= --classdata="),
  stdbuf: wrapper("-eio= --input= --output= --error="),
  "timeout gtimeout": wrapper("-v -ks= --foreground --preserve-status --verbose --kill-after= --signal=", 1),
  taskset: scheduler("-ac --all-tasks --cpu-list", 1),
  chrt: scheduler("-abfiorRv --batch --fifo --idle --other --rr", 1),
  flock: wrapper(
    `-eFnosux -Ew= --shared --exclusive --unlock --nb --nonblock --close --no-fork --verbose --wait= --timeout=
    --conflict-exit-code=`,
    0,
    { describe: flock },
  ),
  chroot: wrapper("--skip-chdir --userspec= --groups=", 0, { describe: chroot }),
  watch: wrapper("-bcegt -n= -d=? --interval=", 0, { describe: ({ operands }) => shell(operands.join(" ")) }),
  script: {
    options: "-c,--command= -a,--append",
    harmless: "-efq --return --flush --quiet",
    // BSD's takes the command after the file.
    describe: (line) => [
      ...writes([line.operands[0] ?? "typescript"], line.has("append") ? "append" : undefined),
      ...(line.has("command")
        ? shell(line.get("command"))
        : starts(line.operands.length > 1 ? line.operands.slice(1) : ["sh"])),
    ],
  },
  screen: wrapper("-AdDU -St=", 0, {
    options: "-m",
    describe: (line) => (line.has("m") ? starts(line.operands) : undefined),
  }),
  "xterm gnome-terminal rxvt urxvt dtterm eterm Eterm xfce4-terminal lxterminal kvt konsole aterm terminology x-terminal-emulator":
    { onlyOperands: true, describe: terminal },
};
