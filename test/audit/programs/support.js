import { spawnSync } from "node:child_process";
import { describeProgram } from "../../../src/audit/programs/index.js";
import { WILDCARD, withStars } from "../../../src/sandbox/wildcard.js";
import { hasPeer, requirePeer } from "../../support/peers.js";

/** No network, no other process, and nothing to write to. */
export const JAIL = ["--unshare-all", "--die-with-parent", "--ro-bind", "/", "/", "--dev", "/dev", "--tmpfs", "/tmp"];

export function hasJail() {
  return hasPeer("bwrap") && requirePeer("a working bwrap", spawnSync("bwrap", [...JAIL, "true"]).status === 0);
}

/** Splits at blanks outside single quotes. `§` is a part that is known only at run time. */
function wordsOf(command) {
  return command.match(/(?:'[^']*'|[^' ])+/g).map((word) => word.replaceAll("'", "").replaceAll("§", WILDCARD));
}

/** `command <<< text` feeds it that text. */
export function actionsOf(command) {
  const [words, input] = command.split(" <<< ");
  const [path, ...args] = wordsOf(words);
  return describeProgram({ name: path.replace(/.*\//, ""), path, args, input: input?.replaceAll("§", WILDCARD) });
}

/** An action in a few words: what it does, its paths or target, and then its other fields in brackets. */
export function shown({ does, effect, target, url, from, path, to, words, text, isFolder, into, ...rest }) {
  const subjects = [target, url, from, path, to, words?.join(" "), does === "print" ? text : undefined];
  const fields = Object.entries({ ...rest, text: does === "effect" && effect !== "unknown" ? text : undefined })
    .filter(([, value]) => value !== undefined && value !== false)
    .map(([name, value]) => (value === true ? name : `${name}=${value}`));
  const head = [effect ?? does, ...subjects.filter((subject) => subject !== undefined)].join(" ");
  return withStars(fields.length > 0 ? `${head} (${fields.join(" ")})` : head);
}
