import type { Origin } from "../../core/part.js";
import type { Files } from "../../sandbox/files.js";
import { unknownFrom } from "../../sandbox/marks.js";
import type { FileNode } from "../../sandbox/nodes.js";

const RACE = unknownFrom("|", "a pipeline that writes a file while it reads it may lose its content");

/** The stages of a real pipeline run at once, so `cat f | tr a b > f` may empty `f` before it is read. */
export class Races {
  private readonly read: { file: FileNode; origin: Origin | undefined; length: number }[] = [];
  private latest: Files["lastRead"];

  constructor(private readonly files: Files) {
    this.latest = files.lastRead;
  }

  /** Call after each stage. It marks the files that an earlier stage read and this one wrote. */
  afterStage(): void {
    const { files } = this;
    for (const { file, origin, length } of this.read)
      if (file.origin !== origin || file.data.length !== length) files.mark(file, RACE);
    if (!files.lastRead || files.lastRead === this.latest) return;
    this.latest = files.lastRead;
    const { file } = files.lastRead;
    this.read.push({ file, origin: file.origin, length: file.data.length });
  }
}
