import type { ByteString } from "../../core/bytes.js";
import { baseName } from "../../core/names.js";
import type { Action } from "../../sandbox/actions.js";
import { isBlank, WILDCARD } from "../../sandbox/wildcard.js";
import { changesSystem, effects, isNamed, isOneOf, named, shell, starts } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { looking, type Program, type Programs } from "./program.js";

const STARTS = `start restart try-restart condrestart reload force-reload reload-or-restart try-reload-or-restart enable
  reenable unmask link preset up on add defaults onestart onerestart`.replace(/\s+/g, " ");
const STOPS = "stop disable mask kill down off del delete remove onestop";
const ASKS = `status onestatus is-active is-enabled is-failed is-system-running show cat list list-units list-unit-files
  list-timers list-dependencies get-default show-environment check`.replace(/\s+/g, " ");

/** A verb that is not known until run time is taken to start the unit. */
function control(verb: ByteString | undefined, units: readonly (ByteString | undefined)[]): Action[] | undefined {
  if (isOneOf(verb, STARTS) || isBlank(verb ?? "")) return effects("service", named(units));
  if (isOneOf(verb, STOPS)) return effects("service", named(units), "stop");
  return verb === undefined || isOneOf(verb, ASKS) ? [] : undefined;
}

function verbFirst({ operands }: CommandLine): Action[] | undefined {
  // A wholly unknown word in front of a verb is a variable of options.
  const first = operands.findIndex(isNamed);
  const [verb, ...units] = operands.slice(isOneOf(operands[first], `${STARTS} ${STOPS} ${ASKS}`) ? first : 0);
  return control(verb, units);
}

function unitFirst(line: CommandLine): Action[] | undefined {
  const [unit, verb] = line.operands;
  // The firewall's script keeps its rules with this.
  return verb === "save" ? changesSystem(line) : control(verb, [unit]);
}

