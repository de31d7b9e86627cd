import type { ByteString } from "../../core/bytes.js";
import type { Statement } from "./reader.js";

const STRUCTURE = /^(THEN|ELSE|ENDIF|SUBROUTINE|ENDSUBROUTINE)\b(?!\s*:?=)/i;
const TOP_LEVEL = -1;

/** The labels and blocks of a procedure. Statements are named by their index. */
export class Program {
  /** For THEN its ELSE or ENDIF, for ELSE its ENDIF, and for SUBROUTINE its ENDSUBROUTINE. */
  private readonly closers = new Map<number, number>();
  /** Keyed by the enclosing subroutine and the name, since labels are local to it. */
  private readonly labels = new Map<string, number[]>();
  private readonly routines: number[] = [];
  /** For each statement, the latest banner. Archives that were joined end to end all use the same labels. */
  private readonly banners: number[] = [];

  constructor(readonly statements: readonly Statement[]) {
    const blocks: number[] = [];
    const routines: number[] = [];
    statements.forEach(({ label, text, banner }, index) => {
      this.banners.push(banner ? index : (this.banners.at(-1) ?? 0));
      const routine = routines.at(-1) ?? TOP_LEVEL;
      this.routines.push(routine);
      if (label) this.addLabel(`${routine} ${label}`, index);
      const word = STRUCTURE.exec(text)?.[1]?.toUpperCase();
      if (!word) return;
      const open = word.endsWith("SUBROUTINE") ? routines : blocks;
      const opener = word[0] === "E" ? open.pop() : undefined;
      if (opener !== undefined) this.closers.set(opener, index);
      if (!word.startsWith("END")) open.push(index);
    });
  }

  /** The end of the script if the block is never closed. */
  closerOf(index: number): number {
    return this.closers.get(index) ?? this.statements.length;
  }

  /** As DCL does, prefers the latest definition that it has passed, and otherwise searches forward. */
  find(label: ByteString, from: number): number | undefined {
    const places = this.labels.get(`${this.routines[from]} ${label}`) ?? this.labels.get(`${TOP_LEVEL} ${label}`);
    if (!places) return undefined;
    let low = 0;
    for (let high = places.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if ((places[middle] as number) <= from) low = middle;
      else high = middle - 1;
    }
    return (places[low] as number) < (this.banners[from] ?? 0) ? (places[low + 1] ?? places[low]) : places[low];
  }

  private addLabel(key: string, index: number): void {
    const places = this.labels.get(key);
    if (places) places.push(index);
    else this.labels.set(key, [index]);
  }
}
