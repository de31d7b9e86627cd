import { type ByteString, quote } from "../core/bytes.js";
import type { Member } from "../core/members.js";
import { parentOf, twinKey } from "../core/names.js";
import type { Refusal } from "./rules.js";
import type { Destination, Existing } from "./types.js";

const FOLDER = "folder";

/**
 * The destination as it is and as the plan will leave it, to keep members from colliding or passing through links.
 * What it remembers of the disk serves the plan alone: the commit looks again.
 */
export class Layout {
  private readonly claims = new Map<ByteString, Member | typeof FOLDER>();
  private readonly spellings = new Map<string, ByteString>();
  private readonly found = new Map<ByteString, Existing | undefined>();

  constructor(readonly destination: Destination) {}

  /** What is on disk at the path, reached through true folders only. */
  existing(path: ByteString): Existing | undefined {
    for (let end = path.indexOf("/"); end >= 0; end = path.indexOf("/", end + 1)) {
      if (this.look(path.slice(0, end))?.type !== "directory") return undefined;
    }
    return this.look(path);
  }

  /** The earlier member, other than a folder, that has this very path. */
  claimant(path: ByteString): Member | undefined {
    const claim = this.claims.get(path);
    return claim === FOLDER ? undefined : claim;
  }

  /** Why a member cannot go to this path, whatever the options say. */
  obstacle(path: ByteString, isFolder: boolean): Refusal | undefined {
    for (let step = path; step !== ""; step = parentOf(step)) {
      const needsFolder = isFolder || step !== path;
      const claim = this.claims.get(step);
      // The parents of a claimed folder were checked when it was claimed.
      if (claim === FOLDER && needsFolder) break;
      if (claim) return { code: "name-collision", why: `another member already takes ${quote(step)}` };
      const twin = this.spellings.get(twinKey(step));
      if (twin !== undefined && this.destination.foldsNames()) {
        return { code: "name-collision", why: `this file system cannot tell it from ${quote(twin)}` };
      }
      const type = this.existing(step)?.type;
      if (type && needsFolder !== (type === "directory")) return { code: "path-blocked", why: inTheWay(step, type) };
    }
    return undefined;
  }

  /** Takes the path and its parents. Returns the earlier path that some file systems would confuse with it, if any. */
  claim(path: ByteString, member: Member): ByteString | undefined {
    let twin: ByteString | undefined;
    for (let step = path; step !== "" && !this.claims.has(step); step = parentOf(step)) {
      this.claims.set(step, step === path && member.type !== "directory" ? member : FOLDER);
      const key = twinKey(step);
      twin ??= this.spellings.get(key);
      this.spellings.set(key, step);
    }
    return twin;
  }

  isClaimed(path: ByteString): boolean {
    return this.spellings.has(twinKey(path));
  }

  private look(path: ByteString): Existing | undefined {
    if (!this.found.has(path)) this.found.set(path, this.destination.look(path));
    return this.found.get(path);
  }
}

function inTheWay(path: ByteString, type: Existing["type"]): string {
  if (type === "symlink") return `${quote(path)} in the destination is a symbolic link, which is never followed`;
  return `${quote(path)} in the destination is ${type === "directory" ? "a folder" : "not a folder"}; move it away`;
}
