import type { ByteString } from "../core/bytes.js";
import { CLOCK, WORK } from "../sandbox/host.js";
import { HOST_DEPENDENT, unknownFrom } from "../sandbox/marks.js";
import { FileError, type Node } from "../sandbox/nodes.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions, type Options } from "./support/command-line/options.js";
import { modeText } from "./support/files/modes.js";
import { noteCollation } from "./support/host/environment.js";
import { MONTHS } from "./support/notation/dates.js";

export const OPTIONS = declareOptions({
  simulated: [
    ...["-a --all", "-A --almost-all", "-d --directory", "-l", "-n --numeric-uid-gid", "-o", "-g"],
    ...["-L --dereference", "-r --reverse", "-R --recursive", "-F --classify", "-p"],
  ],
  noEffect: { "-1": "Only a terminal gets columns." },
  outputUnknown: ["-C", "-x", "-c", "-t", "-u", "-S", "-h --human-readable", "-i --inode", "-s --size", "--color=?"],
});
const FOLDER_SIZE = 4096;
const HALF_YEAR = 182 * 24 * 3600;

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  const operands = options.operands.length > 0 ? options.operands : ["."];
  const listing = new Listing(call, options);
  if (options.has("L") && options.has("R")) throw new Unsupported("following links through folders");
  call.showsArguments();
  const folders: ByteString[] = [];
  const failed = forEachOperand(call, listing.ordered(operands), (path) => {
    const entersLink = !listing.long && !options.has("d", "F") && call.files.stat(path)?.type === "directory";
    const at = call.files.locate(path, options.has("L") || entersLink);
    if (at.zone === "outside" && !at.node?.origin) call.addMarks(HOST_DEPENDENT);
    if (!at.node) throw new FileError("ENOENT", path);
    if (at.node.type === "directory" && !options.has("d")) folders.push(path);
    else listing.printEntry(path, path, at.node);
  });
  const pending = folders.reverse();
  for (let path = pending.pop(); path !== undefined; path = pending.pop()) {
    const inner = listing.printFolder(path, operands.length > 1 || options.has("R"));
    if (options.has("R")) for (const folder of inner.reverse()) pending.push(folder);
  }
  return failed ? 2 : 0;
};

class Listing {
  readonly long: boolean;
  private started = false;

  constructor(
    private readonly call: Call,
    private readonly options: Options,
  ) {
    this.long = options.has("l", "n", "o", "g");
  }

  ordered(names: readonly ByteString[]): ByteString[] {
    if (names.length > 1) noteCollation(this.call);
    return this.options.has("r") ? names.toSorted().reverse() : names.toSorted();
  }

  /** Gives the folders within. */
  printFolder(path: ByteString, withHeading: boolean): ByteString[] {
    const { call, options } = this;
    const at = call.files.locate(path);
    if (at.zone === "outside" && !at.node?.origin) {
      call.sandbox.watch.hostRead(at);
      call.addMarks(unknownFrom(`ls ${path}`, "that folder belongs to the host"));
    }
    // The user's own files may lie beside the members, so these names are as open-ended as those of a pattern.
    if (at.path === WORK) call.addMarks({ glob: true });
    const all = [...(options.last("a", "A") === "a" ? [".", ".."] : []), ...call.files.list(path)];
    const names = this.ordered(options.has("a", "A") ? all : all.filter((name) => name[0] !== "."));
    const heading = withHeading ? `${this.started ? "\n" : ""}${path}:\n` : "";
    call.print(this.long ? `${heading}total ${names.length * 4}\n` : heading);
    this.started = true;
    return names.flatMap((name) => {
      const inner = path.endsWith("/") ? path + name : `${path}/${name}`;
      const node = call.files.stat(inner, options.has("L") && (this.long || options.has("F", "p")));
      if (!node) throw new Unsupported("following a link that leads nowhere");
      this.printEntry(name, inner, node);
      return node.type === "directory" && name !== "." && name !== ".." ? [inner] : [];
    });
  }

  printEntry(name: ByteString, path: ByteString, node: Node): void {
    this.call.budget.step(this.long ? 1 : 0.2);
    const shown = name + (this.long && node.type === "symlink" ? ` -> ${node.target}` : this.sign(node));
    this.call.print(this.long ? `${this.describe(path, node)} ${shown}\n` : `${shown}\n`);
    this.started = true;
  }

  private sign({ type, mode }: Node): string {
    const style = this.options.last("F", "p");
    if (style === "F" && type !== "directory")
      return { file: mode & 0o111 ? "*" : "", symlink: "@", special: "" }[type];
    return style && type === "directory" ? "/" : "";
  }

  private describe(path: ByteString, node: Node): string {
    const { call, options } = this;
    call.addMarks(HOST_DEPENDENT);
    const owner = options.has("n") ? "1000" : "user";
    const owners = ["g", "o"].filter((omitting) => !options.has(omitting)).map(() => ` ${owner}`);
    const links = node.type === "directory" ? 2 : 1;
    const size = String(this.sizeOf(path, node)).padStart(8);
    return `${modeText(node)} ${links}${owners.join("")} ${size} ${timeText(node.mtime ?? CLOCK)}`;
  }

  private sizeOf(path: ByteString, node: Node): number {
    if (node.type === "symlink") return node.target.length;
    if (node.type !== "file") return node.type === "directory" ? FOLDER_SIZE : 0;
    if (node.origin)
      this.call.measured(this.call.content(path === "-" ? "./-" : path), "size", String(node.data.length));
    return node.data.length;
  }
}

function timeText(seconds: number): string {
  const date = new Date(seconds * 1000);
  const recent = seconds <= CLOCK && seconds > CLOCK - HALF_YEAR;
  const detail = recent ? date.toISOString().slice(11, 16) : ` ${date.getUTCFullYear()}`;
  return `${MONTHS[date.getUTCMonth()]} ${String(date.getUTCDate()).padStart(2)} ${detail}`;
}
