import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { converts, edits, effects, isUrl, named, reads, removes, shell, starts, unknown, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { addsSource, INSTALL, installs, REMOVE, UPDATE, uninstalls, verbs } from "./packages.js";
import { looking, type Program, type Programs } from "./program.js";

const APT_PLAIN =
  /^(?:Acquire::(?:Retries|Force\w+|Languages|Check-\w+|Allow\w+|\w+::(?:Timeout|Verify-\w+|Proxy|No-Cache))|APT::(?:Get::[\w-]+|Install-\w+|Color|Update::Error-Mode)|Dpkg::(?:Use-Pty|Progress-Fancy|Lock::Timeout)|Dir::Etc::Source\w+|Debug::NoLocking|quiet)=|^Dpkg::Options::=--force-[\w,-]+$|^APT::Get::List-Cleanup/i;
const APT_HOOK = /^[\w:]+::(?:P(?:re|ost)-Invoke[\w-]*|Pre-Install-Pkgs)(?:::\w*)?=(.*)/is;
const APT_CHECK_OFF = /Allow(?:Unauth|Insecure|Downgrade)\w{0,24}=(?!0|false|no)|Verify-\w+=(?:0|false|no)/i;
const DNF_PLAIN =
  /^(?:\S+\.)?(?:install_weak_deps|tsflags|\w*gpgcheck|sslverify|skip_\w+|timeout|retries|keepcache|enabled|obsoletes)=/;

function aptSettings(line: CommandLine): Action[] {
  return line
    .all("option")
    .filter((setting) => !APT_PLAIN.test(setting))
    .flatMap((setting) => {
      const hook = APT_HOOK.exec(setting)?.[1];
      return hook === undefined ? unknown(line) : shell(hook);
    });
}

function fetchesPackages({ operands }: CommandLine): Action[] {
  return [...effects("download", named(operands)), ...writes([`./${WILDCARD}`])];
}

function aptKey(line: CommandLine): Action[] {
  const server = line.has("recv-keys") ? [line.get("keyserver") ?? "a key server"] : [];
  return [
    ...effects("download", [...server, ...line.operands.filter(isUrl)]),
    ...(line.verb === "add" ? reads(line.operands) : []),
    ...edits(line.get("keyring") ?? "/etc/apt/trusted.gpg"),
  ];
}

function dpkg(line: CommandLine): Action[] | undefined {
  const [first = "", second] = line.operands;
  if (line.has("install")) return INSTALL(line);
  if (line.has("remove")) return REMOVE(line);
  if (line.has("configure")) return UPDATE(line);
  if (line.has("add-architecture")) return edits("/var/lib/dpkg/arch");
  if (line.has("extract")) return [{ does: "unpack", from: first, to: second ?? "." }];
  if (line.has("fsys-tarfile")) return converts([first]);
  return line.has("build") ? [...reads([first]), ...writes([second ?? `${first}.deb`])] : undefined;
}

function rpm(line: CommandLine): Action[] | undefined {
  // A macro can run a command.
  if (line.args.some((word) => /%\(|%\{lua/.test(word))) return undefined;
  if (line.has("import")) return [...effects("download", line.operands.filter(isUrl)), ...edits("/var/lib/rpm")];
  if (line.has("query")) return effects("download", line.operands.filter(isUrl));
  if (line.has("checksig")) return line.operands.map((path) => ({ does: "verify", path }));
  if (line.has("erase")) return REMOVE(line);
  return line.has("install") ? INSTALL(line) : line.has("eval") ? [] : undefined;
}

function pacman(line: CommandLine): Action[] | undefined {
  if (line.has("query")) return [];
  if (line.has("remove")) return REMOVE(line);
  if (line.has("upgrade")) return INSTALL(line);
  if (!line.has("sync")) return undefined;
  if (line.has("search")) return [];
  return [
    ...(line.has("sysupgrade") ? installs([], "update") : []),
    ...(line.operands.length > 0 ? INSTALL(line) : []),
  ];
}

const YUM_SOURCES: Program = {
  options: "--add-repo,--from-repofile=",
  harmless:
    "--enable --disable --set-enabled --set-disabled --save --overwrite --id= --save-filename= --set= --setopt=",
  describe: (line) => addsSource("/etc/yum.repos.d", [...line.operands, ...line.all("from-repofile")]),
};

export const LINUX_PACKAGES: Programs = {
  "apt apt-get apt-fast aptitude nala": {
    options: "-o,--option=",
    harmless: `-fmquVy -t= --yes --assume-yes --assume-no --quiet=? --fix-broken --fix-missing --ignore-missing
      --no-install-recommends --install-recommends --no-install-suggests --install-suggests --reinstall --only-upgrade
      --no-upgrade --no-remove --purge --auto-remove --autoremove --allow-downgrades --allow-change-held-packages
      --allow-remove-essential --allow-releaseinfo-change --with-new-pkgs --show-progress --verbose-versions
      --target-release=`,
    looks: "-s --simulate --dry-run --just-print --print-uris",
    asks: "-v",
    insecure: "--allow-unauthenticated --allow-insecure-repositories --force-yes",
    unknown: "-c,--config-file=",
    besides: aptSettings,
    isInsecure: (line) => line.all("option").some((setting) => APT_CHECK_OFF.test(setting)),
    commands: {
      ...verbs(
        "install reinstall build-dep satisfy",
        "upgrade dist-upgrade full-upgrade safe-upgrade",
        "remove purge autoremove autopurge",
        "update clean autoclean check list search show policy depends rdepends indextargets help",
        "-a --installed --upgradable --all-versions --names-only",
      ),
      "download source": fetchesPackages,
    },
  },
  "apt-cache": looking("-nq --names-only --quiet --no-all-versions"),
  "apt-config": { commands: { "dump shell": looking("--format= --no-empty") } },
  "apt-mark": {
    commands: { "hold unhold auto manual": UPDATE, "showhold showauto showmanual": looking() },
  },
  "add-apt-repository apt-add-repository": {
    options: "-r,--remove",
    harmless: "-nsuy --yes --update --no-update --enable-source",
    looks: "-L,--list",
    describe: (line) =>
      line.has("remove")
        ? edits(`/etc/apt/sources.list.d/${WILDCARD}`)
        : [
            ...effects(
              "download",
              line.operands.filter((source) => source.startsWith("ppa:")),
            ),
            ...addsSource("/etc/apt/sources.list.d", line.operands),
          ],
  },
  "apt-key": {
    options: "--keyring= --keyserver= --recv,--recv-key,--recv-keys",
    harmless: "--fetch-keys --keyserver-options=",
    commands: { "add adv del update": aptKey, "list finger fingerprint export": looking() },
  },
  "dpkg dpkg-deb": {
    options: `-i,--unpack,--install -r,-P,--purge,--remove --configure --remove-architecture,--add-architecture
      -x,-X,-R,-e,--control,--raw-extract,--extract --fsys-tarfile -b,--build`,
    harmless: `-aEG -Zz= --pending --root-owner-group --force-all --force-confdef --force-confnew --force-confold
      --force-confmiss --force-depends --force-overwrite --force-architecture --skip-same-version`,
    looks: `-cfIlLpsSW --contents --field --info --list --listfiles --status --search --show --audit --get-selections
      --print-architecture --print-foreign-architectures --compare-versions --no-act --dry-run`,
    runs: "--pre-invoke= --post-invoke= --status-logger=",
    insecure: "--no-debsig --force-bad-verify",
    describe: dpkg,
  },
  "dpkg-query": looking("-lLpsSW -f= --list --listfiles --status --search --show --no-pager --showformat="),
  "dpkg-architecture": looking("-l -q= --query="),
  "dpkg-reconfigure": { harmless: "-u -fp= --frontend= --priority=", describe: UPDATE },
  gdebi: { harmless: "-nq --non-interactive --quiet", describe: INSTALL },
  "dnf dnf5 yum microdnf tdnf": {
    options: "--setopt=",
    harmless: `-bCqvy -dex= --assumeyes --quiet --verbose --refresh --best --nobest --allowerasing --skip-broken
      --skip-unavailable --nodocs --cacheonly --security --noplugins --showduplicates --enablerepo= --disablerepo=
      --repo= --exclude= --disableexcludes= --disableplugin= --releasever= --color=`,
    looks: "--assumeno",
    insecure: "--nogpgcheck --no-gpgchecks",
    unknown: "-c,--config= --installroot= --repofrompath=",
    besides: (line) => (line.all("setopt").every((setting) => DNF_PLAIN.test(setting)) ? [] : undefined),
    isInsecure: (line) => line.all("setopt").some((setting) => /(?:gpgcheck|sslverify)=(?:0|false|no)/i.test(setting)),
    commands: {
      ...verbs(
        "install in reinstall localinstall groupinstall builddep",
        "update upgrade up downgrade distro-sync groupupdate",
        "remove erase rm autoremove groupremove",
        "check-update makecache clean list ls search info provides whatprovides repolist repoinfo repoquery grouplist help",
        "--installed --available --upgrades --updates --all --enabled --qf= --queryformat=",
      ),
      "group groups module": {
        commands: verbs("install", "update upgrade enable disable reset switch-to", "remove", "list info"),
      },
      swap: ({ operands }) => [...uninstalls(operands.slice(0, 1)), ...installs(operands.slice(1))],
      versionlock: { commands: verbs("", "add delete clear", "", "list") },
      "config-manager copr": YUM_SOURCES,
      download: fetchesPackages,
    },
  },
  "yum-config-manager": { ...YUM_SOURCES, harmless: `${YUM_SOURCES.harmless} -qy` },
  "amazon-linux-extras": { harmless: "-y", commands: verbs("install", "enable disable", "", "list info") },
  "rpm-ostree": {
    harmless: "-Ay --apply-live --idempotent --allow-inactive --assumeyes",
    commands: verbs("install", "upgrade", "uninstall", "status"),
  },
  rpm: {
    options: "-i,-U,-F,--upgrade,--freshen,--install -e,--erase -q,--query -K,--checksig --import -E,--eval=",
    harmless: `-aflphRv --all --quiet --hash --force --nodeps --replacepkgs --replacefiles --oldpackage --noscripts
      --allmatches --whatprovides --provides --requires --last --qf= --queryformat= --prefix=`,
    looks: "--test",
    insecure: "--nosignature --nodigest",
    describe: rpm,
  },
  zypper: {
    harmless: `-lnqtvy -s= --non-interactive --quiet --terse --verbose --no-refresh --no-confirm --force --no-recommends
      --gpg-auto-import-keys --auto-agree-with-licenses --allow-downgrade --allow-vendor-change --force-resolution
      --oldpackage --replacefiles --clean-deps --from= --repo=`,
    insecure: "--no-gpg-checks --allow-unsigned-rpm",
    commands: {
      "install in": { harmless: "-fC -rt= --type=", describe: INSTALL },
      "update up dist-upgrade dup patch addlock al removelock rl": UPDATE,
      "remove rm": { harmless: "-u", describe: REMOVE },
      "refresh ref clean search se info if repos lr packages pa list-updates lu what-provides wp help": looking(
        "-adfisux -rt= --installed-only --match-exact --details --type=",
      ),
      "addrepo ar": {
        options: "-r,--repo=",
        harmless: "-cfg -np= --check --refresh --gpgcheck --name= --priority=",
        insecure: "-G,--no-gpgcheck",
        describe: (line) => addsSource("/etc/zypp/repos.d", [...line.operands, ...line.all("repo")]),
      },
      "removerepo rr": () => removes([`/etc/zypp/repos.d/${WILDCARD}`]),
      "modifyrepo mr": { harmless: "-def -p=", describe: () => edits(`/etc/zypp/repos.d/${WILDCARD}`) },
    },
  },
  "transactional-update": {
    harmless: "-cdnq --no-selfupdate --continue --drop-if-no-change --non-interactive --quiet",
    stopAtOperand: true,
    commands: {
      run: { stopAtOperand: true, describe: ({ operands }) => starts(operands) },
      pkg: { onlyOperands: true, describe: ({ operands }) => starts(["zypper", ...operands]) },
    },
  },
  apk: {
    options: "-X,--repository=",
    harmless: `-aflqruUv -t= --quiet --verbose --no-cache --no-progress --update --update-cache --upgrade --available
      --latest --purge --force-overwrite --no-interactive --virtual=`,
    looks: "-s,--simulate",
    asks: "-V --print-arch",
    insecure: "--allow-untrusted --no-check-certificate",
    besides: (line) => effects("download", line.all("repository").filter(isUrl)),
    commands: verbs(
      "add",
      "upgrade fix",
      "del",
      "update search info list policy version cache",
      "-eILtx --installed --upgradable",
    ),
  },
  "pacman yay paru": {
    options: "-S,--sync -R,--remove -U,--upgrade -Q,-T,-F,--query -s,-i,-l,-g,-p,--info,--search -u,--sysupgrade",
    harmless: "-cdemnoqvy --refresh --noconfirm --needed --quiet --noprogressbar --asdeps --overwrite= --ignore=",
    asks: "-V",
    describe: pacman,
  },
  "pacman-key": {
    harmless: "-ar --init --populate --add --recv-keys --lsign-key --keyserver=",
    describe: () => edits("/etc/pacman.d/gnupg"),
  },
  emerge: {
    options: "-C,-c,--depclean,--unmerge",
    harmless: "-1aDnNquv --ask=? --quiet --verbose --noreplace --oneshot --update --deep --newuse",
    looks: "-ps --pretend --search --sync --info",
    describe: (line) => (line.has("unmerge") ? REMOVE(line) : INSTALL(line)),
  },
  "xbps-install": {
    options: "-u,--update",
    harmless: "-fSy --sync --yes",
    describe: (line) => (line.operands.length > 0 ? INSTALL(line) : line.has("update") ? UPDATE(line) : []),
  },
  "xbps-remove urpme removepkg": { harmless: "-oRy --yes --auto", describe: REMOVE },
  "xbps-query": looking("-lRs"),
  "urpmi installpkg tce-load": { harmless: "-iw --auto --force", describe: INSTALL },
  "opkg eopkg swupd slackpkg": {
    harmless: "-y --yes-all --force-reinstall",
    commands: verbs(
      "install it bundle-add",
      "upgrade up",
      "remove rm bundle-remove",
      "update update-repo list list-installed info search status print-architecture",
    ),
  },
  snap: {
    harmless: "--classic --edge --beta --candidate --stable --purge --channel= --revision=",
    insecure: "--dangerous",
    commands: {
      ...verbs("install", "refresh revert", "remove", "list info find version services connections"),
      "start restart enable": ({ operands }) => effects("service", operands),
      "stop disable": ({ operands }) => effects("service", operands, "stop"),
    },
  },
  flatpak: {
    harmless: "-y --assumeyes --noninteractive --user --system --if-not-exists --or-update",
    insecure: "--no-gpg-verify",
    commands: {
      ...verbs("install", "update", "uninstall remove", "list info search remotes remote-list", "--app --columns="),
      "remote-add": ({ operands }) => addsSource("/var/lib/flatpak/repo", operands),
    },
  },
};
