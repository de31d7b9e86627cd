import { byRules, type Cover } from "../audit/gate/cover.js";
import { rulesFor, unusedAmong } from "../audit/gate/judge.js";
import { type AllowFile, parseAllowFile, type Rule } from "../audit/gate/read.js";
import type { UnusedRule } from "../audit/gate/types.js";
import { formatAllowFile } from "../audit/gate/write.js";
import { decodeText } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { headingName, replaceAllowFile } from "../disk/allow-file.js";
import { readList } from "../disk/inputs.js";
import type { Walk } from "../disk/walk.js";
import { ownClaims } from "./gates.js";
import type { CollectionResults } from "./run.js";
import type { ArchiveRecord } from "./types.js";

/** An allow file, as it is applied to the archives of one run. */
export class CollectionRules {
  private readonly used = new Set<Rule>();

  private constructor(
    readonly file: string,
    private readonly parsed: AllowFile,
  ) {}

  static read(file: string): CollectionRules {
    return new CollectionRules(file, parseAllowFile(readList(file), file));
  }

  /** Each archive gets its rules under a heading of its own. */
  static async write(
    file: string,
    archives: readonly ArchiveRecord[],
    ignored: readonly string[] = [],
  ): Promise<CollectionRules> {
    if (file === "-")
      throw new SafesharError("usage", "the headings of an allow file are paths from its folder, so it needs a name");
    const scripts = archives.map((record) => {
      const own = record.findings.filter(({ code }) => !ignored.includes(code));
      return {
        name: headingName(file, record.name),
        deeds: [...record.claims, ...ownClaims(record, own)].map(({ deed }) => deed),
      };
    });
    const text = formatAllowFile(scripts);
    await replaceAllowFile(file, text, parseAllowFile);
    return new CollectionRules(file, parseAllowFile(text, file));
  }

  coverFor({ name }: ArchiveRecord): Cover {
    return byRules(rulesFor(this.parsed, headingName(this.file, name)), this.used);
  }

  /** Once every archive has been judged. */
  unused(): UnusedRule[] {
    return unusedAmong(this.parsed.rules, this.used);
  }

  /** The files that a heading names and that were passed over. A script must not get by through ceasing to look like one. */
  unexamined({ files }: Walk, { results, hollow, elsewhere }: CollectionResults<ArchiveRecord>): string[] {
    const exact = this.parsed.headings.filter(({ isExact }) => isExact);
    if (exact.length === 0) return [];
    const examined = new Set([...results, ...hollow, ...elsewhere].flatMap(({ inputs }) => inputs));
    return files
      .map(({ path }) => decodeText(path))
      .filter((path) => !examined.has(path) && exact.some(({ matches }) => matches(headingName(this.file, path))));
  }
}
