import { type ByteString, decodeText, quote } from "../core/bytes.js";
import { type Finding, finding } from "../core/findings.js";
import { sha256 } from "../core/sha256.js";
import type { ApprovedFile, Placed } from "./types.js";

/** The files that the user reviewed earlier. A name is the one in the destination, or else the archive's own. */
export class ApprovedList {
  private readonly digests = new Map<ByteString, Set<string>>();

  constructor(files: readonly ApprovedFile[]) {
    for (const { path, sha256 } of files) this.digests.set(path, (this.digests.get(path) ?? new Set()).add(sha256));
  }

  judge({ member, path }: Placed): "approved" | "differs" | "unlisted" {
    const listed = this.digests.get(path) ?? this.digests.get(member.path);
    if (!listed) return "unlisted";
    return member.type === "file" && listed.has(sha256(member.content)) ? "approved" : "differs";
  }

  absent(entries: readonly Placed[]): Finding[] {
    const present = new Set(
      entries.flatMap(({ member, path }) => (member.type === "directory" ? [] : [member.path, path])),
    );
    return [...this.digests.keys()]
      .filter((path) => !present.has(path))
      .map((path) =>
        finding("approval-absent", `${quote(path)} is approved, but is not in the archive.`, {
          member: decodeText(path),
        }),
      );
  }
}
