import { type ByteString, toBytes } from "../core/bytes.js";
import { type Body, encode } from "./body.js";
import { ancestorsOf, type PackEntry } from "./entry.js";
import {
  closeFolder,
  epilogue,
  FEATURES,
  type Feature,
  makeParent,
  openFolder,
  type PartLabel,
  prologue,
} from "./script.js";

/** Script text, or content that is encoded only when the part is written out. */
type Item = string | Body | (() => string);

interface FolderLines {
  readonly path: ByteString;
  readonly open: string;
  readonly close: string;
}

/** A part being filled. It opens and closes every folder that it touches, so parts may run in any order. */
export class Draft {
  private readonly items: Item[] = [];
  private readonly closings: string[] = [];
  private readonly opened = new Set<ByteString>();
  private readonly features = new Set<Feature>();

  /** `room` is what the members and their folders may take, in bytes. */
  constructor(
    private readonly folders: ReadonlyMap<ByteString, PackEntry>,
    private room: number,
  ) {}

  get isEmpty(): boolean {
    return this.items.length === 0;
  }

  /** What would be left for an entry's own lines once its folders are open. */
  roomFor(entry: PackEntry): number {
    return this.unopened(entry).reduce((room, { open, close }) => room - open.length - close.length, this.room);
  }

  /** `length` is at least the size of `items`. */
  add(entry: PackEntry, items: readonly Item[], length: number, needs: readonly Feature[]): void {
    for (const feature of needs) this.features.add(feature);
    this.room = this.roomFor(entry) - length;
    for (const { path, open, close } of this.unopened(entry)) {
      if (this.folders.has(path)) this.features.add("folders");
      this.opened.add(path);
      this.items.push(open);
      this.closings.push(close);
    }
    this.items.push(...items);
  }

  *render(label?: PartLabel): Generator<Buffer> {
    yield toBytes(
      prologue(
        FEATURES.filter((feature) => this.features.has(feature)),
        label,
      ),
    );
    for (const item of this.items) {
      if (typeof item === "object") yield* encode(item);
      else yield toBytes(typeof item === "string" ? item : item());
    }
    // Innermost first: a folder's own mode may shut out what it holds.
    yield toBytes(this.closings.toReversed().join("") + epilogue(label));
  }

  private unopened({ path, content }: PackEntry): FolderLines[] {
    const paths = content ? ancestorsOf(path) : [...ancestorsOf(path), path];
    return paths.filter((above) => !this.opened.has(above)).map((above) => this.linesOf(above));
  }

  private linesOf(path: ByteString): FolderLines {
    const folder = this.folders.get(path);
    return folder
      ? { path, open: openFolder(path), close: closeFolder(folder) }
      : { path, open: makeParent(path), close: "" };
  }
}
