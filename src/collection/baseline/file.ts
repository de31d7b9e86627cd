import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { type ByteString, decodeText, encodeText } from "../../core/bytes.js";
import type { InspectOptions } from "../../core/options.js";
import { createHash } from "../../core/platform.js";
import { sha256 } from "../../core/sha256.js";
import { replaceFile } from "../../disk/file.js";
import { readList } from "../../disk/inputs.js";
import { exists, isWithin, piecesOfFile } from "../../disk/walk.js";
import type { CollectionResults } from "../run.js";
import type { ArchiveRecord } from "../types.js";
import { type Baseline, formatBaseline, hasContent, type KnownArchive, parseBaseline } from "./format.js";
import { isAsItWas } from "./former.js";
import { pairArchives } from "./news.js";

export interface Comparison {
  /** By the name that an archive has today. */
  readonly known: ReadonlyMap<string, KnownArchive>;
  /** The names of those whose files have the recorded digest. */
  readonly unchanged: ReadonlySet<string>;
  readonly gone: readonly string[];
  /** True if an archive has effects, and its entry is too old to record any. */
  readonly isBlind: boolean;
}

/** A baseline, tied to the folder that its paths now start from. */
export class BaselineFile {
  private constructor(
    private readonly baseline: Baseline,
    private readonly root: string,
  ) {}

  /** `checked` is the nearest folder that holds everything that is being checked. */
  static read(file: string, checked: string): BaselineFile {
    const baseline = parseBaseline(readList(file).toString(), file);
    const recorded = resolve(dirname(file), baseline.root);
    // A run may cover less than the baseline, or more. Anything else is the same collection in a new place.
    const related = isWithin(checked, recorded) || isWithin(recorded, checked);
    return new BaselineFile(baseline, related ? recorded : checked);
  }

  static async write(file: string, root: string, archives: readonly ArchiveRecord[]): Promise<BaselineFile> {
    const text = formatBaseline(
      placeIn(dirname(file), root) || ".",
      archives,
      (path) => placeIn(root, path),
      digester(),
    );
    await replaceFile(file, [Buffer.from(text)]);
    return new BaselineFile(parseBaseline(text, file), root);
  }

  /** Every shard knows of all the archives, so one that nobody has is reported by the first alone. */
  async compare(
    { results, hollow, elsewhere }: CollectionResults<ArchiveRecord>,
    paths: readonly string[],
    isFirstShard: boolean,
    options: InspectOptions,
  ): Promise<Comparison> {
    const today = [...results, ...hollow, ...elsewhere];
    const { known, unpaired } = pairArchives(today, this.baseline.archives, (path) => placeIn(this.root, path));
    const gone = hollow.filter(({ name }) => known.get(name)?.members.some(hasContent)).map(({ name }) => name);
    for (const archive of isFirstShard ? unpaired : []) {
      if (!(await this.isGone(archive, paths, options))) continue;
      const name = resolve(this.root, archive.name);
      gone.push(paths.every(isAbsolute) ? name : relative(".", name));
    }
    const digestOf = digester();
    const isUnchanged = ({ name, inputs }: ArchiveRecord): boolean => {
      const recorded = known.get(name)?.sha256;
      return recorded !== undefined && recorded === digestOf(inputs);
    };
    const isBlind = results.some(
      ({ name, claims }) => claims.length > 0 && known.has(name) && !known.get(name)?.effects,
    );
    return {
      known,
      unchanged: new Set(results.filter(isUnchanged).map(({ name }) => name)),
      gone: gone.sort(),
      isBlind,
    };
  }

  /** An archive that lies outside the checked `paths` is gone only if its files are. */
  private async isGone(archive: KnownArchive, paths: readonly string[], options: InspectOptions): Promise<boolean> {
    const files = archive.inputs.flatMap((input) => this.fileOf(input) ?? []);
    const wasChecked = (input: string): boolean => paths.some((path) => isWithin(resolve(this.root, input), path));
    if (!archive.inputs.some(wasChecked)) return files.length === 0;
    if (archive.sha256 !== undefined) return archive.sha256 !== digester()(files.map(decodeText));
    for (const file of files) if (await isAsItWas(archive, file, options)) return false;
    return true;
  }

  /** A name that is not UTF-8 was recorded as it reads in Latin-1. */
  private fileOf(input: string): ByteString | undefined {
    return [encodeText(input), input].map((name) => `${encodeText(this.root)}/${name}`).find(exists);
  }
}

/** Gives the digest of an archive's files; for one file, what `sha256sum` prints. A mailbox is read only once. */
function digester(): (paths: readonly string[]) => string | undefined {
  const known = new Map<string, string | undefined>();
  return (paths) => {
    for (const path of paths) if (!known.has(path)) known.set(path, digestOfFile(path));
    const digests = paths.map((path) => known.get(path));
    if (digests.includes(undefined)) return undefined;
    return digests.length === 1 ? digests[0] : sha256(Buffer.from(digests.join()));
  };
}

function digestOfFile(path: string): string | undefined {
  const pieces = piecesOfFile(path);
  if (!pieces) return undefined;
  const hash = createHash("sha256");
  for (const piece of pieces) hash.update(piece);
  return hash.digest().toString("hex");
}

function placeIn(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, "/");
}
