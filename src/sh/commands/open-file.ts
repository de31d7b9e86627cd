import type { ByteString } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import { ContentBuilder } from "../../core/content-builder.js";
import type { Marks } from "../../sandbox/marks.js";
import type { FileNode } from "../../sandbox/nodes.js";
import type { Sandbox } from "../../sandbox/sandbox.js";
import type { Sink, Source } from "../../sandbox/streams.js";

/** A file opened with `>` or `<>`. It writes at its own position, whatever else has changed the file since. */
export class OpenFile implements Sink {
  readonly path: ByteString;
  private readonly cursor: { position: number };

  constructor(
    private readonly sandbox: Sandbox,
    private readonly file: FileNode,
    /** Appends to the file. */
    private readonly end: Sink,
    /** For `<>`, which reads and writes at one position. */
    readonly source?: Source,
  ) {
    this.path = end.path ?? "";
    this.cursor = source ?? { position: 0 };
  }

  write(data: Buffer | Content, marks?: Marks): void {
    const { file, end, cursor } = this;
    const { budget, tree } = this.sandbox;
    const { position } = cursor;
    cursor.position += data.length;
    if (position === file.data.length || data.length === 0) {
      end.write(data, marks);
      return;
    }
    const old = file.data.content();
    budget.scan(position + old.length);
    tree.willChange(file);
    file.data = new ContentBuilder(budget);
    end.write(old.slice(0, position));
    end.write(Buffer.alloc(Math.max(position - old.length, 0)));
    end.write(Content.of(data), marks);
    end.write(old.slice(cursor.position));
  }
}
