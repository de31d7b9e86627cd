import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { changesSystem, edits, named, reads, removes, setsMode, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { looking, type Program, type Programs } from "./program.js";

/** A helper that rebuilds one file or folder, whatever its operands. */
function rebuilds(path: ByteString, harmless = ""): Program {
  return { harmless, describe: () => edits(path) };
}

/** A helper that keeps a cache in the folder that it is given. */
function caches(name: ByteString, usual: ByteString, harmless: string): Program {
  return { harmless, describe: ({ operands: [folder = usual] }) => writes([`${folder}/${name}`]) };
}

/** A helper that links a file of each name into `folder`, or takes the link away. */
function enables(folder: ByteString): Program {
  const describe = ({ name, operands }: CommandLine): Action[] => {
    const links = named(operands).map((one) => `${folder}/${WILDCARD}${one}${WILDCARD}`);
    return name.includes("dis") ? removes(links) : writes(links);
  };
  return { harmless: "-fq --quiet --force", describe };
}

function alternatives(line: CommandLine): Action[] | undefined {
  const { operands } = line;
  if (line.has("remove")) return removes([`/etc/alternatives/${operands[0] ?? WILDCARD}`]);
  if (line.has("set")) return writes([`/etc/alternatives/${operands[0] ?? WILDCARD}`]);
  if (!line.has("install")) return undefined;
  // LINK NAME PATH PRIORITY, and then LINK NAME PATH for each --slave.
  const places = operands.flatMap((_, at) => (at === 0 || (at > 3 && at % 3 === 1) ? at : []));
  return places.map((at) => ({
    does: "link",
    from: operands[at + 2] ?? WILDCARD,
    to: operands[at] ?? "",
    into: false,
  }));
}

function divert(line: CommandLine): Action[] {
  const [path = WILDCARD] = line.operands;
  const to = line.get("divert") ?? `${path}.distrib`;
  const [from, moved] = line.has("remove") ? [to, path] : [path, to];
  const moves: Action[] = line.has("rename") ? [{ does: "move", from, to: moved, into: false }] : [];
  return [...edits("/var/lib/dpkg/diversions"), ...moves];
}

function statOverride(line: CommandLine): Action[] {
  const [, , mode, path] = line.operands;
  return [...edits("/var/lib/dpkg/statoverride"), ...(line.has("add") ? setsMode([path], mode) : [])];
}

const DESKTOP_FILES = "~/.local/share";

/** The helpers with which a distribution or a desktop keeps its settings and caches. */
export const CONFIGURATION: Programs = {
  "update-alternatives alternatives": {
    options: "--install --auto,--config,--set --remove-all,--remove",
    harmless: "--slave --follower --force --quiet --verbose",
    looks: "--display --query --list --get-selections",
    describe: alternatives,
  },
  "dpkg-divert": {
    options: "--rename --remove --divert=",
    harmless: "--add --local --no-rename --quiet --package=",
    looks: "--list --listpackage --truename --test",
    describe: divert,
  },
  "dpkg-statoverride": {
    options: "--add",
    harmless: "--update --remove --force --force-all --quiet",
    looks: "--list",
    describe: statOverride,
  },
  "debconf-set-selections": {
    harmless: "-v --verbose",
    looks: "-c,--checkonly",
    describe: ({ operands }) => [...reads(operands), ...edits("/var/cache/debconf/config.dat")],
  },
  "debconf-show debconf-get-selections": looking(),
  ldconfig: {
    options: "-N -X",
    harmless: "-v --verbose",
    looks: "-pV --print-cache",
    describe: (line) => (line.has("N") && line.has("X") ? [] : edits("/etc/ld.so.cache")),
  },
  "update-ca-certificates": rebuilds("/etc/ssl/certs", "-fv --fresh --verbose"),
  "update-ca-trust": rebuilds("/etc/pki/ca-trust/extracted"),
  "locale-gen localedef": rebuilds("/usr/lib/locale", "-c -fi= --purge --keep-existing"),
  "update-locale": rebuilds("/etc/default/locale", "--reset"),
  "add-shell remove-shell": rebuilds("/etc/shells"),
  "setup-apkrepos": rebuilds("/etc/apk/repositories", "-1cfr"),
  "mandb makewhatis": rebuilds("/var/cache/man", "-cpq --quiet --create"),
  "systemd-tmpfiles": { harmless: "--create", describe: changesSystem },
  "a2enmod a2dismod": enables("/etc/apache2/mods-enabled"),
  "a2ensite a2dissite": enables("/etc/apache2/sites-enabled"),
  "a2enconf a2disconf": enables("/etc/apache2/conf-enabled"),
  "lighty-enable-mod lighty-disable-mod lighttpd-enable-mod lighttpd-disable-mod":
    enables("/etc/lighttpd/conf-enabled"),
  "phpenmod phpdismod": enables("/etc/php"),
  "update-desktop-database": caches("mimeinfo.cache", "/usr/share/applications", "-qv --quiet"),
  "update-mime-database": caches("mime.cache", "/usr/share/mime", "-nV"),
  "gtk-update-icon-cache update-icon-caches": caches("icon-theme.cache", "/usr/share/icons", "-fqt --force --quiet"),
  "glib-compile-schemas": caches("gschemas.compiled", "/usr/share/glib-2.0/schemas", ""),
  "fc-cache": rebuilds("~/.cache/fontconfig", "-frsv --force --really-force --verbose"),
  "fc-list xdg-user-dir desktop-file-validate": looking("-q"),
  "xdg-desktop-menu xdg-desktop-icon xdg-icon-resource xdg-mime xdg-settings": {
    harmless: "--novendor --noupdate --mode= --size= --theme= --context=",
    commands: {
      "install forceupdate": () => writes([`${DESKTOP_FILES}/${WILDCARD}`]),
      uninstall: () => removes([`${DESKTOP_FILES}/${WILDCARD}`]),
      "default set": () => edits("~/.config/mimeapps.list"),
      "query get check": looking(),
    },
  },
  "desktop-file-install": {
    options: "--dir=",
    harmless: "--rebuild-mime-info-cache",
    describe: (line) =>
      line.operands.map((from) => ({
        does: "copy",
        from,
        to: line.get("dir") ?? "/usr/share/applications",
        into: true,
      })),
  },
  "gsettings dconf": {
    harmless: "-f",
    commands: {
      "set reset write load": () => edits("~/.config/dconf/user"),
      "get read dump list list-keys list-schemas list-recursively": looking(),
    },
  },
  defaults: {
    commands: {
      "write delete": {
        onlyOperands: true,
        describe: ({ operands: [domain = WILDCARD] }) =>
          edits(domain[0] === "/" ? domain : `~/Library/Preferences/${domain}.plist`),
      },
      "read read-type domains": looking("-g"),
    },
  },
};
