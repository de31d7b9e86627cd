import type { ByteString } from "../core/bytes.js";
import type { Budget } from "../core/limits.js";
import { Assumptions } from "./assumptions.js";
import { Checks } from "./checks.js";
import { Files } from "./files.js";
import { Journal } from "./journal.js";
import { FileError } from "./nodes.js";
import { PayloadLog } from "./payloads.js";
import { FileTree } from "./tree.js";
import { Watch } from "./watch.js";

/** The whole world of a simulated script. The parts of one run share it. */
export class Sandbox {
  readonly journal = new Journal();
  readonly assumptions = new Assumptions(this.journal);
  readonly payloads = new PayloadLog();
  readonly watch = new Watch(this.journal, this.payloads);
  readonly tree: FileTree;
  readonly files: Files;
  readonly checks: Checks;

  /** `programs` are the names that appear in /bin and /usr/bin. */
  constructor(
    readonly budget: Budget,
    programs: Iterable<ByteString> = [],
    makeFiles = (...parts: ConstructorParameters<typeof Files>): Files => new Files(...parts),
  ) {
    this.tree = new FileTree(budget, this.journal, programs);
    this.files = makeFiles(this.tree, this.watch, this.journal, budget);
    this.checks = new Checks(this.tree, this.files, this.journal, budget);
  }

  /** Whether a path, which need not exist, leads neither into the working folder nor into a scratch one. */
  isOutside(path: ByteString): boolean {
    try {
      return this.files.locate(path).zone === "outside";
    } catch (error) {
      if (error instanceof FileError) return false;
      throw error;
    }
  }

  /**
   * Enters a path that the fake host did not take. Dangers met there are noted as conditional.
   * The function returned undoes every change to the files and leaves the path.
   */
  speculate(): () => void {
    const { conditional, origin } = this.journal;
    const { cwd, umask } = this.files;
    const undo = this.tree.checkpoint();
    this.journal.conditional = true;
    return () => {
      undo();
      this.journal.conditional = conditional;
      this.journal.origin = origin;
      this.files.cwd = cwd;
      this.files.umask = umask;
    };
  }
}
