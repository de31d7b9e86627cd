import { type ByteString, decodeText, toBytes } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import { changeMember, makeMember } from "../../core/member-content.js";
import type { Member } from "../../core/members.js";
import { baseName, parentOf } from "../../core/names.js";
import type { Paths } from "./names.js";

/** The members as patches change them. Changes are made in a draft, which is then kept or dropped. */
export class SourceTree implements Paths {
  /** A member that was removed is there as `undefined`. */
  readonly changes = new Map<ByteString, Member | undefined>();
  private readonly byName = new Map<ByteString, Set<ByteString>>();

  constructor(
    private readonly budget: Budget,
    private readonly base?: SourceTree,
  ) {}

  get members(): Member[] {
    return [...this.changes.values()].filter((member) => member !== undefined);
  }

  draft(): SourceTree {
    return new SourceTree(this.budget, this);
  }

  keep(draft: SourceTree): void {
    for (const [path, member] of draft.changes) this.set(path, member);
  }

  get(path: ByteString): Member | undefined {
    return this.changes.has(path) ? this.changes.get(path) : this.base?.get(path);
  }

  has(path: ByteString): boolean {
    return this.get(path) !== undefined;
  }

  named(name: ByteString): ByteString[] {
    const paths = new Set([...(this.base?.named(name) ?? []), ...(this.byName.get(name) ?? [])]);
    this.budget.step(paths.size / 16);
    return [...paths].filter((path) => this.get(path)?.type === "file");
  }

  top(): ByteString[] {
    this.budget.step(this.changes.size / 64);
    const names = [...(this.base?.top() ?? []), ...this.changes.keys()];
    return [...new Set(names.filter((path) => !path.includes("/") && this.has(path)))];
  }

  set(path: ByteString, member: Member | undefined): void {
    this.changes.set(path, member);
    this.byName.set(baseName(path), (this.byName.get(baseName(path)) ?? new Set<ByteString>()).add(path));
  }

  /** Puts in a file that `patch` has made or changed, with the folders that it needs. Gives false if something else is in the way. */
  put(file: Member, path: ByteString, patch: string): boolean {
    this.budget.check("nameLength", path.length);
    const old = this.get(path);
    if ((old && old.type !== "file") || !this.makeFolder(parentOf(path), file.input)) return false;
    if (!old) this.budget.addFile();
    const patches = [...new Set([...(old?.patches ?? []), patch])];
    this.set(path, changeMember(file, { path, name: decodeText(path), patches }));
    return true;
  }

  private makeFolder(path: ByteString, input: string | undefined): boolean {
    if (path === "") return true;
    const known = this.get(path);
    if (known) return known.type === "directory";
    if (!this.makeFolder(parentOf(path), input)) return false;
    this.budget.addFile();
    this.set(path, changeMember(emptyFile(path, input), { type: "directory", mode: 0o755 }));
    return true;
  }
}

export function emptyFile(path: ByteString, input: string | undefined): Member {
  const facts = {
    path,
    name: decodeText(path),
    type: "file",
    mode: 0o644,
    check: "unchecked",
    checks: [],
    input,
  } as const;
  return makeMember(facts, Content.of(toBytes("")));
}