/** The jobs in a table for cron. What the user's own table held is not known, and is no new job. */
function cronJobs(table: ByteString = ""): Action[] {
  const lines = table.split("\n").map((line) => line.replace(/^\x1a+/, "").trim());
  const jobs = lines.filter((line) => line !== "" && !/^(?:#|\w+ *=)/.test(line));
  if (jobs.length === 0) return effects("service", [`cron ${WILDCARD}`]);
  return jobs.flatMap((job) => {
    // A bare percent sign ends the command, and what follows is its input.
    const command = job.replace(/^(?:@\w+|(?:\S+\s+){4}\S+)\s*/, "").replace(/(?<!\\)%.*/, "");
    return [...effects("service", [`cron ${job}`]), ...shell(command.replaceAll("\\%", "%"), { later: true })];
  });
}

/** The words with which a time may begin. `at` refuses any other, as in a sentence. */
const TIME_WORD =
  /^(?:now|noon|midnight|teatime|today|tomorrow|next|sun|mon|tue|wed|thu|fri|sat|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)/i;

function at({ input = "", operands: [first = ""] }: CommandLine): Action[] {
  if (/^[a-z]+[,.]?$/i.test(first) && !TIME_WORD.test(first)) return [];
  const commands = input.split("\n").filter((line) => !/^\s*(?:#|$)/.test(line));
  const jobs = named(commands).map((command) => `at ${command.trim()}`);
  return [...effects("service", jobs), ...shell(input, { later: true })];
}

function launchd(how?: "stop"): Program {
  return {
    harmless: "-Fkpw",
    describe: ({ operands }) => effects("service", [baseName(operands.at(-1) ?? WILDCARD)], how),
  };
}

function daemon(line: CommandLine): Action[] {
  const program = line.get("startas") ?? line.get("exec");
  if (line.has("stop")) return effects("service", named([line.get("name") ?? program]), "stop");
  return [...effects("service", named([program])), ...starts(program ? [program, ...line.operands] : [])];
}

export const SERVICES: Programs = {
  systemctl: {
    harmless: `-aflq -noptP= --all --force --full --quiet --now --user --system --global --runtime --no-pager --no-block
      --no-legend --no-reload --no-ask-password --plain --value --failed --wait --type= --state= --property= --lines=
      --output= -s,--signal=`,
    unknown: "-H,--host= -M,--machine= --root=",
    commands: {
      // These make the manager read its own files again.
      "daemon-reload daemon-reexec reset-failed": looking(),
      "reboot poweroff halt kexec suspend hibernate isolate set-default set-property set-environment": changesSystem,
    },
    describe: verbFirst,
  },
  "initctl sv supervisorctl rcctl svcadm dinitctl": {
    harmless: "-rstv",
    commands: { "reload-configuration reread": looking(), update: () => effects("service", [WILDCARD]) },
    describe: verbFirst,
  },
  "service invoke-rc.d rc-service": {
    harmless: "-iNqsS --quiet --ifexists --ifstarted --ifnotstarted",
    looks: "-el --status-all --exists --list",
    describe: unitFirst,
  },
  "update-rc.d": { harmless: "-f", describe: unitFirst },
  insserv: {
    options: "-r,--remove",
    harmless: "-dfv",
    describe: (line) => control(line.has("remove") ? "remove" : "enable", line.operands),
  },
  "rc-update": { harmless: "-aqv", describe: ({ operands: [verb, unit] }) => control(verb, [unit]) },
  "rc-status runlevel svcs systemd-escape": looking("-aHlpqrs -o= --all --list --path"),
  "systemd-analyze": { harmless: "--no-pager", commands: { "verify blame time cat-config": looking() } },
  journalctl: looking("-efklqrx -b=? -noptu= --no-pager --user --follow --unit= --lines= --since= --until= --output="),
  chkconfig: {
    options: "--add --del",
    harmless: "--level=",
    looks: "--list",
    describe: (line) =>
      control(line.has("add") ? "add" : line.has("del") ? "del" : line.operands[1], [line.operands[0]]),
  },
  sysrc: {
    harmless: "-nq",
    describe: ({ operands }) =>
      operands.flatMap((setting) => {
        const [, unit, value = ""] = /^(\w+)_enable=(.*)/s.exec(setting) ?? [];
        if (unit) return effects("service", [unit], /^no$/i.test(value) ? "stop" : undefined);
        return setting.includes("=") || !isNamed(setting) ? [{ does: "write", path: "/etc/rc.conf", how: "edit" }] : [];
      }),
  },
  launchctl: {
    commands: {
      "load bootstrap kickstart start enable": launchd(),
      "unload bootout stop disable remove kill": launchd("stop"),
      "list print print-disabled getenv version": looking(),
      "setenv unsetenv reboot": changesSystem,
    },
  },
  loginctl: {
    harmless: "-p= --property= --value --no-legend",
    commands: {
      "enable-linger disable-linger": ({ operands }) => effects("account", named(operands), "update"),
      "show-user show-session list-users list-sessions": looking(),
    },
  },
  "systemd-run": {
    options: "-u,--unit= --user",
    harmless: `-GPqrt --scope --quiet --wait --collect --pipe --pty --no-block --description= --on-active= --on-boot=
      --on-calendar=`,
    unknown: "-p,--property= -E,--setenv= --uid= --working-directory=",
    stopAtOperand: true,
    describe: (line) => [
      ...effects("service", [line.get("unit") ?? line.operands.join(" ")]),
      ...starts(line.operands, { later: true, root: !line.has("user") }),
    ],
  },
  "start-stop-daemon": {
    options: "-K,--stop -x,--exec= -a,--startas= -n,--name=",
    harmless:
      "-bmoqS -cRu= --start --background --make-pidfile --oknodo --quiet --chuid= --retry= --user= -p,--pidfile=",
    looks: "-T,--status",
    describe: daemon,
  },
  crontab: {
    options: "-e -r",
    harmless: "-i -u=",
    looks: "-l",
    describe: (line) => {
      if (line.has("r")) return effects("service", [`cron ${WILDCARD}`], "remove");
      return cronJobs(line.has("e") ? undefined : line.input);
    },
  },
  "at batch": { harmless: "-mMv -fqt=", looks: "-l", describe: at },
  atq: looking(),
};
