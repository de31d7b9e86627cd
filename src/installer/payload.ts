import type { Part } from "../core/archive.js";
import { type ByteString, encodeText, quote } from "../core/bytes.js";
import { baseName } from "../core/names.js";
import { isTemporaryName } from "../sandbox/bookkeeping.js";
import { HOME, SCRIPT, shownPath, WORK, zoneOf } from "../sandbox/host.js";
import type { Node } from "../sandbox/nodes.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import {
  detach,
  filesOf,
  isWithin,
  madeBelow,
  moveToTop,
  moveToWork,
  placeInWork,
  type Snapshot,
} from "./payload-tree.js";
import { isUnpacked, takeSnapshot, wasConsumed } from "./snapshot.js";
import { noteStartup } from "./startup.js";

interface Capture extends Snapshot {
  /** True if the simulated run ended here, so that no later snapshot may replace this one. */
  readonly final: boolean;
  /** The file that the script was about to start. */
  readonly program?: Node | undefined;
}

/**
 * Follows what an installer unpacks, so that its members are the payload as it stood before anything ran.
 * A plain archive, which neither reads itself nor unpacks outside its folder, is left exactly as a shell leaves it.
 */
export class PayloadWatch {
  private readonly captures = new Map<Part, Capture>();
  /** A job in the background removes the payload after a while. It is simulated at once, before the payload is started. */
  private readonly removed = new Map<Part, Snapshot>();

  constructor(private readonly sandbox: Sandbox) {}

  /** The script tries to run a member or a program that is not simulated. Gives true if the real path ends here. */
  beforeRun(words: readonly ByteString[], isMember: boolean): boolean {
    const { journal, payloads, assumptions, files } = this.sandbox;
    const part = journal.origin?.part;
    if (!part || journal.prose) return false;
    const [readsItself, hasUnpacked] = [payloads.selfReaders.has(part), payloads.folders.has(part)];
    const path = words[0]?.includes("/") ? words[0] : undefined;
    const removed = this.removed.get(part);
    const lost =
      path && !files.stat(path)
        ? [...(removed?.items ?? []), ...(removed?.toTop ?? [])].find(([one]) => one === path)?.[1]
        : undefined;
    const mayHold = isMember || hasUnpacked || readsItself;
    const snapshot = lost ? removed : mayHold && takeSnapshot(this.sandbox, part, isMember || hasUnpacked);
    if (!snapshot) return false;
    const command = words.map((word) => shownWord(word, snapshot.root, part)).join(" ");
    const final = readsItself || (hasUnpacked && (isMember || zoneOf(snapshot.root) !== "inside"));
    if (final && assumptions.goesOnPast(command, isMember)) return false;
    const program = isMember && path ? files.stat(path) : lost;
    if (final || !this.captures.has(part)) this.captures.set(part, { ...snapshot, final, program });
    if (!final) return false;
    payloads.started.add(part);
    noteStartup(this.sandbox, command);
    return true;
  }

  /** The script is about to remove the resolved `path` with all that it holds. */
  beforeRemove(path: ByteString): void {
    const { journal, payloads } = this.sandbox;
    const part = journal.origin?.part;
    if (!part || journal.conditional || this.captures.has(part)) return;
    const hasUnpacked = payloads.folders.has(part);
    const isWatched = hasUnpacked
      ? this.sandbox.files.stat(path)?.type === "directory"
      : payloads.selfReaders.has(part);
    const snapshot = isWatched && takeSnapshot(this.sandbox, part, hasUnpacked);
    if (!snapshot) return;
    if (hasUnpacked && isWithin(snapshot.root, path)) this.captures.set(part, { ...snapshot, final: false });
    else if (snapshot.items.some(([one]) => isWithin(one, path))) this.removed.set(part, snapshot);
  }

  /** Call after the last part, before members are collected. */
  finish(): void {
    const { sandbox } = this;
    const { payloads } = sandbox;
    for (const part of new Set([...this.captures.keys(), ...payloads.folders.keys(), ...payloads.selfReaders])) {
      const capture = this.captures.get(part);
      const snapshot = capture ?? takeSnapshot(sandbox, part, payloads.folders.has(part));
      const moves = snapshot !== undefined && this.shouldMove(part, snapshot, capture?.final === true);
      if (moves) moveToWork(sandbox, capture?.program ? this.namedAfterInput(part, capture) : snapshot);
      if (moves || payloads.selfReaders.has(part)) moveToTop(sandbox, snapshot?.toTop ?? []);
      const root = moves ? snapshot.root : WORK;
      if (!moves && !capture?.final && !payloads.selfReaders.has(part)) continue;
      this.restoreLost(part, root);
      this.report(part, root);
    }
  }

