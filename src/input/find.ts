import type { Input, OpenInput, Part } from "../core/archive.js";
import { NEWLINE } from "../core/bytes.js";
import { type Finding, finding } from "../core/findings.js";
import type { Budget } from "../core/limits.js";
import { type Evidence, outlineOf } from "./evidence.js";
import { postingLabels, scriptLabels } from "./labels.js";
import { proseOf, slicer, type Text, textOf } from "./text.js";
import { type Unwrapped, unwrap } from "./unwrap.js";
import { pieceLabels } from "./wrappers/uu-labels.js";

export interface FoundPart {
  readonly evidence: Evidence;
  readonly text: Text;
  /** Where the script begins and ends in the text. */
  readonly start: number;
  readonly end: number;
  /** What was undone to reach it. */
  readonly findings: readonly Finding[];
  /** Other text of the same input, such as a covering letter. It holds no archive, and is audited all the same. */
  readonly asides: readonly Part[];
  /** The prose since the part before it, which may hold its headers and its covering letter. */
  readonly before?: readonly Text[] | undefined;
}

type Draft = Omit<FoundPart, "evidence" | "asides"> & { readonly evidence: Omit<Evidence, "index">; asides: Part[] };

/** Every part in one input. An input that holds no archive gives one part, or more, of the kind `prose`. */
export function findParts(input: Input | OpenInput, budget: Budget): Promise<FoundPart[]> {
  return findPartsIn(textOf(input), budget);
}

export async function findPartsIn(text: Text, budget: Budget): Promise<FoundPart[]> {
  const drafts = (await unwrap(text, budget)).flatMap(draftsOf);
  const holder = drafts.find(({ evidence }) => evidence.kind !== "prose");
  const largest = drafts.reduce((a, b) => (b.text.bytes.length > a.text.bytes.length ? b : a));
  const kept: Draft[] = [];
  let nearest = holder;
  let before: Text[] = [];
  for (const draft of drafts) {
    if (draft.evidence.kind !== "prose") nearest = draft;
    else if (draft.text.bytes.length > 0) nearest?.asides.push(proseOf(draft.text));
    if (draft === nearest || draft === largest || draft.evidence.posted) {
      kept.push(draft.evidence.kind === "prose" ? draft : { ...draft, before });
    }
    if (draft.evidence.kind === "prose") before.push(draft.text);
    else before = [];
  }
  return kept.map((draft, index) => ({ ...draft, evidence: { ...draft.evidence, index } }));
}

function draftsOf({ text, scripts, flat }: Unwrapped): Draft[] {
  const { input, bytes, fragment } = text;
  const whole = { text, start: flat?.offset ?? bytes.length, end: bytes.length, findings: wrapperFindings(text) };
  const plain = { input, dialect: "sh", outline: [] } as const;
  if (fragment) {
    const { id, number, total } = fragment;
    const evidence = { ...plain, kind: "fragment", archiveName: id, posted: { number, total } } as const;
    return [{ ...whole, evidence, asides: [] }];
  }
  if (text.encoded) {
    const { name, ends, preamble } = text.encoded;
    const labels = pieceLabels(preamble);
    const evidence = { ...plain, ...labels, kind: "encoded", encoded: { begins: name !== undefined, ends } } as const;
    return [{ ...whole, evidence, asides: [] }];
  }
  if (scripts.length === 0) {
    const labels = { ...postingLabels(text, whole.start), ...(flat && scriptLabels(flat.remarks)) };
    const evidence = { ...plain, ...labels, kind: flat ? "flat" : "prose", dialect: flat?.dialect ?? "sh" } as const;
    return [{ ...whole, evidence, asides: [] }];
  }
  const slice = slicer(text);
  return scripts.map(({ dialect, from, start, end, remarks, outline, followsStrayQuote }, index) => {
    const piece = scripts.length === 1 ? text : slice(from, scripts[index + 1]?.from ?? bytes.length);
    const labels = { ...postingLabels(piece, start - from), ...scriptLabels(remarks) };
    const findings = index === 1 && dialect === "sh" ? [severalArchives(piece, scripts.length)] : whole.findings;
    return {
      evidence: { input, kind: "script", dialect, outline: outlineOf(outline), ...labels },
      text: piece,
      start: start - from,
      end: end - from,
      findings: followsStrayQuote ? [...findings, strayQuote(piece, start - from)] : findings,
      asides: [],
    };
  });
}

function wrapperFindings({ input, undone, damage }: Text): Finding[] {
  const findings: Finding[] = [];
  if (undone.length > 0) {
    findings.push(finding("unwrapped", `Undone to reach the archive: ${[...new Set(undone)].join(", ")}.`, { input }));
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
