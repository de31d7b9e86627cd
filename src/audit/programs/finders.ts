import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { EVERY_NAME, SOME_NAME, WILDCARD } from "../../sandbox/wildcard.js";
import { inFolder, matchesOf, prints, removes, starts, unknown, writes } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import type { Programs } from "./program.js";

/** Words of find's expression that leave out no file, or only the folders. */
const UNSELECTIVE = /^(?:[()]|-(?:a|and|d|depth|xdev|mount|follow|noleaf|daystart|true|ignore_readdir_race|quit))$/;
const LIMITS = /^-(?:m(?:in|ax)depth|regextype)$/;
const TESTS = /^-(?:empty|executable|readable|writable|nouser|nogroup|false|prune)$/;
const VALUED_TESTS =
  /^-(?:i?(?:l?name|path|wholename|regex)|x?type|size|perm|user|group|[ug]id|links|inum|samefile|fstype|used|[acm](?:time|min)|[ac]?newer|newer[aBcm][aBcmt])$/;
const MOST_STARTS = 32;
const LONGEST_INPUT = 4096;

/** What `find` finds lies below one of its first words, and its name is known as far as `-name` says. */
function find(line: CommandLine): Action[] {
  const words = line.args.slice(line.args.findIndex((word) => !/^-[HLPEx]$/.test(word)));
  const first = words.findIndex((word) => /^(?:-.|[(!]$)/s.test(word));
  const given = first < 0 ? words : words.slice(0, first);
  const folders = given.length > 0 ? given.filter(Boolean) : ["."];
  const rest = words.slice(given.length).reverse();
  // With alternatives or negation, a name says nothing of what an action meets.
  const branches = rest.some((word) => /^(?:[!,]|-(?:o|or|not))$/.test(word));
  const actions: Action[] = [];
  let name = EVERY_NAME;
  // Nearly every file is older than a day or so, so its age alone spares little.
  const select = (by = ""): void => {
    isSelective = true;
    if (name === EVERY_NAME && !/^-(?:[acm](?:time|min)|maxdepth)$/.test(by)) name = WILDCARD;
  };
  let isSelective = false;
  let acts = false;
  let isFlat = false;
  // A name that is known may lie at any depth.
  const found = (folder: ByteString): ByteString[] =>
    (isFlat || name[0] === WILDCARD ? [name] : [name, `${SOME_NAME}/${name}`]).map(
      (rest) => `${folder.replace(/\/$/, "")}/${rest}`,
    );
  const act = (each: (folder: ByteString) => Action[]): void => {
    acts = true;
    for (const folder of folders) actions.push(...each(folder));
  };
  for (let word = rest.pop(); word !== undefined; word = rest.pop()) {
    if (UNSELECTIVE.test(word) || /^(?:[!,]|-(?:o|or|not))$/.test(word)) continue;
    if (LIMITS.test(word)) {
      const depth = rest.pop();
      isFlat ||= word === "-maxdepth" && depth === "1";
      if (word === "-maxdepth") select(word);
    } else if (TESTS.test(word)) select();
    else if (VALUED_TESTS.test(word)) {
      const value = rest.pop() ?? "";
      if (/^-i?name$/.test(word) && !branches) name = matchesOf(value);
      if (word !== "-type" || value !== "f") select(word);
    } else if (word === "-delete") act((folder) => (isSelective ? removes(found(folder)) : removes([folder], true)));
    else if (/^-print0?$/.test(word)) act((folder) => found(folder).flatMap(prints));
    else if (/^-(?:printf|ls)$/.test(word)) {
      if (word === "-printf") rest.pop();
      act(() => prints(WILDCARD));
    } else if (/^-f(?:print[0f]?|ls)$/.test(word)) {
      acts = true;
      actions.push(...writes([rest.pop()]));
      if (word === "-fprintf") rest.pop();
    } else if (/^-(?:exec|ok)(?:dir)?$/.test(word)) {
      const command = commandOf(rest);
      const filled = (path: ByteString) => command.map((one) => one.split("{}").join(path));
      const changesFolder = word.endsWith("dir");
      act((folder) =>
        changesFolder
          ? starts(inFolder(folder, filled(`./${name}`)))
          : found(folder).flatMap((path) => starts(filled(path))),
      );
    } else return [...actions, ...unknown(line)];
    if (actions.length > MOST_STARTS * 8) return [...actions, ...unknown(line)];
  }
  return acts ? actions : folders.flatMap(found).flatMap(prints);
}

/** Takes the words of `-exec`, from a list in reverse order. */
function commandOf(rest: ByteString[]): ByteString[] {
  const command: ByteString[] = [];
  for (let word = rest.pop(); word !== undefined && word !== ";"; word = rest.pop()) {
    if (word === "+" && command.at(-1) === "{}") break;
    command.push(word);
  }
  return command;
}

/** The words that xargs reads, as far as they are known. */
function itemsOf(line: CommandLine, byLine: boolean): ByteString[] {
  const { input } = line;
  const isPlain = input !== undefined && input.length < LONGEST_INPUT && !/["'\\]/.test(input);
  if (!isPlain || line.has("arg-file", "L", "max-lines")) return [WILDCARD];
  const delimiter = line.get("delimiter")?.replace("\\n", "\n");
  // What the table prints for `find -print0` ends in a line end.
  const separator = line.has("null") ? /[\0\n]/ : (delimiter ?? (byLine ? /\n\s*/ : /\s+/));
  const items = input.split(separator).filter(Boolean);
  return items.length > MOST_STARTS ? [WILDCARD] : items;
}

function xargs(line: CommandLine): Action[] {
  const words = line.operands.length > 0 ? line.operands : ["echo"];
  const mark = line.has("I", "replace") ? line.get("I", "replace") || "{}" : undefined;
  const items = itemsOf(line, mark !== undefined);
  if (mark !== undefined) return items.flatMap((item) => starts(words.map((word) => word.split(mark).join(item))));
  if (items.length === 0) return line.has("no-run-if-empty") ? [] : starts(words);
  const size = Number(line.get("max-args")) || items.length;
  return items.flatMap((_, at) => (at % size === 0 ? starts([...words, ...items.slice(at, at + size)]) : []));
}

export const FINDERS: Programs = {
  "find gfind": { onlyOperands: true, describe: find },
  "xargs gxargs": {
    options: `-0,--null -d,--delimiter= -I= -i,--replace=? -n,--max-args= -L= -l,--max-lines=? -r,--no-run-if-empty`,
    harmless: "-optx -Ps= --verbose --exit --open-tty --interactive --max-procs= --max-chars=",
    reads: "-a,--arg-file=",
    stopAtOperand: true,
    describe: xargs,
  },
};
