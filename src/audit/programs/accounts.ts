import type { ByteString } from "../../core/bytes.js";
import type { How } from "../../core/effects.js";
import { baseName } from "../../core/names.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { edits, effects, isNamed, named, removes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { looking, type Program, type Programs } from "./program.js";

const OTHER_ROOT = "-R,--root= -P,--prefix=";

/** `groups` are the ones that the account joins. */
function account(name: ByteString | undefined, how?: How, groups: readonly (ByteString | undefined)[] = []): Action[] {
  const text = groups.filter(Boolean).join(",");
  return [
    { does: "effect", effect: "account", target: name || WILDCARD, ...(how && { how: [how] }), ...(text && { text }) },
  ];
}

/** An account with the number 0 is root under another name. */
function joined(line: CommandLine): ByteString[] {
  return [...line.all("groups"), ...(line.get("uid") === "0" ? ["root"] : [])];
}

/** A tool whose operand is the account that it changes. */
function tool(how: How | undefined, declared: Program): Program {
  return { ...declared, describe: (line) => account(named(line.operands)[0], how, joined(line)) };
}

/** `adduser USER GROUP` adds a member, and so does BusyBox's `addgroup USER GROUP`. */
function adds(line: CommandLine): Action[] {
  const [name, group] = line.operands.length > 2 ? line.operands.filter(isNamed) : line.operands;
  return account(name, group ? "update" : undefined, [group, ...joined(line)]);
}

function deletes(line: CommandLine): Action[] {
  const [name = WILDCARD, group] = line.operands;
  return [...account(name, group ? "update" : "remove"), ...removes(line.has("remove") ? [`/home/${name}`] : [], true)];
}

function gpasswd(line: CommandLine): Action[] {
  const group = line.operands.at(-1);
  const members = line.all("add").flatMap((names) => names.split(","));
  if (members.length > 0) return members.flatMap((name) => account(name, "update", [group]));
  return account(line.get("delete") ?? group, "update");
}

function dscl({ operands }: CommandLine): Action[] | undefined {
  const [, verb = "", record = WILDCARD, key, ...values] = operands;
  if (/^-?(?:read|readall|list|ls|search)$/.test(verb)) return [];
  if (!/^-?(?:create|append|merge|change|delete|passwd)$/.test(verb)) return undefined;
  const removesIt = verb.endsWith("delete");
  if (key === "GroupMembership" && !removesIt)
    return values.flatMap((name) => account(name, "update", [baseName(record)]));
  return account(baseName(record), removesIt ? (key ? "update" : "remove") : undefined);
}

function pw(how?: How): Program {
  return {
    options: "-n= -g,-G,--groups= -u,--uid=",
    harmless: "-oqr -cdehkLpsw= -m",
    describe: (line) => account(line.get("n") ?? line.operands[0], how, joined(line)),
  };
}

export const ACCOUNTS: Programs = {
  useradd: tool(undefined, {
    options: "-g,-G,--gid,--groups= -u,--uid=",
    harmless: `-lmMNorU -bcdefkKpsZ= --system --create-home --no-create-home --user-group --no-user-group --non-unique
      --no-log-init --badname --base-dir= --comment= --home-dir= --expiredate= --inactive= --skel= --key= --password=
      --shell= --selinux-user=`,
    unknown: `${OTHER_ROOT} -D,--defaults`,
    abbreviates: true,
  }),
  usermod: tool("update", {
    options: "-g,-G,--gid,--groups= -u,--uid=",
    harmless: `-aLmoU -cdeflpsvw= --append --lock --unlock --move-home --non-unique --comment= --home= --expiredate=
      --inactive= --login= --password= --shell= --add-subuids= --add-subgids=`,
    unknown: `${OTHER_ROOT} -r,--remove`,
    abbreviates: true,
  }),
  "userdel deluser": {
    options: "-r,--remove-home,--remove",
    harmless: "-fq --force --quiet --system --group",
    describe: deletes,
  },
  // Debian's, and BusyBox's with its letters.
  "adduser addgroup": {
    options: "-G,--ingroup,--groups= -u,--uid=",
    harmless: `-DHmMqrS -cdghks= --system --group --quiet --disabled-password --disabled-login --no-create-home
      --force-badname --allow-bad-names --home= --shell= --gecos= --comment= --gid=`,
    describe: adds,
  },
  groupadd: tool(undefined, {
    harmless: "-for -gKp= --force --system --non-unique --gid= --key=",
    unknown: OTHER_ROOT,
  }),
  groupmod: tool("update", { harmless: "-o -gnp= --non-unique --gid= --new-name=" }),
  "groupdel delgroup": tool("remove", { harmless: "-fq --force --quiet --system --only-if-empty" }),
  gpasswd: { options: "-a,-M,-A,--members,--administrators,--add= -d,--delete=", describe: gpasswd },
  passwd: tool("update", { harmless: "-delu -inwx= --delete --expire --lock --unlock --stdin", looks: "-S,--status" }),
  chage: tool("update", { harmless: "-dEImMW=", looks: "-l,--list" }),
  chfn: tool("update", { harmless: "-fhorw=" }),
  "chsh lchsh": tool("update", { harmless: "-s,--shell=", looks: "-l,--list-shells" }),
  "chpasswd newusers": {
    harmless: "-em -c= --encrypted --crypt-method=",
    describe: ({ input = "" }) =>
      named(input.split("\n", 32).map((entry) => entry.split(":")[0])).flatMap((name) => account(name, "update")),
  },
  pw: {
    // The verb may also be given as two words.
    respell: (args) => (/^(?:user|group)$/.test(args[0] ?? "") ? [args.slice(0, 2).join(""), ...args.slice(2)] : args),
    commands: {
      "useradd adduser groupadd addgroup": pw(),
      "usermod moduser lock unlock": pw("update"),
      "userdel deluser groupdel delgroup": pw("remove"),
      "groupmod modgroup": { options: "-m,-M,--add= -d,--delete=", describe: gpasswd },
      "usershow showuser groupshow showgroup usernext groupnext": looking("-aP -gnu="),
    },
  },
  dscl: { onlyOperands: true, describe: dscl },
  dseditgroup: {
    options: "-o= -a,--add= -d,--delete=",
    harmless: "-q -imnrt=",
    describe: (line) => (/^(?:checkmember|read)$/.test(line.get("o") ?? "read") ? [] : gpasswd(line)),
  },
  dsmemberutil: { commands: { checkmembership: looking("-gGuU=") } },
  "systemd-sysusers": () => account(WILDCARD),
  visudo: {
    options: "-f,--file=",
    harmless: "-qs --quiet --strict",
    looks: "-c,--check",
    describe: (line) => edits(line.get("file") ?? line.operands[0] ?? "/etc/sudoers"),
  },
  setcap: {
    harmless: "-qr",
    looks: "-v",
    describe: ({ operands }) =>
      effects("privilege", operands.length > 1 ? operands.filter((_, index) => index % 2 === 1) : operands),
  },
};
