import { UNKNOWN_TEXT, writesContent } from "./terms.js";
import type { Deed } from "./types.js";

/**
 * The folders under which each program keeps a subfolder. `/etc` is not one, since the system obeys the files there.
 */
const SHARED =
  /^(?:~\/\.local\/(?:share|lib|state|opt)\/|~\/\.(?:config|cache)\/|~\/Library\/(?:Application Support|Caches)\/|~\/(?=\.)|\/(?:opt|srv)\/|\/usr\/(?:local\/)?(?:lib|libexec|share)\/|\/usr\/local\/|\/var\/(?:lib|log|cache)\/)(?=[^/])/;

/** Folders there that many programs share, or whose files a shell, a desktop or a common tool obeys. */
const NOBODYS_OWN = new Set(
  `local config cache bin sbin lib lib32 lib64 libexec share etc include src man var opt state ssh gnupg pki aws azure
  gcloud kube docker containers git gh hg subversion npm pip pypoetry gem m2 gradle systemd autostart environment dbus
  applications mime polkit pam security sudo udev modules modprobe sysctl tmpfiles sysusers binfmt kernel firmware cron
  apt dpkg rpm yum dnf pacman keyrings ca-certificates ssl bash bashrc bash-completion zsh zshrc profile fish nushell
  elvish vim nvim emacs tmux code vscode mozilla chromium google-chrome python perl ruby node_modules homebrew x`.split(
    /\s+/,
  ),
);

/** Writes that are plain enough to be allowed throughout a folder. */
const FOLDABLE = /^(?:replace|edit|append|folder|mode|owner|recursive|root|with-options)$/;

export interface Fold {
  readonly folder: string;
  /** What the rule for the whole folder must say. */
  readonly deed: Deed;
}

/** The folders of the script's own in which it writes at several paths. */
export function foldsOf(deeds: readonly Deed[]): Fold[] {
  const groups = new Map<string, Deed[]>();
  for (const deed of deeds) {
    const own = deed.kind === "write" && deed.words.every((word) => FOLDABLE.test(word)) && ownFolderOf(deed.target);
    const key = `${own} ${deed.words.includes("root")} ${deed.words.includes("with-options")}`;
    if (own && !groups.get(key)?.push(deed)) groups.set(key, [deed]);
  }
  const orders = deeds.flatMap(({ target, text }) => (ownFolderOf(target) || text === undefined ? [] : text));
  // A file that a start-up file or a unit names will be run too, so its text stays pinned.
  const isObeyed = ({ target }: Deed): boolean =>
    orders.some((text) => text.includes(target.slice(target.lastIndexOf("/"))));
  return [...groups.values()].flatMap((group) => {
    const paths = [...new Set(group.map(({ target }) => target))];
    if (paths.length < 2) return [];
    const folder = commonFolder(paths);
    const known = group.filter(
      ({ text, words }) => text !== undefined && text !== UNKNOWN_TEXT && writesContent(words),
    );
    const text = known.length === 0 || known.some(isObeyed) ? UNKNOWN_TEXT : undefined;
    const words = [...new Set(group.flatMap((deed) => deed.words))];
    return { folder, deed: { kind: "write", target: folder, words, text } };
  });
}

function ownFolderOf(path: string): string | undefined {
  const [shared] = SHARED.exec(path) ?? [];
  if (shared === undefined || path.includes("/..")) return undefined;
  const [name = ""] = path.slice(shared.length).split("/");
  const stem = name
    .toLowerCase()
    .replace(/^\./, "")
    .replace(/\.d$|(?<![\d.-])[\d.-]+$/, "");
  const isShared = NOBODYS_OWN.has(stem) || name.includes("*") || name.includes("-linux-");
  return isShared ? undefined : shared + name;
}

function commonFolder(paths: readonly string[]): string {
  const [first = [], ...others] = paths.map((path) => path.split("/"));
  const end = first.findIndex((part, index) => others.some((parts) => parts[index] !== part));
  return (end < 0 ? first : first.slice(0, end)).join("/");
}
