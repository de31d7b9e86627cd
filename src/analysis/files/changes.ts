import type { ByteString } from "../../core/bytes.js";
import { toBytes } from "../../core/bytes.js";
import { baseName } from "../../core/names.js";
import type { Action } from "../../sandbox/actions.js";
import { SCRIPT } from "../../sandbox/host.js";
import { commandKey } from "../../sandbox/journal.js";
import { SOME_NAME, WILDCARD } from "../../sandbox/wildcard.js";
import { parseMode } from "../../utilities/support/files/modes.js";
import type { Analysis } from "../analysis.js";
import { attempt, resolved, spotOf, unknownText } from "./contents.js";
import { contentOf, noteSource, sourceOf, useDownload } from "./downloads.js";

// What the programs that move files about do, whatever the folders hold.

/** Folders that any host has, though the fake one lacks them. */
const USUAL_FOLDER =
  /(?:\/s?bin|\/lib(?:64)?|\/share|\/man\d?|\.d|\/systemd\/(?:system|user)|\/[Aa]pplications|\/Launch\w+|^\/(?:opt|usr|usr\/local|var\/www(?:\/html)?))$/;

type Transfer = Extract<Action, { into: boolean }>;

/** An installer's payload is not unpacked again: the exact interpreter has its members. */
export function unpack(analysis: Analysis, from: ByteString, to: ByteString): void {
  const { files, shell, knowledge } = analysis;
  const source = contentOf(analysis, from).marks?.comesFrom;
  const at = spotOf(analysis, to);
  if (!at) return;
  if (source === undefined && from !== "-") attempt(() => files.openRead(from));
  // A wildcard right below the root would stand for a path of which nothing is known.
  const inner = at.path === "/" ? `/${SOME_NAME}` : `${at.path}/${WILDCARD}`;
  if (at.zone === "outside") files.noteChange(files.locate(inner), "unpacks", { from: resolved(analysis, from) });
  const payload = source === SCRIPT ? knowledge.payloadOf(shell.part) : undefined;
  if (at.zone === "outside" && source !== undefined && !payload) useDownload(analysis, source);
  if (payload) analysis.unpackers.add(commandKey(shell.journal.origin));
  else noteSource(analysis, to, source);
  for (const [name, node] of payload ?? []) {
    if (node.type === "file") files.memberNames.set(node.data, name);
    files.plant(`${at.path}/${name}`, node);
  }
}

/** Copies, moves or links. `when` is the mishap that the name of the source is owed to. */
export function transfer(analysis: Analysis, { does, from, to, into, mode }: Transfer, when: string | undefined): void {
  const { files, shell } = analysis;
  const model = files.peek(from);
  // A sentence names no file that is there, so a shell gets no further with it.
  if (shell.journal.prose && !model && from[0] !== "/") return;
  const isFolder =
    into || files.peek(to, does !== "link")?.type === "directory" || USUAL_FOLDER.test(to) || to.endsWith("/");
  const keepsName = isFolder && !(model?.type === "directory" && !into && !files.peek(to));
  const target = spotOf(analysis, keepsName ? `${to}/${baseName(from)}` : to, does === "copy");
  const origin = spotOf(analysis, from, does === "copy");
  if (!target || !origin) return;
  if (does === "link") return void attempt(() => files.symlink(from, target.path));
  const source = sourceOf(analysis, from);
  if (!files.copyTree(origin, target, does === "move" ? "moves a file to" : "writes")) {
    if (source === undefined && does === "copy") files.noteRead(origin);
    const unknown = shell.sandbox.tree.file(0o755);
    unknown.data.append(toBytes(WILDCARD));
    if (!files.peek(target.path)?.type.startsWith("dir"))
      files.plant(target.path, { ...unknown, marks: unknownText(source).marks });
  }
  noteSource(analysis, target.path, source);
  if (source !== undefined && source !== SCRIPT && target.zone === "outside") useDownload(analysis, source);
  if (mode !== undefined) setMode(analysis, target.path, mode, false, undefined);
  if (does === "move" && origin.path !== target.path) files.takeAway(origin, ["move"], when);
}

/** A mode that cannot be read is taken to change only who may run the file. */
export function setMode(
  analysis: Analysis,
  path: ByteString,
  mode: ByteString,
  isRecursive: boolean,
  when: string | undefined,
): void {
  const { files } = analysis;
  const at = spotOf(analysis, path);
  if (!at) return;
  const { type = "file", mode: old = 0o644 } = files.store.peek(at.path) ?? {};
  const change = mode.length < 64 ? parseMode(mode, 0o022) : undefined;
  files.changeMode(at, change?.({ type, mode: old }) ?? old | 0o111, {
    how: isRecursive ? ["recursive"] : [],
    text: mode,
    when,
  });
}
