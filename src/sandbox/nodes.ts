import type { Origin } from "../core/archive.js";
import type { ByteString } from "../core/bytes.js";
import type { ContentBuilder } from "../core/content-builder.js";
import type { Check } from "../core/members.js";
import type { Marks } from "./marks.js";

interface NodeBase {
  mode: number;
  /** Set only where the archive chose a time. */
  mtime: number | undefined;
  /** The command that made it; the fake host's own nodes have none. */
  origin: Origin | undefined;
  /** Rises with each node made, and gives members their order. */
  readonly serial: number;
}

export interface FileNode extends NodeBase {
  readonly type: "file";
  data: ContentBuilder;
  marks: Marks | undefined;
  /** The checks of the content as it is now. Writing clears them. */
  checks: readonly Check[];
  /** True if `>>` made it, so that it would have gone on from a file that was there. */
  isAppended?: boolean | undefined;
}

export interface DirectoryNode extends NodeBase {
  readonly type: "directory";
  readonly entries: Map<ByteString, Node>;
}

export interface SymlinkNode extends NodeBase {
  readonly type: "symlink";
  readonly target: ByteString;
}

export interface SpecialNode extends NodeBase {
  readonly type: "special";
  readonly device: "null" | "tty" | "zero" | "random" | "other";
}

/** Change a node only through `Files` or `FileTree`, so that the change can be undone. */
export type Node = FileNode | DirectoryNode | SymlinkNode | SpecialNode;

const REASONS = {
  ENOENT: "No such file or directory",
  EEXIST: "File exists",
  EISDIR: "Is a directory",
  ENOTDIR: "Not a directory",
  ENOTEMPTY: "Directory not empty",
  EINVAL: "Invalid argument",
  ELOOP: "Too many levels of symbolic links",
  EPERM: "Operation not permitted",
} as const;

/** A simulated system call failed. Not an `Error`: scripts cause these by the thousand, and stacks are slow. */
export class FileError {
  constructor(
    readonly code: keyof typeof REASONS,
    readonly path: ByteString,
  ) {}

  get message(): ByteString {
    return `${this.path}: ${REASONS[this.code]}`;
  }
}
