import type { Owner, TarEntry } from "../../codecs/tar/read.js";
import { type ByteString, toBytes } from "../../core/bytes.js";
import { isUtf8 } from "../../core/platform.js";
import type { Call } from "../call.js";
import { listedTime } from "../support/archives/archiver.js";
import { usesUtf8 } from "../support/host/environment.js";

const TYPE_LETTERS: Readonly<Record<string, string>> = { 1: "h", 2: "l", 3: "c", 4: "b", 6: "p", 7: "C", M: "M" };
const ESCAPES = "\x07a\bb\ff\nn\rr\tt\vv\\\\";

/** Makes the lines of `tar t` and `tar v`, as GNU tar has them. */
export class Lister {
  /** Of the owner and the size together. It grows to fit, and never shrinks. */
  private width = 19;

  constructor(
    private readonly call: Call,
    private readonly isLong: boolean,
    private readonly showsNumbers: boolean,
  ) {}

  line(entry: TarEntry): ByteString {
    const name = this.escaped(entry.name);
    if (!this.isLong) return `${name}\n`;
    const shown = ({ name, id }: Owner): ByteString => (this.showsNumbers ? id : name || id);
    const owner = `${shown(entry.user)}/${shown(entry.group)} `;
    const size = entry.device || `${entry.content.length}`;
    this.width = Math.max(this.width, owner.length + size.length);
    const arrow = entry.type === "symlink" ? " -> " : entry.type === "link" ? " link to " : "";
    const type = entry.type === "directory" ? "d" : (TYPE_LETTERS[entry.flag] ?? "-");
    const columns = `${owner}${size.padStart(this.width - owner.length)} ${listedTime(entry.mtime)}`;
    return `${type}${permissions(entry.mode)} ${columns} ${name}${arrow && arrow + this.escaped(entry.target)}\n`;
  }

  private escaped(name: ByteString): ByteString {
    const keepsHigh = /[\x80-\xff]/.test(name) && isUtf8(toBytes(name)) && usesUtf8(this.call);
    return name.replace(keepsHigh ? /[\0-\x1f\\\x7f]/g : /[^ -[\]-~]/g, (char) => {
      const at = ESCAPES.indexOf(char);
      return `\\${at >= 0 ? ESCAPES[at + 1] : char.charCodeAt(0).toString(8).padStart(3, "0")}`;
    });
  }
}

function permissions(mode: number): string {
  return [..."sst"]
    .map((special, index) => {
      const bits = mode >> (6 - 3 * index);
      const last = mode & (0o4000 >> index) ? (bits & 1 ? special : special.toUpperCase()) : bits & 1 ? "x" : "-";
      return `${bits & 4 ? "r" : "-"}${bits & 2 ? "w" : "-"}${last}`;
    })
    .join("");
}
