import type { Action } from "../../sandbox/actions.js";
import { changesSystem, reads, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { changing, looking, type Program, type Programs } from "./program.js";

/** The options of these tools differ with the file system, so every operand that could be a path is taken for one. */
function overwrites({ operands }: CommandLine): Action[] | undefined {
  const paths = operands.filter((word) => /^\x1a|\/|\.img$/.test(word));
  return paths.length > 0 ? writes(paths) : undefined;
}

function partitioner(harmless: string, looks: string): Program {
  return { harmless, looks, describe: ({ operands }) => writes(operands.slice(0, 1)) };
}

/** Without an operand it lists what there is. */
function listsOrChanges(declared: Program): Program {
  const describe = (line: CommandLine) =>
    line.operands.length > 0 || line.has("all", "detach") ? changesSystem(line) : [];
  return { ...declared, describe };
}

export const DISKS: Programs = {
  mount: listsOrChanges({
    options: "-a,--all",
    harmless: `-BlMnrRvw -ot= --bind --rbind --move --read-only --verbose --make-shared --make-rshared --make-private
      --make-rprivate --make-slave --make-rslave --options= --types=`,
  }),
  "umount fusermount": changing("-aAdflnqRuvz -t= --all --force --lazy --quiet --recursive"),
  swapon: listsOrChanges({
    options: "-a,--all",
    harmless: "-sv -p= --summary --noheadings --bytes --raw --show=? --priority=",
  }),
  swapoff: changing("-av --all"),
  losetup: listsOrChanges({
    options: "-D,--detach-all,--all -d,--detach=",
    harmless: "-aflPr --find --show --partscan",
  }),
  "partprobe resize2fs xfs_growfs growpart": changing(),
  "mkfs mke2fs mkswap mkdosfs mkntfs newfs blkdiscard": {
    harmless: "-cfFjqv -bEiILmnNOtTU= --force --label= --type=",
    describe: overwrites,
  },
  wipefs: {
    options: "-a,--all -o,--offset=",
    harmless: "-fq -t= --force --quiet --types=",
    looks: "-n,--no-act",
    describe: (line) => (line.has("all", "offset") ? writes(line.operands) : []),
  },
  "fdisk sfdisk cfdisk gdisk": partitioner("-fqu --force --quiet", "-l,--list"),
  sgdisk: partitioner("-goZz -cdnt= --zap-all --clear --new= --typecode=", ""),
  parted: {
    harmless: "-ms -a= --script --machine --align=",
    looks: "-l,--list",
    describe: ({ operands: [disk, ...commands] }) =>
      /^(?:unit \w+ )?print(?: \w+)?$/.test(commands.join(" ")) ? [] : writes([disk]),
  },
  lsblk: looking("-abdfJlnpPrS -eo= --all --bytes --nodeps --fs --json --list --noheadings --paths --output="),
  blkid: looking("-p -LostU= --output= --label= --uuid="),
  findmnt: looking("-flnru -MoStT= --first-only --noheadings --raw --output= --source= --target= --types="),
  mountpoint: looking("-dqx --quiet"),
  hdiutil: {
    wholeWords: true,
    harmless: "-quiet -force -nobrowse -noautoopen -readonly -plist -noverify -mountpoint=",
    commands: {
      "attach mount": (line) => [...reads(line.operands), ...changesSystem(line)],
      "detach unmount eject": changesSystem,
      info: looking(),
    },
  },
  diskutil: {
    wholeWords: true,
    commands: {
      "list info": looking("-plist"),
      "mount unmount unmountDisk eject": changesSystem,
      "eraseDisk eraseVolume zeroDisk partitionDisk": ({ operands }) =>
        writes(
          operands.filter((word) => /^\x1a|^\/|^disk\d/.test(word)).map((disk) => disk.replace(/^disk/, "/dev/disk")),
        ),
    },
  },
};
