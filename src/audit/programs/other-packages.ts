import { WILDCARD } from "../../sandbox/wildcard.js";
import { changesSystem, edits, effects, named } from "./builders.js";
import { INSTALL, installs, REMOVE, UPDATE, verbs } from "./packages.js";
import { looking, type Programs } from "./program.js";

/** The package managers of macOS, the BSDs, Solaris and Nix. */
export const OTHER_PACKAGES: Programs = {
  brew: {
    harmless: `-fqsv --force --quiet --verbose --cask --formula --HEAD --build-from-source --overwrite
      --ignore-dependencies`,
    looks: "--prefix --cellar --repo --repository --cache --caskroom",
    insecure: "--no-quarantine",
    commands: {
      ...verbs(
        "install reinstall",
        "upgrade link unlink pin unpin",
        "uninstall remove rm autoremove",
        "update cleanup list ls search info config doctor outdated shellenv deps leaves help",
        "-1 --versions --json=?",
      ),
      bundle: { harmless: "--no-lock --no-upgrade", reads: "--file=", describe: () => installs([]) },
      cask: { commands: verbs("install", "upgrade", "uninstall", "list") },
      tap: ({ operands }) => effects("download", [operands.at(-1)]),
      services: {
        commands: {
          "start restart run": ({ operands }) => effects("service", named(operands)),
          stop: ({ operands }) => effects("service", named(operands), "stop"),
          "list info": looking(),
        },
      },
    },
  },
  "pkg pkgin port": {
    harmless: "-fNqUvy --yes --force --quiet --accept",
    commands: verbs(
      "install in add bootstrap",
      "upgrade full-upgrade",
      "remove delete uninstall autoremove",
      "update selfupdate refresh clean info search list installed query version which",
      "-aex",
    ),
  },
  pkg_add: { options: "-u", harmless: "-Irvz", describe: (line) => (line.has("u") ? UPDATE(line) : INSTALL(line)) },
  "pkg_delete pkgrm": { harmless: "-fn", describe: REMOVE },
  "pkg_info pkginfo": looking("-aeElqQ"),
  pkgadd: {
    options: "-d=",
    harmless: "-Gn -a=",
    describe: (line) => installs([line.get("d"), ...line.operands.filter((word) => word !== "all")]),
  },
  // Solaris installs with it, and macOS looks up receipts.
  pkgutil: {
    options: "-i,--install",
    harmless: "-y --yes -t=",
    looks: "-U --pkgs=? --pkg-info=? --files --check-signature",
    describe: (line) => (line.has("install") ? INSTALL(line) : undefined),
  },
  installer: {
    options: "-package,-pkg=",
    harmless: "-verbose -verboseR -dumplog -target= -tgt=",
    insecure: "-allowUntrusted",
    wholeWords: true,
    describe: (line) => (line.has("pkg") ? installs([line.get("pkg")]) : undefined),
  },
  softwareupdate: {
    options: "-i,--install --install-rosetta",
    harmless: "-ar --all --recommended --agree-to-license --verbose",
    looks: "-l,--list --history",
    describe: (line) =>
      line.has("install-rosetta") ? installs(["Rosetta"]) : line.has("install") ? INSTALL(line) : undefined,
  },
  "xcode-select": {
    options: "--install -s,--switch= -r,--reset",
    looks: "-p,-v,--print-path",
    respell: (args) => args.map((word) => (/^-(?:print-path|switch)$/.test(word) ? `-${word}` : word)),
    describe: (line) => (line.has("install") ? installs(["Command Line Tools"]) : changesSystem(line)),
  },
  xcrun: { looks: "-f,--find --show-sdk-path --show-sdk-version", harmless: "--sdk=", describe: () => undefined },
  "nix-env": {
    options: "-i,--install -u,--upgrade -e,--uninstall",
    harmless: "-A --attr",
    looks: "-q,--query",
    describe: (line) => (line.has("uninstall") ? REMOVE : line.has("upgrade") ? UPDATE : INSTALL)(line),
  },
  nix: { commands: { profile: { commands: verbs("install add", "upgrade", "remove", "list") } } },
  "nix-channel": {
    harmless: "--add --remove --update",
    looks: "--list",
    describe: ({ operands }) => [...effects("download", [operands[0] ?? WILDCARD]), ...edits("~/.nix-channels")],
  },
};
