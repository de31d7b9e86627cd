import { WILDCARD } from "../../sandbox/wildcard.js";
import { changesSystem, effects, isUrl, prints, reads, writes } from "./builders.js";
import { asked, looking, lookingAlone, type Programs } from "./program.js";

const DIALOG_BOXES = `--yesno --msgbox --infobox --inputbox --passwordbox --menu --checklist --radiolist --gauge --clear
  --defaultno --fb --fullbuttons --nocancel --no-cancel --noitem --notags --no-tags --separate-output --scrolltext
  --topleft --no-shadow --keep-tite --no-collapse --colors --stdout --stderr --ascii-lines --cr-wrap --extra-button
  --insecure --and-widget --title= --backtitle= --default-item= --yes-button= --no-button= --ok-button= --cancel-button=
  --yes-label= --no-label= --ok-label= --cancel-label= --extra-label= --output-fd=`;

/** Programs that ask the host or talk to the user. */
export const QUERIES: Programs = {
  "echo printf test [ expr true false yes seq sleep usleep gettext ngettext": { onlyOperands: true, ...looking() },
  "basename dirname": looking("-az -s= --multiple --zero --suffix="),
  pwd: looking("-LP --logical --physical"),
  "readlink greadlink": looking("-femnqsvz --canonicalize --canonicalize-existing --canonicalize-missing --no-newline"),
  "realpath grealpath": looking(`-emLPqsz --canonicalize-existing --canonicalize-missing --logical --physical --quiet
    --strip --no-symlinks --relative-to= --relative-base=`),
  "which whereis": looking("-absm --all --skip-alias --skip-functions"),
  printenv: looking("-0 --null"),
  uname: looking(`-asnrvmpioUK --all --kernel-name --nodename --kernel-release --kernel-version --machine --processor
    --hardware-platform --operating-system`),
  "arch machine whoami logname users hostid sw_vers": {
    wholeWords: true,
    ...lookingAlone("-productName -productVersion -buildVersion --productName --productVersion --buildVersion"),
  },
  "id groups": looking("-agGnruzZFP --user --group --groups --name --real"),
  "who w last": looking("-abdHhmqrsTu"),
  finger: { harmless: "-lmps", describe: ({ operands }) => (operands.join().includes("@") ? undefined : []) },
  tty: looking("-s --silent --quiet"),
  // Their words set up the user's own terminal.
  stty: { onlyOperands: true, ...looking() },
  "tput clear reset": looking("-Sx -T="),
  sync: looking("-df --data --file-system"),
  "getconf locale": looking("-ackm --all-locales"),
  nproc: looking("--all --ignore="),
  free: looking("-bkmghltw --bytes --kilo --mega --giga --kibi --mebi --gibi --human --si --total"),
  uptime: looking("-ps --pretty --since"),
  df: looking(`-ahHiklmgPT -Btx= --all --human-readable --inodes --local --portability --print-type --total
    --block-size= --type= --exclude-type= --output=?`),
  du: looking(
    "-abchHkLlmPsSx -Bd= --apparent-size --bytes --total --human-readable --summarize --max-depth= --exclude=",
  ),
  // BSD's -f takes a format, which does no harm as an operand.
  "stat gstat": looking("-Lt -c= -f=? --dereference --terse --format= --printf="),
  file: looking("-bhiLkNsz --brief --dereference --no-dereference --mime --mime-type --mime-encoding"),
  "date gdate": {
    options: "-s,--set=",
    harmless: "-juR -dv= -I=? --utc --universal --rfc-email --date= --iso-8601=? --rfc-3339= -r,--reference=",
    reads: "-f,--file=",
    describe: (line) => {
      const sets = line.has("set") || (/^\d/.test(line.operands[0] ?? "") && !line.args.some((w) => /^-u?j/.test(w)));
      return sets ? changesSystem(line) : [];
    },
  },
  getopt: {
    options: "-o,--options=",
    harmless: "-aqQTu -lns= --alternative --quiet --test --unquoted --long= --longoptions= --name= --shell=",
    stopAtOperand: true,
    describe: (line) => (line.operands.length > (line.has("options") ? 0 : 1) ? [] : prints(" --")),
  },
  getent: {
    harmless: "-s,--service=",
    describe: ({ operands: [table] }) => {
      if (table === "shadow" || table === "gshadow") return reads([`/etc/${table}`]);
      return table === "passwd" ? prints("*:x:*:*:*:/home/*:*".replaceAll("*", WILDCARD)) : [];
    },
  },
  lsb_release: looking("-acdirsuv --all --codename --description --id --release --short --upstream"),
  ldd: looking("-druv --verbose"),
  "lscpu lsmod lsusb lsmem getenforce sestatus selinuxenabled virt-what": looking("-bJtv"),
  "aa-enabled aa-status apparmor_status": looking("-q --quiet --enabled"),
  lspci: looking("-Dkmntv -ds="),
  lshw: { wholeWords: true, ...looking("-short -json -numeric -quiet -businfo -c= -C= -class=") },
  dmidecode: looking("-q -st= --quiet --string= --type="),
  "nvidia-smi": lookingAlone("-Lq --list-gpus --query --query-gpu= --format="),
  modinfo: looking("-adlnp0 -Fk= --field= --filename"),
  "systemd-detect-virt": looking("-cqrv --container --quiet --chroot --vm"),
  "isainfo freebsd-version getprop zonename": looking("-bknruv"),
  "system_profiler ioreg vm_stat": looking("-l"),
  scutil: asked("--dns --proxy --get="),
  "pwgen mkpasswd": looking("-1ABcnsy -mS= --method= --stdin"),
  qrencode: { harmless: "-lmst=", reads: "-r=", writes: "-o=", describe: () => [] },
  ps: looking("-aAcdefFHjlwx -CgGoOpqtuU= --no-headers --no-heading --pid= --ppid= --sort= --format= --user="),
  "pgrep pidof": looking("-acfilnoqsvx -dgGPtuU= --count --full --exact --list-full --newest --oldest"),
  lsof: looking("-abnPtwU -cpu= -iFs=?"),
  "netstat ss": looking(`-46aeHilnoprstuwx --all --listening --numeric --processes --tcp --udp --no-header`),
  "dig host nslookup": looking("-46 -tpqx="),
  "ping ping6": looking("-46noq -ciIstwW="),
  "readelf objdump otool nm": looking("-AadDfhlLnpSsTVW --file-header --dynamic --wide"),
  "pkg-config pkgconf": looking(`--exists --modversion --cflags --libs --static --list-all --print-errors
    --silence-errors --atleast-version= --exact-version= --max-version= --variable=`),
  "cygpath wslpath": looking("-admuwp --unix --windows --mixed --absolute --path"),
  uuidgen: looking("-rt --random --time"),
  "whiptail dialog": { harmless: DIALOG_BOXES, reads: "--textbox=", describe: () => [] },
  zenity: looking(`--info --error --warning --question --entry --progress --pulsate --auto-close --no-wrap
    --file-selection --directory --title= --text= --width= --height= --ok-label= --cancel-label=`),
  "notify-send": looking("-aitu= --app-name= --icon= --expire-time= --urgency="),
  "figlet toilet lolcat cowsay": looking("-c -fw="),
  logger: { harmless: "-is -pt= --stderr --priority= --tag=", reads: "-f,--file=", describe: () => [] },
  // A page in the user's browser is fetched; anything else is handed to some program.
  "open xdg-open sensible-browser": ({ operands }) =>
    operands.length > 0 && operands.every((word) => isUrl(word) && /^https?:/.test(word))
      ? effects("download", operands)
      : undefined,
  xset: { onlyOperands: true, describe: ({ operands }) => (/^-?q$/.test(operands.join()) ? [] : undefined) },
  shar: asked("--print-text-domain-dir"),
  // Builtins of bash and zsh that change only the shell itself.
  "unalias disown jobs": looking("-ahlnprs"),
  ulimit: looking("-SHabcdefiklmnpqrstuvxPRT"),
  "autoload emulate is-at-least setopt unsetopt": looking("-LRUz"),
  history: {
    options: "-w -a",
    harmless: "-cnr -d=",
    describe: (line) =>
      line.has("w", "a") ? writes([line.operands[0] ?? "~/.bash_history"], line.has("a") ? "append" : undefined) : [],
  },
};
