import type { Input, OpenInput, Part } from "../core/archive.js";
import { NEWLINE } from "../core/bytes.js";
import { type Finding, finding } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import { pieceLabels } from "./encoded/labels.js";
import { type Evidence, outlineOf } from "./evidence.js";
import { postingLabels, scriptLabels } from "./labels.js";
import { leftOut, otherMessages, unreadAfter, unreadIn } from "./left-out.js";
import { showsDiff } from "./shows-diff.js";
import { proseOf, slicer, type Text, textOf } from "./text.js";
import { unwrap } from "./unwrap.js";
import type { Unwrapped } from "./unwrapped.js";

export interface FoundPart {
  readonly evidence: Evidence;
  readonly text: Text;
  /** Where the script begins and ends in the text. */
  readonly start: number;
  readonly end: number;
  /** What was undone to reach it. */
  readonly findings: readonly Finding[];
  /** Other text of the same message, such as a covering letter. It holds no archive, and is audited all the same. */
  readonly asides: readonly Part[];
  /** True of a piece of an encoded file whose lines have gone to the piece that begins it. */
  readonly isJoined?: boolean | undefined;
  /** The prose since the part before it, which may hold its headers and its covering letter. */
  readonly before?: readonly Text[] | undefined;
}

interface Draft extends Pick<FoundPart, "text" | "start" | "end" | "before"> {
  readonly evidence: Omit<Evidence, "index">;
  readonly findings: Finding[];
  readonly asides: Part[];
}

/** Every part in one input. An input that holds no archive gives one part, or more, of the kind `prose`. */
export function findParts(input: Input | OpenInput, budget: Budget): Promise<FoundPart[]> {
  return findPartsIn(textOf(input), budget);
}

export async function findPartsIn(text: Text, budget: Budget): Promise<FoundPart[]> {
  const drafts = (await unwrap(text, budget)).flatMap((unwrapped) => draftsOf(unwrapped, budget));
  // By message: the part that takes the prose which comes next. Prose before the first part goes to that one.
  const nearest = new Map<Text["message"], Draft>();
  for (const draft of drafts.toReversed()) if (draft.evidence.kind !== "prose") nearest.set(draft.text.message, draft);
  const largest = drafts.reduce((a, b) => (b.text.bytes.length > a.text.bytes.length ? b : a));
  const kept: Draft[] = [];
  let before: Text[] = [];
  let isFirstOther = nearest.size > 0;
  for (const draft of drafts) {
    const { evidence, text: own } = draft;
    const holder = nearest.get(own.message);
    if (evidence.kind !== "prose") nearest.set(own.message, draft);
    else if (holder && own.bytes.length > 0) {
      if (own.attachment === undefined || !own.bytes.includes(0)) holder.asides.push(proseOf(own));
      holder.findings.push(...leftOut(own, true, budget));
    } else if (!holder) {
      draft.findings.push(...leftOut(own, false, budget), ...(isFirstOther ? [otherMessages(own)] : []));
      isFirstOther = false;
    }
    const hasNews = draft.findings.some(({ code }) => code !== "unwrapped" && code !== "signature-unchecked");
    if (before.at(-1)?.message !== own.message) before = [];
    if (evidence.kind !== "prose") kept.push({ ...draft, before: before.splice(0) });
    else {
      before.push(own);
      // A message with no archive may be a patch for one. Its headers and its letter lie just before it.
      if (!holder && showsDiff(own.bytes)) kept.push({ ...draft, before: before.slice(-4, -1) });
      else if (draft === largest || evidence.posted || hasNews) kept.push(draft);
    }
  }
  return kept.map((draft, index) => ({ ...draft, evidence: { ...draft.evidence, index } }));
}

function draftsOf({ text, scripts, flat }: Unwrapped, budget: Budget): Draft[] {
  const { input, bytes, fragment } = text;
  const whole = { text, start: flat?.offset ?? bytes.length, end: bytes.length, findings: wrapperFindings(text) };
  const plain = { input, dialect: "sh", outline: [] } as const;
  if (fragment) {
    const { id, number, total } = fragment;
    const evidence = { ...plain, kind: "fragment", archiveName: id, posted: { number, total } } as const;
    return [{ ...whole, evidence, asides: [] }];
  }
  if (text.encoded) {
    const { name, ends, encoding } = text.encoded;
    const encoded = { begins: name !== undefined, ends };
    const evidence = { ...plain, ...pieceLabels(text.encoded), kind: "encoded", encoding, encoded } as const;
    return [{ ...whole, evidence, asides: [] }];
  }
  if (scripts.length === 0) {
    const labels = { ...postingLabels(text, whole.start), ...(flat && scriptLabels(flat.remarks)) };
    const evidence = { ...plain, ...labels, kind: flat ? "flat" : "prose", dialect: flat?.dialect ?? "sh" } as const;
    return [{ ...whole, evidence, asides: [] }];
  }
  const slice = slicer(text);
  return scripts.map(
    ({ dialect, from, start, end, afterMembers = end, remarks, outline, followsStrayQuote }, index) => {
      const piece = scripts.length === 1 ? text : slice(from, scripts[index + 1]?.from ?? bytes.length);
      const labels = { ...postingLabels(piece, start - from), ...scriptLabels(remarks) };
      const findings = index === 1 && dialect === "sh" ? [severalArchives(piece, scripts.length)] : [...whole.findings];
      if (followsStrayQuote) findings.push(strayQuote(piece, start - from));
      if (start > 0 || text.isPosted) {
        findings.push(...unreadIn(piece, 0, start - from, true, budget));
        findings.push(...unreadIn(piece, afterMembers - from, piece.bytes.length, true, budget));
      } else findings.push(...unreadAfter(piece, end - from, budget));
      return {
        evidence: { input, kind: "script", dialect, outline: outlineOf(outline), ...labels },
        text: piece,
        start: start - from,
        end: end - from,
        findings,
        asides: [],
      };
    },
  );
}

function wrapperFindings({ input, undone, damage, isSigned, decoder }: Text): Finding[] {
  const findings: Finding[] = [];
  if (undone.length > 0) {
    // Unlike those of uuencode, the lines of these encodings could spell a command.
    const unaudited =
      decoder?.startsWith("uudecode") === false ? " The encoded lines were not audited as commands." : "";
    const message = `Undone to reach the archive: ${[...new Set(undone)].join(", ")}.${unaudited}`;
    findings.push(finding("unwrapped", message, { input }));
  }
  if (isSigned) {
    const message = "The text was signed with PGP. The signature was not checked; gpg --verify does that.";
    findings.push(finding("signature-unchecked", message, { input }));
  }
  if (damage) findings.push(finding("damaged-wrapper", `${damage}.`, { input }));
  return findings;
}

function strayQuote(text: Text, start: number): Finding {
  const message =
    "This remark leaves a quote open, so a shell would lose members; they were unpacked as if it were closed.";
  const offset = start < 2 ? 0 : text.bytes.lastIndexOf(NEWLINE, start - 2) + 1;
  return finding("syntax-error", message, { origin: { part: proseOf(text), offset } });
}

function severalArchives({ input, userLine }: Text, count: number): Finding {
  const message = `The text holds ${count} scripts, and each was read by itself; a shell would read them as one, and stop at the first exit.`;
  return finding("several-scripts", message, { input, line: userLine(1) });
}
