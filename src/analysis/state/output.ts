import { toByteString, toBytes } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import type { Budget } from "../../core/limits.js";
import type { MarkedText, Marks } from "../../sandbox/marks.js";
import { mergeMarks } from "../../sandbox/marks.js";
import { Pipe } from "../../sandbox/streams.js";
import { isWild } from "../../sandbox/wildcard.js";
import type { Sort } from "./choice.js";
import { Choice } from "./choice.js";
import type { State } from "./state.js";
import { coversText, fewer, textKey, widened } from "./widen.js";

/** What has gone into a pipe on one path. */
export interface Written {
  readonly earlier: Written | undefined;
  readonly last: Content;
  readonly length: number;
  readonly marks: Marks | undefined;
}

/** Longer outputs are data, and are not compared. */
const LONGEST_TEXT = 1 << 14;
const NOTHING: Written = { earlier: undefined, last: Content.of(Buffer.alloc(0)), length: 0, marks: undefined };

function contentOf(written: Written): Content {
  const pieces: Content[] = [];
  for (let next: Written | undefined = written; next; next = next.earlier) pieces.push(next.last);
  return Content.join(pieces.reverse());
}

function textOf(written: Written = NOTHING): MarkedText {
  return { text: toByteString(contentOf(written).slice(0, LONGEST_TEXT).bytes()), marks: written.marks };
}

function widen(outputs: readonly (Written | undefined)[]): Written {
  const { text, marks } = widened(outputs.map(textOf));
  return { earlier: undefined, last: Content.of(toBytes(text)), length: text.length, marks };
}

export const WRITTEN: Sort<Written | undefined> = {
  keyOf: (written) => (written && written.length > LONGEST_TEXT ? written : textKey(textOf(written))),
  widen,
  covers: (wide, written) => coversText(textOf(wide).text, textOf(written).text),
  anything: (like) => widen([like, undefined]),
  classOf: (written) => !written?.length,
  isUnknown: (written) => isWild(textOf(written).text),
  thin: (all) => fewer(all, (written) => textOf(written).text, widen),
};

/** A pipe whose content is part of the state, so that each path through a command leaves its own. */
export class Output extends Pipe {
  constructor(
    private readonly state: State,
    readonly key: string,
    private readonly budget: Budget,
  ) {
    super(budget);
  }

  override write(data: Buffer | Content, marks?: Marks): void {
    if (data.length === 0 && !marks) return;
    const last = Content.of(data);
    const extend = (earlier: Written = NOTHING): Written => ({
      earlier,
      last,
      length: earlier.length + last.length,
      marks: mergeMarks(earlier.marks, marks),
    });
    const { state, key } = this;
    const open = state.alternativesOf(this.written);
    const extended = open.map((one) => ({ ...one, value: extend(one.value) }));
    state.set(key, extended.length === 1 ? extended[0]?.value : new Choice(extended, WRITTEN));
  }

  get written(): Written | undefined | Choice<Written | undefined> {
    return this.state.values.get(this.key) as Written | undefined | Choice<Written | undefined>;
  }

  /** An ordinary pipe that holds what one path wrote. */
  decide(written = this.written): Pipe {
    const taken = this.state.decide(written) ?? NOTHING;
    const pipe = new Pipe(this.budget);
    pipe.write(contentOf(taken), taken.marks);
    return pipe;
  }
}
