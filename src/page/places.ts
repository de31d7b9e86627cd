// The worker's side of the viewer of scripts: it finds the text behind an effect or a finding, and cuts it into pages.
import type { OpenInput } from "../core/archive.js";
import { lineEnd, NEWLINE } from "../core/bytes.js";
import { SafesharError } from "../core/errors.js";
import { Budget } from "../core/limits.js";
import { type Origin, type Part, wholeOf } from "../core/part.js";
import { originOf, placeOf } from "../core/place.js";
import { countLines, proseOf, textOf } from "../input/text.js";
import { unwrap } from "../input/unwrap.js";
import type { Placed, ScriptLine, ScriptPage } from "./messages.js";
import { cutNear, PAGE_BYTES, readable } from "./paging.js";

interface Located {
  readonly input?: string | undefined;
  readonly line?: number | undefined;
  readonly source?: string | undefined;
}

/** A mailbox holds thousands of texts, and a line can be only in the last few that begin before it. */
const MOST_SEARCHED = 8;

export class Places {
  private readonly items: Located[] = [];
  private readonly ids = new Map<Part, Map<number, number>>();
  private readonly origins = new Map<number, Origin>();

  /** `parts` are the texts that are known to have been interpreted. */
  constructor(
    private readonly inputs: readonly OpenInput[],
    private readonly parts: ReadonlySet<Part>,
  ) {}

  /** `script` names the text that the item's line counts in. */
  add<Item extends Located>(item: Item, script = item.input): Placed<Item> {
    const { line } = item;
    if (script === undefined || line === undefined) return { ...item, place: undefined };
    return { ...item, place: { id: this.idOf(item), script, line } };
  }

  async page(id: number, at?: number): Promise<ScriptPage> {
    const item = this.items[id] as Located;
    const origin = this.origins.get(id) ?? originOf(item) ?? (await this.search(item));
    this.origins.set(id, origin);
    return pageOf(origin, at);
  }

  private idOf(item: Located): number {
    const origin = originOf(item);
    if (!origin) return this.items.push(item) - 1;
    const ids = this.ids.get(origin.part) ?? new Map<number, number>();
    const id = ids.get(origin.offset) ?? this.items.push(item) - 1;
    this.ids.set(origin.part, ids.set(origin.offset, id));
    return id;
  }

  /** A finding has no origin, but has the text of its line, which tells apart the lines that share one number. */
  private async search({ input, line = 1, source }: Located): Promise<Origin> {
    const among = (parts: readonly Part[]): Origin[] =>
      parts
        .filter((part) => part.input === input && part.userLine(1) <= line)
        .slice(-MOST_SEARCHED)
        .reverse()
        .flatMap((part) => linesNumbered(part, line));
    const isIt = (origin: Origin): boolean => placeOf(origin).source === source;
    const interpreted = among([...this.parts]).find(isIt);
    if (interpreted) return interpreted;
    const file = this.inputs.find(({ name }) => name === input);
    const texts = file ? await unwrap(textOf(file), new Budget(file.content.length)) : [];
    const candidates = among(texts.map(({ text }) => proseOf(text)));
    const found = source === undefined ? candidates[0] : candidates.find(isIt);
    if (!found) throw new SafesharError("usage", "the text of that line was not kept");
    return found;
  }
}

function linesNumbered(part: Part, line: number): Origin[] {
  const found: Origin[] = [];
  for (let offset = 0, own = 1; offset < part.bytes.length; offset = lineEnd(part.bytes, offset) + 1) {
    const number = part.userLine(own++);
    if (number > line) break;
    if (number === line) found.push({ part, offset });
  }
  return found;
}

function pageOf({ part, offset }: Origin, wanted: number | undefined): ScriptPage {
  const bytes = withoutPayload(part.bytes, offset);
  const at = wanted ?? (bytes.length <= PAGE_BYTES.Script ? 0 : offset - PAGE_BYTES.Script / 2);
  const start = at > 0 ? cutNear(bytes, at) : 0;
  const end = cutNear(bytes, at + PAGE_BYTES.Script);
  const isDecoded = hasOneNumber(part);
  const marked = Math.min(offset, bytes.length - 1);
  const lines: ScriptLine[] = [];
  for (let from = start, own = countLines(bytes.subarray(0, start)) + 1; from < end; own++) {
    const to = Math.min(lineEnd(bytes, from), end);
    const isMarked = from <= marked && marked <= to && marked < end;
    lines.push({
      number: isDecoded ? own : part.userLine(own),
      text: readable(bytes.subarray(from, to)),
      markedAt: isMarked ? readable(bytes.subarray(from, marked)).length : undefined,
    });
    from = to + 1;
  }
  return { lines, at, start, end, size: bytes.length, payload: wholeOf(part).length - bytes.length, isDecoded };
}

/** Base64 gives all that it holds the number of its own first line. */
function hasOneNumber({ bytes, userLine }: Part): boolean {
  const lines = countLines(bytes.subarray(0, PAGE_BYTES.Script));
  return lines > 1 && userLine(1) === userLine(lines);
}

/** A payload's bytes would only bury the script. */
function withoutPayload(bytes: Buffer, offset: number): Buffer {
  const nul = bytes.indexOf(0, lineEnd(bytes, offset));
  return nul < 0 ? bytes : bytes.subarray(0, bytes.lastIndexOf(NEWLINE, nul) + 1);
}
