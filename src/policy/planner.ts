import { type ByteString, decodeText, encodeText, quote } from "../core/bytes.js";
import { type Finding, type FindingCode, finding } from "../core/findings.js";
import { contentOf } from "../core/member-content.js";
import type { Member } from "../core/members.js";
import { parentOf, unsafeReason } from "../core/names.js";
import { isLeftOut } from "../core/outcomes.js";
import { ApprovedList } from "./approved.js";
import { sameBytes } from "./contents.js";
import { backupPath, meetExisting } from "./existing.js";
import { Layout } from "./layout.js";
import { isKeptAbsolute, staysInside } from "./links.js";
import { placer, tidy } from "./place.js";
import { type Refusal, refuseName, refuseUnsafe, safeMode, safeTime } from "./rules.js";
import type { Destination, Outcome, Placed, PlanEntry, PlanOptions } from "./types.js";

const NEW: Outcome = { action: "write", reason: "new" };
const NOT_SELECTED: Outcome = { action: "skip", reason: "not-selected" };
const NOT_APPROVED: Outcome = { action: "skip", reason: "not-approved" };

/** An entry, with the sentence to report if it stands. */
type Proposal = PlanEntry & { readonly why?: string };

/** Decides on members one by one. It trusts nothing about them: a caller of the library can make its own. */
export class Planner {
  readonly findings: Finding[] = [];
  private readonly layout: Layout;
  private readonly approved: ApprovedList | undefined;
  private readonly pathOf: (member: Member) => ByteString | undefined;
  private readonly links = new Map<ByteString, ByteString>();
  /** Folders that hold other members. Nobody is asked about these: they follow their contents. */
  private readonly parents: ReadonlySet<ByteString>;

  constructor(
    private readonly members: readonly Member[],
    destination: Destination,
    private readonly options: PlanOptions,
  ) {
    this.layout = new Layout(destination);
    this.approved = options.approved && new ApprovedList(options.approved);
    this.pathOf = placer(options);
    this.parents = ancestors(members);
    for (const member of members) {
      const path = member.type === "symlink" ? this.pathOf(member) : undefined;
      if (path !== undefined && !this.links.has(path)) this.links.set(path, member.target ?? "");
    }
  }

  async run(isSelected: (member: Member) => boolean): Promise<PlanEntry[]> {
    const entries: PlanEntry[] = [];
    for (const member of this.members) {
      const proposal = isSelected(member) ? await this.propose(member) : this.entry(member, member.path, NOT_SELECTED);
      entries.push(this.settle(this.needsApproval(proposal) ? await this.ask(proposal) : proposal));
    }
    for (const absent of this.approved?.absent(entries) ?? []) this.findings.push(absent);
    return this.withoutEmptiedFolders(entries).map((entry) => this.withBackup(entry));
  }

  private async propose(member: Member): Promise<Proposal> {
    // Stripping must not turn `/etc/passwd` into a harmless name.
    const unsafe = refuseUnsafe(member.path);
    const path = unsafe ? member.path : this.pathOf(member);
    if (path === undefined) return this.entry(member, member.path, NOT_SELECTED);
    const placed = this.entry(member, path, NEW);
    const approval =
      this.approved && !this.followsContents(member) && (await this.approved.judge(placed, this.options.signal));
    if (approval === "unlisted") return { ...placed, ...NOT_APPROVED };
    if (member.withheld) return { ...placed, action: "withhold", reason: member.withheld };
    if (approval === "differs")
      return withhold(placed, { code: "approval-differs", why: "it is not what was approved" });
    return unsafe ? withhold(placed, unsafe) : this.judge(placed);
  }

  private async judge(placed: PlanEntry): Promise<Proposal> {
    const { member, path } = placed;
    const refusal = refuseName(path, this.layout.destination) ?? this.refuseType(placed);
    if (refusal) return withhold(placed, refusal);
    const earlier = this.layout.claimant(path);
    if (earlier && (await isSame(earlier, member, this.options.signal)))
      return { ...placed, action: "skip", reason: "identical" };
    const obstacle = this.layout.obstacle(path, member.type === "directory");
    if (obstacle) return withhold(placed, obstacle);
    const existing = this.layout.existing(path);
    return existing ? { ...placed, ...(await meetExisting(placed, existing, this.layout, this.options)) } : placed;
  }

