import type { ByteString } from "../../core/bytes.js";
import { HOME, WORK } from "../../sandbox/host.js";
import type { MarkedText } from "../../sandbox/marks.js";
import { MADE_UP } from "../../sandbox/marks.js";
import { isWild, startsAnywhere } from "../../sandbox/wildcard.js";
import { setting } from "../../sh/variables/look-up.js";
import type { Analysis } from "../analysis.js";
import { FAILED, FOLDER, hardlyFails } from "../analysis.js";
import { print, spotOf, unknownText } from "../files/contents.js";
import { mayBeFetched } from "../files/downloads.js";
import type { Spot } from "../files/store.js";
import { lineOf } from "../flow/subshells.js";
import type { Reach } from "../state/choice.js";
import { Choice, FAILURE, HOST, MISHAP, SURE } from "../state/choice.js";
import { isOpen } from "../values/conditions.js";
import type { OpenBuiltin } from "./builtin.js";

// `cd` and its kin. Whether a folder can be entered is an ordinary parting.

const STACK = "folder stack";
/** Any host has these. */
const EVERYWHERE = /^\/(?:|tmp|etc|usr|var|bin|dev|usr\/bin)$/;

/** What it takes for a folder to be entered, and for that to fail. */
function chances(analysis: Analysis, { path, zone }: Spot): [succeeds: Reach, fails: Reach | undefined] {
  const { store } = analysis.files;
  const version = store.peek(path);
  const isLocked = version?.type === "directory" && !(version.mode & 0o100);
  const isAbove = `${WORK}/`.startsWith(`${path}/`) || path === HOME || EVERYWHERE.test(path);
  if (isAbove || (store.isSureFolder(path) && !isLocked)) return [SURE, undefined];
  // The script has unpacked it, or nothing is known of where it lies.
  const isLikely = (zone === "outside" ? startsAnywhere(path.slice(1)) : isWild(path)) || mayBeFetched(analysis, path);
  if (isLikely && !isLocked) return [SURE, analysis.fragile.has(FOLDER) ? MISHAP : undefined];
  return zone === "outside" ? [SURE, FAILURE] : [HOST, HOST];
}

function enter(analysis: Analysis, { text, marks }: MarkedText): boolean {
  const { state, variables, files } = analysis;
  const before = { folder: variables.get(FOLDER), named: variables.get("PWD") };
  // After `cd link`, a shell's `cd ..` goes back by name.
  const named = before.named?.text?.[0] === "/" && text.includes("..") ? before.named.text : files.cwd;
  const logical = text[0] === "/" || startsAnywhere(text) ? text : `${named}/${text}`;
  const at = spotOf(analysis, named === files.cwd ? text || "." : withoutDots(logical));
  // Which paths have made the folder decides on which it can be entered.
  if (at) state.decideBy(files.store.slot(at.path), (version) => version?.type);
  const [succeeds, fails] = at ? chances(analysis, at) : [SURE, SURE];
  const isEntered = at && (fails === undefined || state.decide(Choice.of(undefined, [true, succeeds], [false, fails])));
  analysis.status = !isEntered ? FAILED : fails === undefined ? hardlyFails() : 0;
  if (!isEntered) {
    variables.set(FOLDER, { text: files.cwd, marks: { mishap: `the cd on line ${lineOf(analysis)} fails` } });
    return false;
  }
  const mishap = marks?.mishap ?? at.when;
  const isThroughLink = !isWild(logical) && !logical.includes("..") && withoutDots(logical) !== at.path;
  const shown = startsAnywhere(at.path.slice(1)) ? at.path.slice(1) : at.path;
  variables.set("OLDPWD", { text: before.named?.text, marks: before.named?.marks, attributes: "x" });
  variables.set("PWD", {
    text: isThroughLink ? withoutDots(logical) : shown,
    marks: { ...MADE_UP, mishap },
    attributes: "x",
  });
  variables.set(FOLDER, { text: at.path, marks: mishap ? { mishap } : undefined });
  return true;
}

function withoutDots(path: ByteString): ByteString {
  const names: ByteString[] = [];
  for (const name of path.split("/")) {
    if (name === ".." && !WORK.startsWith(`/${names.join("/")}`) && !isWild(names.at(-1) ?? "")) names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}

export const cd: OpenBuiltin = (analysis, [name, ...args], lost) => {
  const { variables, shell } = analysis;
  const [given, extra] = args.filter(({ text }) => !/^-(?:[LPe]+|-)$/.test(text));
  // Bash has no `chdir`, and wants only one folder.
  if ((name.text === "chdir" || (extra && !isOpen(extra))) && analysis.isBash()) analysis.status = FAILED;
  else if (!given) enter(analysis, { text: setting(shell, "HOME") ?? "", marks: lost });
  else if (given.text === "-") {
    const { text, marks } = variables.get("OLDPWD") ?? {};
    if (enter(analysis, text === undefined ? unknownText() : { text, marks }))
      print(analysis, { text: setting(shell, "PWD") ?? "", marks: MADE_UP });
  } else enter(analysis, setting(shell, "CDPATH") && !/^[/.]/.test(given.text) ? unknownText() : given);
  return true;
};

/** `pushd` and `popd`. With anything but one folder, or with none, they lead to a folder that is not known. */
export const folderStack: OpenBuiltin = (analysis, [name, given, extra]) => {
  const { variables, files } = analysis;
  const top = variables.get(STACK);
  if (extra || (name.text === "pushd" ? !given || /^[-+]/.test(given.text) : given)) enter(analysis, unknownText());
  else if (given) {
    const left = { text: files.cwd, marks: variables.get(FOLDER)?.marks, hidden: top };
    if (enter(analysis, given)) variables.set(STACK, left);
  } else if (top?.text === undefined) analysis.status = FAILED;
  else {
    variables.set(STACK, top.hidden);
    enter(analysis, { text: top.text, marks: top.marks });
  }
  print(analysis, unknownText());
  return true;
};
