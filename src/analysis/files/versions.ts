import type { ByteString } from "../../core/bytes.js";
import { toByteString, toBytes } from "../../core/bytes.js";
import { ContentBuilder } from "../../core/content-builder.js";
import type { Budget } from "../../core/limits.js";
import type { MarkedText } from "../../sandbox/marks.js";
import type { FileNode, Node } from "../../sandbox/nodes.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import type { Alternative, Sort } from "../state/choice.js";
import { groupsOf, united } from "../state/choice.js";
import { coversText, textKey, widened } from "../state/widen.js";

// How the versions of a file that paths leave are compared, and kept few.

const MOST_VERSIONS = 8;
/** Longer files are data, and are not compared. */
const LONGEST_COMPARED = 1 << 14;

export type Version = Node | undefined;

function textOf(version: Version): ByteString {
  return version?.type === "file" ? toByteString(version.data.content().slice(0, LONGEST_COMPARED).bytes()) : "";
}

const keys = new WeakMap<Node, unknown>();

function keyOf(version: Version): unknown {
  if (version?.type !== "file")
    return version?.type === "symlink"
      ? `link ${version.target}`
      : version && `${version.type} ${version.mode & 0o100} ${!version.origin}`;
  if (version.data.length > LONGEST_COMPARED) return version;
  const key = keys.get(version) ?? `${version.mode} ${textKey({ text: textOf(version), marks: version.marks })}`;
  keys.set(version, key);
  return key;
}

export function versionSort(budget: Budget): Sort<Version> {
  const holding = (like: FileNode, { text, marks }: MarkedText): FileNode => {
    const data = new ContentBuilder(budget);
    data.append(toBytes(text));
    return { ...like, data, marks };
  };
  const widen = (files: readonly FileNode[]): FileNode => {
    const texts = files.map((one) => ({
      text: textOf(one) + (one.data.length > LONGEST_COMPARED ? WILDCARD : ""),
      marks: one.marks,
    }));
    return holding(files[0] as FileNode, widened(texts));
  };
  return {
    keyOf,
    covers: (wide, version) =>
      wide?.type === "file" &&
      version?.type === "file" &&
      wide.data.length <= LONGEST_COMPARED &&
      coversText(textOf(wide), textOf(version)),
    anything: (like) => (like?.type === "file" ? holding(like, widened([{ text: "", marks: like.marks }])) : like),
    thin: (all) => {
      const files = all.filter((one): one is Alternative<FileNode> => one.value?.type === "file");
      if (files.length <= MOST_VERSIONS) return all;
      // A download and a message that took its place have nothing in common.
      const groups = groupsOf(files, ({ value }) => value.marks?.comesFrom !== undefined);
      const others = all.filter(({ value }) => value?.type !== "file");
      return [...others, ...groups.map((group) => united(group, widen(group.map(({ value }) => value))))];
    },
  };
}
