import type { ByteString } from "../../core/bytes.js";
import { baseName } from "../../core/names.js";
import type { HostName, SYSTEMS } from "../../core/options.js";
import { SOME_NAME, WILDCARD } from "../../sandbox/wildcard.js";

// What a kind of machine that the user names says of itself.

type System = (typeof SYSTEMS)[number];

interface Traits {
  /** The fields of /etc/os-release that do not change with the version. */
  readonly release?: string;
  /** The file by which older scripts know the system. */
  readonly marker?: ByteString;
  readonly managers: string;
}

const TRAITS: Readonly<Record<System, Traits>> = {
  debian: {
    release: 'ID=debian\nNAME="Debian GNU/Linux"',
    marker: "/etc/debian_version",
    managers: "apt apt-get dpkg",
  },
  ubuntu: {
    release: "ID=ubuntu\nID_LIKE=debian\nNAME=Ubuntu",
    marker: "/etc/debian_version",
    managers: "apt apt-get dpkg",
  },
  fedora: {
    release: 'ID=fedora\nNAME="Fedora Linux"',
    marker: "/etc/fedora-release /etc/redhat-release",
    managers: "dnf yum rpm",
  },
  alpine: { release: 'ID=alpine\nNAME="Alpine Linux"', marker: "/etc/alpine-release", managers: "apk" },
  arch: { release: 'ID=arch\nNAME="Arch Linux"', marker: "/etc/arch-release", managers: "pacman" },
  macos: { managers: "brew" },
};

const MANAGERS = /^(?:apt(?:-get)?|dpkg|dnf|yum|rpm|zypper|apk|pacman|emerge|xbps-install|pkg|brew)$/;
const RELEASE_FILE = /^\/(?:etc\/(?:[\w-]+[-_](?:release|version))|usr\/lib\/os-release)$/;
const VERSIONED = "PRETTY_NAME VERSION VERSION_ID VERSION_CODENAME";

function parts(host: HostName): { system: System; isMac: boolean; machine: string } {
  const [system, processor] = host.split("/") as [System, string];
  const isMac = system === "macos";
  return { system, isMac, machine: processor === "arm64" && !isMac ? "aarch64" : processor };
}

/** The files that tell which system it is. */
export function filesOfHost(host: HostName): [path: ByteString, text: ByteString][] {
  const { release, marker } = TRAITS[parts(host).system];
  if (!release || !marker) return [];
  const text = `${release}\n${VERSIONED.split(" ")
    .map((name) => `${name}="${WILDCARD}"\n`)
    .join("")}`;
  return [
    ["/etc/os-release", text],
    ["/usr/lib/os-release", text],
    ...marker.split(" ").map((path): [ByteString, ByteString] => [path, `${WILDCARD}\n`]),
  ];
}

/** Whether the host has a file, if its kind settles that. */
export function hasFile(host: HostName, path: ByteString): boolean | undefined {
  const { system, isMac } = parts(host);
  if (/^\/(?:usr\/)?s?bin\//.test(path)) return isMac ? undefined : hasProgram(host, baseName(path));
  if (!RELEASE_FILE.test(path) || (path.includes("lsb") && !isMac)) return undefined;
  return filesOfHost(host).some(([known]) => known === path) || (system === "fedora" && path === "/etc/system-release");
}

/** Whether the host has a program, if its kind settles that. Homebrew may be on any system, or not. */
export function hasProgram(host: HostName, name: ByteString): boolean | undefined {
  return MANAGERS.test(name) && name !== "brew"
    ? TRAITS[parts(host).system].managers.split(" ").includes(name)
    : undefined;
}

/** What `uname` prints for the letter of an option. */
export function unameField(host: HostName, letter: string): ByteString {
  const { isMac, machine, system } = parts(host);
  const name = isMac ? "Darwin" : "Linux";
  const all = `${name} ${WILDCARD} ${machine}${isMac ? "" : ` ${WILDCARD}Linux`}`;
  return { s: name, m: machine, a: all, o: isMac || system === "alpine" ? name : "GNU/Linux" }[letter] ?? WILDCARD;
}

export function variableOfHost(host: HostName, name: string): ByteString | undefined {
  const { isMac, machine, system } = parts(host);
  const type = isMac ? `darwin${SOME_NAME}` : system === "alpine" ? "linux-musl" : "linux-gnu";
  return name === "OSTYPE" ? type : name === "HOSTTYPE" ? machine : undefined;
}
