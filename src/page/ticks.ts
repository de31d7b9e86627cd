import { parentOf } from "../core/names.js";
import type { MemberRow } from "./messages.js";

/** What the user has ticked and unticked. It goes by path, so it outlasts a repair, and a change of the inputs. */
export class Ticks {
  /** By path. A folder's tick is the default for any member that appears in it later. The top is "". */
  private readonly decided = new Map<string, boolean>();
  /** What is known to be damaged is saved only if the user ticked it in that state. */
  private readonly damageAccepted = new Set<string>();

  /** Call for each new result. A new member starts with its folder's tick, and keeps its own from then on. */
  adopt(rows: Iterable<MemberRow>): void {
    const words = [...rows].map(({ path }) => [path, this.wordOn(path)] as const);
    for (const [path, word] of words) this.decided.set(path, word);
  }

  has({ path, isDamaged }: MemberRow): boolean {
    return this.decided.get(path) === true && (!isDamaged || this.damageAccepted.has(path));
  }

  /** Give `folder` if the rows are all that it holds. */
  set(rows: readonly MemberRow[], isTicked: boolean, folder?: string): void {
    if (folder !== undefined) {
      for (const path of this.decided.keys())
        if (folder === "" || path.startsWith(`${folder}/`)) this.decided.delete(path);
      this.decided.set(folder, isTicked);
    }
    for (const { path, isDamaged } of rows) {
      this.decided.set(path, isTicked);
      if (isTicked && isDamaged) this.damageAccepted.add(path);
      else this.damageAccepted.delete(path);
    }
  }

  /** What a nested archive holds lies in a folder that is named after it, and follows it. */
  private wordOn(path: string): boolean {
    const word = this.decided.get(path) ?? this.decided.get(path.replace(/\.d$/, ""));
    return word ?? (path === "" || this.wordOn(parentOf(path)));
  }
}
