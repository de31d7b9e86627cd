import type { ByteString } from "../../core/bytes.js";
import { baseName, parentOf } from "../../core/names.js";
import type { Origin } from "../../core/part.js";
import { isTemporaryName } from "../../sandbox/bookkeeping.js";
import { WORK, zoneOf } from "../../sandbox/host.js";
import { isWild } from "../../sandbox/wildcard.js";
import { isProgram } from "../../sh/programs/dispatch.js";
import type { Values } from "./values.js";
import { FOLDER, must, SURE } from "./values.js";

export const DEVICE = /^\/dev\/(?:null|tty)$/;

/** The files that the commands of some scripts name. It checks each name as it is given one. */
export class Names {
  readonly everMade = new Map<ByteString, { readonly origin: Origin | undefined; readonly isFolder: boolean }>();
  origin: Origin | undefined;
  /** Those of the script that is being read. */
  values: Values | undefined;
  /** True once the search path may lead to the working folder. */
  searchesOwnFolder = false;
  /** The files that must be the script's own. */
  private readonly needed = new Set<ByteString>();
  /** For each file's name, the here-documents that went into it; or nothing, if anything else did. */
  private readonly texts = new Map<ByteString, readonly Buffer[] | undefined>();

  get areAllOwn(): boolean {
    return [...this.needed].every((path) => this.everMade.has(path));
  }

  /** The path of a name that is known and lies in the working folder or a temporary one. */
  pathOf(name: ByteString): ByteString {
    const folder = this.values?.only(FOLDER);
    must(folder);
    if (/^\w[\w.+-]*$/.test(name)) return `${folder}/${name}`;
    const path = name.replace(/^(?:\.\/+)+|\/+$/g, "");
    must(
      path !== "" && !/[\x1a*?[]|(?:^|\/)\.\.?(?:\/|$)/.test(path) && (path[0] !== "/" || zoneOf(path) === "scratch"),
    );
    return path[0] === "/" ? path : `${folder}/${path}`;
  }

  read(name: ByteString): void {
    must(!isWild(name) && !/(?:^|\/)\.[.*?[]/.test(name));
    const path = name[0] === "/" && !DEVICE.test(name) ? this.pathOf(name) : undefined;
    if (path && !isTemporaryName(name)) this.needed.add(path);
  }

  /** `text` is the here-document that goes into it unchanged, but for a prefix. */
  write(name: ByteString, text?: Buffer): void {
    if (DEVICE.test(name)) return;
    const path = this.pathOf(name);
    const base = baseName(path);
    const known = this.texts.has(base) ? this.texts.get(base) : [];
    must(!this.searchesOwnFolder || !isProgram(base));
    this.texts.set(base, text && known && [...known, text]);
    if (!this.everMade.has(path)) this.everMade.set(path, { origin: this.origin, isFolder: false });
    // In a later round of a loop, the file could be in the way of the folder.
    else must(!this.values?.isAdding || !this.everMade.get(path)?.isFolder);
  }

  makeFolder(name: ByteString): void {
    const path = this.pathOf(name);
    if (!this.everMade.has(path)) this.everMade.set(path, { origin: this.origin, isFolder: true });
    if (this.everMade.get(path)?.isFolder && this.isSureFolder(parentOf(path))) this.values?.set(path, SURE, true);
  }

  isSureFolder(path: ByteString): boolean {
    return path === WORK || this.values?.only(path) === SURE[0];
  }

  /** Call before a command after which a folder might not be entered. */
  keepsFolders(name: ByteString): void {
    must(!this.everMade.get(this.pathOf(name))?.isFolder);
  }

  remove(name: ByteString, isRecursive: boolean): void {
    if (isTemporaryName(name)) {
      // No folder with a temporary name is ever entered.
      this.pathOf(name.replace(/[*?[]/g, "1"));
      return;
    }
    must(!isRecursive);
    this.keepsFolders(name);
    this.needed.add(this.pathOf(name));
  }

  enter(name: ByteString): void {
    const from = this.values?.only(FOLDER) ?? WORK;
    const path = name === ".." && from !== WORK ? parentOf(from) : this.pathOf(name);
    must(this.isSureFolder(path) && !path.split("/").some(isTemporaryName));
    this.values?.set(FOLDER, [path], true);
  }

  textsOf(name: ByteString): readonly Buffer[] | undefined {
    return this.texts.get(baseName(name));
  }
}
