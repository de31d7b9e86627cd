import type { Action } from "../../sandbox/actions.js";
import { changesSystem, isNamed, isOneOf } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { changing, looking, type Programs } from "./program.js";

/** `kill -0` only asks whether the process is there. */
function kill(line: CommandLine): Action[] {
  const [first, second] = line.args;
  const probes = first === "-0" || (isOneOf(first, "-s -n --signal") && second === "0");
  // A second signal would overrule the first.
  const isAlone = !line.args.slice(1).some((word) => /^-(?:[\dA-Z]|s$|-s)/.test(word));
  return (probes && isAlone) || isOneOf(first, "-l -L --list") || first === undefined ? [] : changesSystem(line);
}

function sysctl(line: CommandLine): Action[] {
  const sets =
    line.has("write", "load", "system") || line.operands.some((word) => word.includes("=") || !isNamed(word));
  return sets ? changesSystem(line) : [];
}

/** The kernel, its processes, the clock and the way the machine starts. */
export const SYSTEM: Programs = {
  // Whatever their words, these send a signal and do nothing else.
  "kill pkill killall": { onlyOperands: true, describe: kill },
  fuser: {
    options: "-k,--kill",
    harmless: "-amsuv -n= --silent",
    describe: (line) => (line.has("kill") ? changesSystem(line) : []),
  },
  renice: changing("-0123456789gpu -n="),
  "reboot halt poweroff shutdown init telinit": changing("-cfhHnpPr --force --reboot --poweroff --halt --no-wall"),
  "modprobe insmod rmmod kldload kldunload kextload kextunload depmod": {
    ...changing("-aAbfqrsv --all --force --quiet --remove --first-time --verbose"),
    looks: "-cnD --dry-run --show-depends --showconfig",
  },
  dkms: {
    harmless: "-kmv= --all --force",
    commands: { "add build install remove uninstall autoinstall": changesSystem, status: looking() },
  },
  sysctl: {
    options: "-w,--write -p,-f,--load=? --system",
    harmless: "-aAbeinNq --all --binary --ignore --values --names --quiet",
    describe: sysctl,
  },
  hostname: {
    options: "-F,--file=",
    harmless: "-aAdfiIsy --fqdn --long --short --domain --ip-address --all-ip-addresses",
    describe: (line) => (line.operands.length > 0 || line.has("file") ? changesSystem(line) : []),
  },
  "hostnamectl timedatectl localectl": {
    harmless: "-p= --static --pretty --transient --no-pager --value --property=",
    commands: {
      "set-hostname set-timezone set-time set-ntp set-local-rtc set-locale set-keymap": changesSystem,
      hostname: (line) => (line.operands.length > 0 ? changesSystem(line) : []),
      "status show list-timezones list-locales": looking(),
    },
  },
  "ntpdate hwclock": { ...changing("-bsuw --systohc --hctosys --utc"), looks: "-qr --show" },
  dmesg: looking("-HkrtTx -l= --ctime --level="),
  udevadm: {
    commands: {
      "control trigger": changing("-R -cs= --reload --reload-rules --action= --subsystem-match= --name-match= --type="),
      "info settle": looking("-a -npqt= --query= --name= --path= --timeout="),
    },
  },
  "setenforce setsebool fagenrules augenrules": changing("-P --load"),
  getsebool: looking("-a"),
  semodule: {
    ...changing("-BnRv -deirX= --install= --remove= --enable= --disable= --priority= --reload"),
    looks: "-l,--list-modules,--list=?",
  },
  semanage: { ...changing("-adm -efpst= --add --delete --modify --type= --proto="), looks: "-l,--list" },
  "apparmor_parser aa-enforce aa-complain aa-disable": changing("-aqrRTW --add --replace --remove --write-cache"),
  "update-grub update-grub2 grub-set-default grub2-set-default grub-reboot grub2-reboot": changing(),
  "grub-mkconfig grub2-mkconfig": { writes: "-o,--output=", describe: () => [] },
  grubby: {
    ...changing("--set-default= --set-default-index= --update-kernel= --args= --remove-args="),
    looks: "--default-kernel --default-index --info=",
  },
  "update-initramfs dracut mkinitcpio": changing("-cfPuv -kp= --force --regenerate-all"),
  mokutil: { looks: "--sb-state --list-enrolled --test-key=", describe: () => undefined },
};
