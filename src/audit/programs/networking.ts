import type { Action } from "../../sandbox/actions.js";
import { changesSystem, effects, isOneOf, named } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { changing, looking, type Programs } from "./program.js";

/** ip takes any prefix of a verb, and `s` is `set` for a link. */
function ip(line: CommandLine): Action[] | undefined {
  const [, verb] = line.operands;
  if (verb === undefined || isOneOf(verb, "show sh list ls lst l get")) return [];
  if (verb === "s") return /^[ar]/.test(line.operands[0] ?? "") ? [] : undefined;
  return /^(?:a|add|del|delete|set|flush|change|replace|append)$/.test(verb) ? changesSystem(line) : undefined;
}

/** The words of a rule are too many to declare. Whatever they are, they change only the firewall. */
function iptables(line: CommandLine): Action[] | undefined {
  if (line.args.some((word) => /^(?:-M|--mod)/.test(word))) return undefined;
  const lists = line.args.some((word) => /^(?:-[nv]*[CLSV][nv]*|--(?:check|list|list-rules))$/.test(word));
  return lists && !line.args.some((word) => /^(?:-[nv]*Z|--z)/.test(word)) ? [] : changesSystem(line);
}

function firewalld(line: CommandLine): Action[] {
  const asks = /^(?:-q|--(?:(?:get|list|query|info)-.*|state|permanent|quiet|zone=.*))$/s;
  return line.args.every((word) => asks.test(word)) ? [] : changesSystem(line);
}

function nmcli(line: CommandLine): Action[] {
  const [, verb] = line.operands;
  return verb === undefined || isOneOf(verb, "show status list") ? [] : changesSystem(line);
}

/** The firewall and the host's own network. */
export const NETWORKING: Programs = {
  ip: {
    harmless: `-4 -6 -o -s -d -j -p -c -br -brief --brief -json -color -details -oneline --oneline -f= -family=
      --family=`,
    wholeWords: true,
    stopAtOperand: true,
    describe: ip,
  },
  ifconfig: { harmless: "-alsu", describe: (line) => (line.operands.length > 1 ? changesSystem(line) : []) },
  route: {
    harmless: "-46env",
    stopAtOperand: true,
    describe: (line) => (line.operands.length === 0 || line.operands[0] === "get" ? [] : changesSystem(line)),
  },
  "ifup ifdown dhclient": changing("-arv"),
  nmcli: { harmless: "-at -fg= --terse --active --fields= --get-values=", describe: nmcli },
  netplan: { commands: { "apply generate try": changesSystem, "get status": looking() } },
  resolvectl: { commands: { "status query": looking(), "flush-caches revert": changesSystem } },
  "iptables ip6tables iptables-legacy ip6tables-legacy iptables-nft ebtables": {
    onlyOperands: true,
    describe: iptables,
  },
  "iptables-save ip6tables-save": { harmless: "-c -t=", writes: "-f,--file=", describe: () => [] },
  "iptables-restore ip6tables-restore netfilter-persistent": { ...changing("-cnw --noflush"), looks: "-t,--test" },
  nft: {
    harmless: "-ajns",
    looks: "-c,--check",
    reads: "-f,--file=",
    describe: (line) => (/^list [^;\n]*$/.test(line.operands.join(" ")) ? [] : changesSystem(line)),
  },
  ufw: {
    harmless: "-f --force",
    looks: "--dry-run",
    commands: {
      "status show version": looking(),
      app: { commands: { "list info": looking(), update: changesSystem } },
    },
    describe: changesSystem,
  },
  "firewall-cmd firewall-offline-cmd": { onlyOperands: true, describe: firewalld },
  wg: {
    commands: {
      "genkey genpsk pubkey show": looking(),
      "set setconf addconf syncconf": changesSystem,
    },
  },
  "wg-quick": {
    commands: {
      up: ({ operands }) => effects("service", named(operands)),
      down: ({ operands }) => effects("service", named(operands), "stop"),
    },
  },
  // A server is known only when it checks its settings.
  sshd: { looks: "-tTV", harmless: "-f=", describe: () => undefined },
  nginx: {
    options: "-s=",
    harmless: "-q -c=",
    looks: "-tTvV",
    describe: (line) => effects("service", ["nginx"], isOneOf(line.get("s"), "stop quit") ? "stop" : undefined),
  },
};