  private shouldMove(part: Part, { root }: Snapshot, final: boolean): boolean {
    const { sandbox } = this;
    if (root === WORK) return false;
    const readsItself = sandbox.payloads.selfReaders.has(part);
    const others = filesOf(madeBelow(sandbox, WORK, part).filter(([path]) => !isWithin(path, root)));
    if (zoneOf(root) === "inside") {
      const hasUnpacked = sandbox.payloads.folders.has(part) || this.captures.has(part);
      return hasUnpacked && others.length === 0 && (readsItself || !sandbox.files.stat(root));
    }
    if (final || others.length === 0) return true;
    // A script that copies what it wants into its own folder has said what the result is.
    return readsItself && !others.some((file) => isUnpacked(sandbox, file));
  }

  /** A compressed program unpacks itself under a temporary name, or under that of `$0`. Its real name is the input's. */
  private namedAfterInput(part: Part, { root, items, program }: Capture): Snapshot {
    const names = items.filter(([, node]) => node === program).map(([path]) => baseName(path));
    const isMadeUp = (name: ByteString): boolean => name === baseName(SCRIPT) || isTemporaryName(name);
    if (!program || this.sandbox.payloads.nodes.has(program) || names.length === 0 || !names.every(isMadeUp))
      return { root, items };
    for (const [path, node] of items) if (node === program) detach(this.sandbox, path, node);
    const path = `${root}/${ownName(part)}`;
    return { root, items: [...items.filter(([, node]) => node !== program), [path, program]] };
  }

  /** Puts back the entries that the script went on to install on the host, or to leave in another temporary folder. */
  private restoreLost(part: Part, root: ByteString): void {
    const { sandbox } = this;
    const { payloads, assumptions, files } = sandbox;
    const members = madeBelow(sandbox, WORK, part).map(([, node]) => node);
    const present = new Set(members);
    const hasAny = members.some((node) => node.type === "file" && isUnpacked(sandbox, node));
    const onHost = madeBelow(sandbox, "/", part).filter(([path]) => zoneOf(path) === "outside");
    const installed = new Set(onHost.map(([, node]) => node));
    for (const [node, { path, folder }] of payloads.nodes) {
      if (node.origin?.part !== part || node.type === "directory" || present.has(node)) continue;
      const isOfRoot = isWithin(path, root);
      const wasTakenAway = assumptions.isInForce && (root !== WORK || installed.has(node));
      if (hasAny && !wasTakenAway && (root === WORK || isOfRoot || zoneOf(path) !== "scratch")) continue;
      if (node.type === "file" && wasConsumed(sandbox, node)) continue;
      // A later entry, or an edited copy, has taken its place.
      if (isOfRoot && files.stat(WORK + path.slice(root === "/" ? 0 : root.length), false)) continue;
      if (!isOfRoot && files.stat(WORK + path.slice(folder === "/" ? 0 : folder.length), false)) {
        sandbox.journal.origin = node.origin;
        const message =
          "Payloads for different folders have files of one name; those unpacked here have a number added.";
        sandbox.journal.note("payload-guessed", message);
      }
      placeInWork(sandbox, { root: isOfRoot ? root : folder, items: [[path, node]] });
    }
    // What it writes on the host after a gate is reported by the audit, and is not also listed as a withheld member.
    if (assumptions.isInForce) for (const [path, node] of onHost.reverse()) detach(sandbox, path, node);
  }

  private report(part: Part, root: ByteString): void {
    const { journal, payloads } = this.sandbox;
    const files = filesOf(madeBelow(this.sandbox, WORK, part)).filter((file) => !file.marks?.unknown);
    const isText = !payloads.folders.has(part) && !part.bytes.includes(0);
    const first = files.find((file) => isText || isUnpacked(this.sandbox, file));
    if (!first) return;
    journal.origin = first.origin;
    const where = root === WORK ? "" : `; the members are what it put in ${placeName(root)}`;
    journal.note("payload-interpreted", `The payload was unpacked by interpreting the script${where}.`);
  }
}

/** The name of a temporary folder is the fake host's invention, so it is not shown. */
function placeName(root: ByteString): string {
  return zoneOf(`${root}/`) === "scratch" || isTemporaryName(baseName(root))
    ? "a temporary folder"
    : quote(withTilde(shownPath(root)));
}

/** A word of a command, without the names that the fake host made up. */
function shownWord(word: ByteString, root: ByteString, part: Part): ByteString {
  const isInTemporary = zoneOf(`${root}/`) !== "outside" && root !== "/" && isWithin(word, root);
  const path = isInTemporary ? `.${word.slice(root.length)}` : withTilde(word);
  return word === SCRIPT ? ownName(part) : path === `./${baseName(SCRIPT)}` ? `./${ownName(part)}` : path;
}

function ownName({ input }: Part): ByteString {
  const name = baseName(encodeText(input));
  // Standard input has a name in brackets.
  return /^(?:\(.*\)|\.{0,2})$/.test(name) ? "program" : name;
}

function withTilde(path: ByteString): ByteString {
  return isWithin(path, HOME) ? `~${path.slice(HOME.length)}` : path;
}
