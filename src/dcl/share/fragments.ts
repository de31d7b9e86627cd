import { type ByteString, quote } from "../../core/bytes.js";
import { createFile } from "../access.js";
import type { Machine } from "../machine.js";
import { type FileName, parseSpec, resolveName, WORKING_FOLDER } from "../names.js";
import { TEXT } from "../record-format.js";
import { textOf } from "../records.js";
import { keyOf, type VmsFile } from "../volume.js";
import { decodeByTrial } from "./decode.js";
import { type Dialect, dialectOf } from "./dialect.js";
import type { Entry } from "./ledger.js";
import { candidatesFor, INFERRED_DIALECT, rescueStaged } from "./recover.js";

/** Turns the fragments into incomplete members, and says which listed members never came. */
export function finishShare(machine: Machine): void {
  rescueStaged(machine);
  const listed = listedMembers(machine.script.comments);
  if (machine.ledger.entries.some((entry) => entry.fragment)) addFragments(machine, listed);
  const missing = listed.filter((text) => !machine.volume.wasMade(nameFrom(text)));
  const [first] = machine.script.statements;
  // The header may spell a name differently from the script, so members count as missing only if there are too few.
  if (missing.length === 0 || machine.volume.files().length >= listed.length || !first) return;
  const names =
    missing.slice(0, 5).map(quote).join(", ") + (missing.length > 5 ? ` and ${missing.length - 5} more` : "");
  machine.note("listed-member-missing", `The header lists ${names}, which the archive does not hold.`, first.origin);
}

/** The names after "contains the following 7 files:" or "THE FOLLOWING FILE(S) WILL BE CREATED". */
export function listedMembers(comments: readonly ByteString[]): ByteString[] {
  const heading = comments.findIndex((line) =>
    /contains the following \d+ files?:|FOLLOWING FILE\(S\) WILL/i.test(line),
  );
  const names: ByteString[] = [];
  for (const line of heading < 0 ? [] : comments.slice(heading + 1)) {
    const words = line.match(/\S+/g)?.filter((word, index) => index > 0 || !/^\d+\.$/.test(word)) ?? [];
    if (words.length === 0 || !words.every((word) => word.includes("."))) break;
    for (const word of words) names.push(word);
  }
  return names;
}

function addFragments(machine: Machine, listed: readonly ByteString[]): void {
  const { ledger, budget } = machine;
  const own = unpackerDialect(machine);
  const places = new Map(listed.map((text, index) => [keyOf(nameFrom(text)), index]));
  const made = new Map<ByteString, VmsFile>();
  ledger.entries.forEach(({ name: given, fragment }, index) => {
    if (!fragment) return;
    const text = given ?? listed[placeInList(ledger.entries, index, places)] ?? ledger.standIn();
    const { lines, origin, format = TEXT } = fragment;
    const { records, unconfirmed } = decodeByTrial(lines, own ? [own] : candidatesFor(machine), undefined, budget);
    const content = { records: [...records], format, cut: origin, unconfirmed: own ? unconfirmed : INFERRED_DIALECT };
    const name = nameFrom(text);
    const key = `${keyOf(name)};${name.version}`;
    // The two ends of a member whose middle is lost make one file.
    const head = made.get(key);
    if (head) {
      machine.volume.append(head.content, content);
      head.content.format = format;
    } else made.set(key, createFile(machine, name, content, origin) as VmsFile);
  });
}

/** The unpacker may never have run, if the very first member is the cut one. */
function unpackerDialect({ script }: Machine): Dialect | undefined {
  const unpacker = script.statements.find(({ text }) => /^EDIT\/TPU/i.test(text));
  return unpacker && dialectOf(textOf(unpacker.data));
}

/** Where a nameless entry stands in the header's list, judged by a neighbour with no gap between; else -1. */
function placeInList(entries: readonly Entry[], index: number, places: ReadonlyMap<ByteString, number>): number {
  if (index === 0) return 0;
  for (const side of [-1, 1]) {
    const name = entries[index + side]?.name;
    const place = name === undefined ? undefined : places.get(keyOf(nameFrom(name)));
    if (place !== undefined) return place - side;
  }
  return -1;
}

function nameFrom(text: ByteString): FileName {
  return resolveName(parseSpec(text), WORKING_FOLDER);
}
