import { encodeText, toByteString } from "../core/bytes.js";
import { checkOptions } from "../core/check-options.js";
import { SafesharError } from "../core/errors.js";
import type { Finding } from "../core/findings.js";
import { checksumOf } from "../dcl/records.js";
import { type FileIdentity, readTree } from "../disk/read-tree.js";
import { Gathering } from "../pack/gather.js";
import { packEntries } from "../pack/pack.js";
import { packForVms } from "../pack/vms.js";
import { excluder } from "../policy/select.js";

export interface PackOptions {
  /** The language of the archive: POSIX shell, the default, or DCL. */
  readonly dialect?: "sh" | "vms" | undefined;
  /** The folder from which relative paths start. */
  readonly directory?: string | undefined;
  /** Patterns to leave out, at any depth. */
  readonly exclude?: readonly string[] | undefined;
  /** Files to leave out under whatever name they are met, such as the archive being written. */
  readonly omit?: readonly FileIdentity[] | undefined;
  /** The most bytes in one part. Without it there is one part. */
  readonly partSize?: number | undefined;
}

export interface Packed {
  /** Each part's bytes, encoded as they are read. A part can be read once. */
  readonly parts: readonly Iterable<Buffer>[];
  /** What was left out or renamed. */
  readonly findings: readonly Finding[];
}

/** Makes an archive of some files and folders. It follows no link and writes nothing. */
export async function pack(paths: readonly (string | Buffer)[], options: PackOptions = {}): Promise<Packed> {
  checkOptions(options);
  const { dialect = "sh", partSize, directory, exclude = [], omit } = options;
  if (dialect !== "sh" && dialect !== "vms") throw new SafesharError("usage", `the dialect '${dialect}' is not known`);
  const gathering = new Gathering({ readTree, directory, isExcluded: excluder(exclude), omit });
  for (const path of paths) gathering.add(typeof path === "string" ? encodeText(path) : toByteString(path));
  const findings = [...gathering.findings.values()];
  if (gathering.entries.size === 0) {
    throw new SafesharError(
      "usage",
      "there is nothing to pack; links, special files and what is excluded do not count",
    );
  }
  const entries = [...gathering.entries.values()];
  if (dialect === "sh") return { parts: packEntries(entries, partSize), findings };
  return { parts: packForVms(entries, (bytes) => checksumOf([{ bytes }]), partSize), findings };
}