  private refuseType({ member, path }: Placed): Refusal | undefined {
    const { type, target = "" } = member;
    if (type === "file" || type === "directory" || isKeptAbsolute(member, this.options)) return undefined;
    if (type !== "symlink") return { code: "special-file", why: "devices and named pipes are never made" };
    if (!staysInside(path, target, this.links, this.layout)) {
      return { code: "link-withheld", why: `a link to ${quote(target)} could lead out of the destination` };
    }
    if (this.options.allowSymlinks) return undefined;
    return { code: "link-withheld", why: `it is a symbolic link to ${quote(target)}; --allow-symlinks makes it` };
  }

  private needsApproval({ action, reason, member }: PlanEntry): boolean {
    return !!this.options.approve && (action === "write" || reason === "exists") && !this.followsContents(member);
  }

  private async ask(proposal: Proposal): Promise<Proposal> {
    const answer = await this.options.approve?.(proposal);
    this.options.signal?.throwIfAborted();
    if (!answer) return { ...proposal, ...NOT_APPROVED };
    if (typeof answer === "object")
      return this.judge(this.entry(proposal.member, tidy(encodeText(answer.rename)), NEW));
    const replaces = answer === "replace" && proposal.reason === "exists";
    return replaces ? { ...proposal, action: "write", reason: "replace" } : proposal;
  }

  /** Makes a proposal final: reports what needs it, and keeps later members off its path. */
  private settle(proposal: Proposal): PlanEntry {
    const { member, path } = proposal;
    if (proposal.action === "withhold") {
      const { why, ...entry } = proposal;
      // What a folder holds is withheld with it, and is reported.
      if (why && !this.followsContents(member))
        this.report(proposal.reason, member, `${quote(member.path)} is withheld: ${why}.`);
      return entry;
    }
    if (isLeftOut(proposal)) return proposal;
    if (proposal.reason === "exists") {
      const timeless = this.options.existing === "keep-newer" ? "the member has no time to compare, and " : "";
      const advice = `${timeless}--overwrite or --backup replaces it`;
      this.report("file-exists", member, `${quote(path)} exists and differs, so it is kept; ${advice}.`);
    }
    const twin = this.layout.claim(path, member);
    if (twin !== undefined) {
      this.report("name-twins", member, `${quote(path)} and ${quote(twin)} would collide on macOS or Windows.`);
    }
    return proposal;
  }

  private withoutEmptiedFolders(entries: PlanEntry[]): PlanEntry[] {
    if (!this.options.approve && !this.approved) return entries;
    const needed = ancestors(
      entries.filter(({ action, member }) => action === "write" && !this.followsContents(member)),
    );
    return entries.map((entry) => {
      const emptied = entry.action === "write" && this.followsContents(entry.member) && !needed.has(entry.path);
      return emptied ? { ...entry, ...NOT_APPROVED } : entry;
    });
  }

  private withBackup(entry: PlanEntry): PlanEntry {
    if (!this.options.backup || entry.reason !== "replace") return entry;
    const backup = backupPath(entry.path, this.options.backup, this.layout);
    const fault = unsafeReason(backup);
    if (fault) return this.settle(withhold(entry, { code: "unusable-name", why: `the name of its backup ${fault}` }));
    const isBackupNew = !this.layout.existing(backup);
    this.layout.claim(backup, entry.member);
    return { ...entry, backup, isBackupNew };
  }

  private followsContents({ type, path }: Member): boolean {
    return type === "directory" && this.parents.has(path);
  }

  private entry(member: Member, path: ByteString, outcome: Outcome): PlanEntry {
    const mtime = this.options.touch ? undefined : safeTime(member);
    return { member, path, name: decodeText(path), mode: safeMode(member), mtime, ...outcome };
  }

  private report(code: FindingCode, member: Member, message: string): void {
    this.findings.push(finding(code, message, { member: member.name, origin: member.origin }));
  }
}

function withhold(placed: Placed, { code, why }: Refusal): Proposal {
  return { ...placed, action: "withhold", reason: code, why };
}

async function isSame(one: Member, other: Member, signal?: AbortSignal): Promise<boolean> {
  return one.type === other.type && one.target === other.target && sameBytes(contentOf(one), contentOf(other), signal);
}

function ancestors(items: readonly { readonly path: ByteString }[]): Set<ByteString> {
  const folders = new Set<ByteString>();
  for (const { path } of items) {
    for (let folder = parentOf(path); folder !== "" && !folders.has(folder); folder = parentOf(folder)) {
      folders.add(folder);
    }
  }
  return folders;
}
