import type { ByteString } from "../core/bytes.js";
import { HOME, OWN_FOLDER, PROCESS_ID, shownPath, WORK, zoneOf } from "../sandbox/host.js";
import { withStars } from "../sandbox/wildcard.js";

// What a path means to a machine. Every pattern is for a path as `asTarget` gives it.

const SHELL_FILES =
  "profile|bashrc|bash_(?:profile|login|logout|aliases)|zshrc|zshenv|zprofile|zlogin|zlogout|kshrc|mkshrc|shrc|" +
  "cshrc|tcshrc|login|xonshrc|\\*rc";

export const PROFILE = new RegExp(
  [
    String.raw`(?:^|/)\.(?:${SHELL_FILES})$`,
    String.raw`/\.(?:bashrc|zshrc|profile)\.d/.`,
    String.raw`/fish/(?:config\.fish$|conf\.d/.)`,
    String.raw`/(?:nushell/(?:config|env)\.nu|elvish/rc\.elv)$`,
    String.raw`^(?:/usr/local)?/etc/(?:zsh/)?(?:profile|profile\.d/.+|bashrc|bash\.bashrc|zshrc|zshenv|zprofile|csh\.\w+|environment)$`,
  ].join("|"),
);

export const SUDOERS = /^(?:\/usr\/local|\/private)?\/etc\/(?:sudoers(?:\.d\/.+)?|doas\.conf)$/;
export const ACCOUNTS = /^\/etc\/(?:passwd|shadow|group|gshadow)$/;
export const CRON = /^\/(?:etc\/(?:crontab$|cron\.\w+\/.)|var\/spool\/cron\/.)/;
export const PRIVATE =
  /^(?:~|\/root|\/home|\/Users)(?:\/|$)|^\/etc\/(?:g?shadow|master\.passwd|sudoers|ssh\/.*key$|ssl\/private)|^\/proc\/.*\/environ$/;

/** Writing to these changes nothing that lasts. */
export const PASSING = /^\/dev\/(?:null|zero|tty|console|std(?:in|out|err)|fd\/.*|shm\/.*)$|^\/proc\/self\/fd\//;

/** A process id, or what mktemp makes of a template. */
const MADE_UP_NUMBER = new RegExp(`X*${PROCESS_ID}\\d*`, "g");
/** The folder in which the analysis places the host's programs, or a folder above it. */
const SOME_FOLDER = new RegExp(`/usr(?:/${PROCESS_ID})+`, "g");
const HOME_FOLDER = new RegExp(`${HOME}(?![\\w.-])`, "g");

/** Bash opens a connection for such a name. */
export const SOCKET = /^\/dev\/(?:tcp|udp)\//;
export const LOGIN_KEYS = /\/\.ssh\/authorized_keys2?$/;
export const UNIT = /\/systemd\/(?:system|user)\/.*\.(?:service|conf)$/;
const STARTED_BY_SYSTEM =
  /^\/etc\/(?:rc\.local$|init\.d\/.|update-motd\.d\/.|cron\.(?:hourly|daily|weekly|monthly)\/.)/;

/** Whether other programs run or obey what a file holds. */
export function isObeyed(target: ByteString): boolean {
  return [PROFILE, SUDOERS, ACCOUNTS, CRON, LOGIN_KEYS, UNIT, STARTED_BY_SYSTEM, /\.(?:plist|desktop)$/].some((kind) =>
    kind.test(target),
  );
}

/** The shell text that something will later run, if `text` is written to `path`. */
export function laterText(path: ByteString, text: ByteString): ByteString | undefined {
  const target = asTarget(path);
  const commands = (line: RegExp): ByteString => [...text.matchAll(line)].map((found) => `${found[1]}\n`).join("");
  if (UNIT.test(target)) return commands(/^Exec(?:Start|Stop|Reload)\w*=[-@+!:]*(.*(?:\\\n.*)*)/gm);
  if (STARTED_BY_SYSTEM.test(target)) return /^#!(?!.*sh\b)/.test(text) ? undefined : text;
  // The tables in /etc name a user before the command.
  if (CRON.test(target))
    return commands(
      new RegExp(
        String.raw`^[ \t]*(?:@\w+|[\d*]\S*(?:[ \t]+\S+){4})[ \t]+${target.startsWith("/etc") ? String.raw`\S+[ \t]+` : ""}(.*)`,
        "gm",
      ),
    );
  return PROFILE.test(target) && !/csh|\.login$|fish|\.nu$|\.elv$|xonsh|environment$/.test(target) ? text : undefined;
}

/** A path as an effect names it. One in the working folder begins with `./`. */
export function asPathTarget(path: ByteString): ByteString {
  const target = asTarget(path);
  return zoneOf(path) === "inside" && target !== "." ? `./${target}` : target;
}

/** A text without the values that the fake host made up. */
export function asTarget(text: ByteString): ByteString {
  const shown = withStars(text[0] === "/" ? shownPath(text) : text);
  return shown
    .replaceAll(withStars(OWN_FOLDER), "*")
    .replace(HOME_FOLDER, "~")
    .replaceAll(WORK, "*")
    .replace(SOME_FOLDER, "*")
    .replace(MADE_UP_NUMBER, "*")
    .replace(/\*\*+/g, "*");
}
