import { signatureOf } from "../codecs/signature.js";
import { lineEnd, NEWLINE, quote, toByteString } from "../core/bytes.js";
import type { FindingCode } from "../core/findings.js";
import { type Part, wholeOf } from "../core/part.js";
import { WORK } from "../sandbox/host.js";
import type { Node } from "../sandbox/nodes.js";
import { remark } from "../sandbox/remarks.js";
import type { Sandbox } from "../sandbox/sandbox.js";
import { type Container, unpackContainer } from "./containers.js";
import { checkPackages, openSelfExtractor } from "./cut-out.js";
import { Declarations, digestProgramIn } from "./declared.js";
import { isBinary, isBlank, isProgram, LONGEST_HEADER, suffixFor } from "./formats.js";
import type { Ledger } from "./ledger.js";
import { save, saveLeftover, saveUnopened } from "./leftovers.js";
import { attachChecks, digestsTaken } from "./payload-checks.js";
import { detach, filesOf, madeBelow } from "./payload-tree.js";
import { chooseArchives, isArchive, type Piece, splitAtArchives, splitBySignature } from "./signature-search.js";
import { noteStartup } from "./startup.js";

/** These say why the script did not get to its payload. They call for no action once that has been found. */
const MADE_GOOD: ReadonlySet<FindingCode> = new Set(["stopped-early", "syntax-error", "cut-off", "command-failed"]);

/** Gives one part's checks to its members, and deals with whatever its script left of the payload. */
export class Remainder {
  private readonly part: Part;
  private readonly sandbox: Sandbox;
  /** Where the first data that was left begins. */
  private readonly start: number;
  private header: Declarations | undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly opensNested: boolean,
  ) {
    this.part = ledger.part;
    this.sandbox = ledger.sandbox;
    this.start = ledger.gaps[0]?.start ?? ledger.binaryStart;
  }

  /** Gives true if the payload was found by its signature. */
  async settle(): Promise<boolean> {
    const { ledger, part, sandbox } = this;
    // The line before the data, since a line of binary data would tell the reader nothing.
    sandbox.journal.origin = { part, offset: Math.max(0, Math.min(this.start, part.bytes.length) - 1) };
    // A script may hand its archive to a program that it has cut out, or to one of the host's.
    const isOpen = ledger.unpacked === 0 && (!ledger.tookSome || sandbox.payloads.started.has(part));
    const pieces = isOpen ? await this.split() : await this.toSave(ledger.gaps.map((gap) => gap.decode()));
    const chosen = isOpen ? this.choose(pieces) : [];
    const left = pieces.filter((piece) => !chosen.includes(piece));
    if (isOpen && chosen.length === 0) left.push(...(await openSelfExtractor(ledger)));
    if (chosen.length > 0) left.push(...this.unpack(chosen, pieces));
    else if (isOpen && !ledger.tookSome && left[0]) {
      this.clearAway();
      saveUnopened(sandbox, part, left.shift() as Piece);
    } else this.check([], false);
    await checkPackages(ledger);
    this.explainEnd();
    left.push(...(await this.toSave(ledger.innerGaps.map((data) => ({ data })))));
    for (const piece of left) saveLeftover(sandbox, part, piece, this.opensNested);
    return chosen.length > 0;
  }

  private async toSave(gaps: readonly Piece[]): Promise<Piece[]> {
    const pieces: Piece[] = [];
    for (const gap of gaps) pieces.push(...(await splitAtArchives(gap, this.sandbox.budget)));
    return pieces;
  }

  /** A script with no `exit` runs on into its payload. That harms no member, but the audit cannot vouch for it. */
  private explainEnd(): void {
    const { ledger, part, sandbox } = this;
    const { journal, payloads } = sandbox;
    if (!ledger.tookSome && ledger.gaps.length === 0 && ledger.files.length === 0 && payloads.selfReaders.has(part)) {
      if (this.declared.sizes.some(Boolean)) journal.note("cut-off", "The file ends where its payload should begin.");
      return;
    }
    const firstLine = part.bytes.lastIndexOf(NEWLINE, ledger.binaryStart) + 1;
    const index = journal.entries.findIndex(
      ({ code, origin }) => code === "syntax-error" && origin?.part === part && origin.offset >= firstLine,
    );
    if (index < 0 || !ledger.tookSome || ledger.binaryStart === wholeOf(part).length) return;
    journal.entries.splice(index, 1);
    journal.record(remark("unsupported", "runs-into-payload"));
  }

  private get declared(): Declarations {
    const { bytes } = this.part;
    const end = Math.min(this.ledger.binaryStart, this.trailerStart, LONGEST_HEADER);
    this.header ??= new Declarations(toByteString(bytes, 0, end));
    return this.header;
  }

  /** Where the data after the script begins, as text or not. */
  private get trailerStart(): number {
    const { blocks, binaryStart, sandbox, part } = this.ledger;
    const reached = sandbox.payloads.reached.get(part) ?? 0;
    return binaryStart < wholeOf(part).length
      ? binaryStart
      : (blocks.find(({ start }) => start > reached)?.start ?? binaryStart);
  }

  private async split(): Promise<Piece[]> {
    const { ledger, part, sandbox } = this;
    const pieces: Piece[] = [];
    for (const gap of ledger.gaps) {
      const found = await splitBySignature(gap.decode(), sandbox);
      // The script has run the here-documents before this point, and put their files where it wanted them.
      const isPast = gap.start < (sandbox.payloads.reached.get(part) ?? 0);
      if (ledger.tookSome || !isPast || found.some(isArchive)) pieces.push(...found);
    }
    return pieces;
  }

  /** Archives if there are any; otherwise, unless the script has given a payload, a stream or a package. */
  private choose(pieces: readonly Piece[]): Piece[] {
    const archives = chooseArchives(pieces);
    if (archives.length > 0 || this.ledger.tookSome) return archives;
    const isKnown = ({ data, container, unreadable }: Piece): boolean =>
      !unreadable && (container !== undefined || /^(?:ar|rpm)$/.test(signatureOf(data) ?? ""));
    return pieces.filter(isKnown).slice(0, 1);
  }

  /** Gives what followed the archives inside their compression. */
  private unpack(chosen: readonly Piece[], all: readonly Piece[]): Piece[] {
    const { journal, payloads } = this.sandbox;
    const reason = this.reasonForSearch();
    this.clearAway();
    const rests = chosen.flatMap((piece) => this.unpackPiece(piece));
    journal.note(
      "payload-by-signature",
      `${reason}, so that was found by its signature: ${formatOf(chosen[0] as Piece)}.`,
    );
    const command = payloads.started.has(this.part) ? undefined : this.declared.startupCommand;
    if (command) noteStartup(this.sandbox, command);
    const { sizes, renamingOption } = this.declared;
    if (renamingOption)
      journal.note("payload-guessed", `The script's ${quote(renamingOption)} was not applied, so names may differ.`);
    if (all.length > 1 && !isSelfExtractor(all) && !(chosen.length === all.length && sizes.length === all.length)) {
      const choice =
        chosen.length === all.length ? "all were unpacked into one folder" : "see whether a leftover is wanted too";
      journal.note(
        "payload-guessed",
        `The payload has ${all.length} pieces, and the script's use of them is not known; ${choice}.`,
      );
    }
    const isCut = ({ container }: Piece): boolean =>
      (container?.fault ?? container?.listings.at(-1)?.fault)?.damage === "incomplete";
    // A cut payload cannot match its digests, yet what comes before the cut is whole.
    if (!chosen.some(isCut)) this.check(all, true);
    return rests;
  }

  private reasonForSearch(): string {
    const { part, sandbox, ledger } = this;
    const { entries } = sandbox.journal;
    const isMadeGood = ({ code, origin }: (typeof entries)[number]): boolean =>
      MADE_GOOD.has(code) && origin?.part === part;
    const isBroken = entries.some((entry) => isMadeGood(entry) && /^(?:syntax-error|cut-off)$/.test(entry.code));
    for (const entry of entries.splice(0)) if (!isMadeGood(entry)) entries.push(entry);
    if (ledger.tookSome) return "The script leaves the rest of its payload to a program that was not run";
    if (sandbox.payloads.readings.some(({ isPartial }) => isPartial))
      return "The script takes only some files of its payload";
    return isBroken
      ? "The script breaks off with a syntax error before its payload"
      : "The script did not get as far as its payload";
  }

  /** Removes what the script made on its way to the payload: its target folder, a licence that it picked out. */
  private clearAway(): void {
    const { sandbox, part, ledger } = this;
    const { readings, nodes } = sandbox.payloads;
    // If no gate stopped the script, the files that it picked out of its payload are its result, and they stay.
    const keepsPicked = sandbox.assumptions.gates.length === 0 && readings.some(({ isPartial }) => isPartial);
    const isScrap = (node: Node): boolean => {
      if (keepsPicked) return false;
      if (node.type === "directory" || (nodes.has(node) && !ledger.tookSome)) return true;
      if (node.type !== "file" || ledger.tookSome) return false;
      const content = node.data.content();
      const isPicked = readings.some(({ output }) => output && content.offsetIn(output) !== undefined);
      return (
        content.length === 0 ||
        isPicked ||
        node.marks?.unknown !== undefined ||
        content.comesFrom(wholeOf(part).slice(this.start))
      );
    };
    for (const [path, node] of madeBelow(sandbox, WORK, part).reverse()) if (isScrap(node)) detach(sandbox, path, node);
  }

  private unpackPiece(piece: Piece): Piece[] {
    const { sandbox } = this;
    const { data, container } = piece;
    if (!container) {
      save(sandbox, "payload", piece);
      return [];
    }
    const { listings, rest, fault } = container;
    if (listings.length > 0) sandbox.payloads.opened(data, data.length, true);
    else sandbox.payloads.read(data, data.length, rest);
    const marks = unpackContainer(container, sandbox, piece.marks);
    if (listings.length > 0) return isBlank(rest) ? [] : [{ data: rest, marks }];
    // If nothing at all could be decoded, the damaged data itself is all there is to give.
    save(sandbox, "payload", { data: rest.length === 0 && fault ? data : rest, marks });
    return [];
  }

  /** Where the script was not followed as it stands, what it declares is checked too. */
  private check(pieces: readonly Piece[], bySignature: boolean): void {
    const { ledger, part, sandbox } = this;
    const { assumptions, budget, journal, payloads } = sandbox;
    const files = filesOf(madeBelow(sandbox, WORK, part)).filter((file) => !file.marks?.unknown);
    const taken = digestsTaken(sandbox, part);
    const fromPayload = files.filter(
      (file) =>
        payloads.nodes.has(file) || isBinary(file.data.content()) || payloads.selfReaders.has(part) || bySignature,
    );
    const isChecked = attachChecks(ledger, fromPayload, taken);
    if (!bySignature && files.some(({ marks }) => marks?.damage === "incomplete")) return;
    const missesDigest = this.missesDigest();
    if (!bySignature && (isChecked || !(assumptions.isInForce || missesDigest) || !ledger.tookSome)) return;
    const subjects = [
      ...pieces.map(({ data }) => data),
      ...(bySignature ? [] : payloads.readings.map(({ used }) => used)),
    ];
    const declared = this.declared.check(wholeOf(part), this.trailerStart, subjects, taken, budget);
    const skipsTests =
      bySignature || missesDigest || [...assumptions.uses.keys()].some(({ gate }) => gate.kind !== "prompt");
    const program = this.declared.digestProgram;
    const failed = taken.some(({ check }) => !check.passed);
    if (!attachChecks(ledger, fromPayload, declared) && program && skipsTests && !failed) {
      const message = `The script checks something with ${quote(program)}, and that check could not be made of the payload.`;
      journal.note("digest-not-applied", message);
    }
  }

  /** Whether a digest was to be taken, before unpacking, by a program that is not simulated. */
  private missesDigest(): boolean {
    const { part, sandbox, ledger } = this;
    const unpackedAt = ledger.files[0]?.origin?.offset ?? 0;
    return sandbox.journal.facts.some(({ fact, origin, conditional }) => {
      if (conditional || origin?.part !== part || origin.offset > unpackedAt) return false;
      const line = toByteString(
        part.bytes,
        origin.offset,
        Math.min(lineEnd(part.bytes, origin.offset), origin.offset + 400),
      );
      return (fact.kind === "program" || fact.kind === "unsupported") && digestProgramIn(line) !== undefined;
    });
  }
}

function isSelfExtractor([program, zip, more]: readonly Piece[]): boolean {
  return !more && zip?.container?.signature === "zip" && program !== undefined && isProgram(program.data);
}

function formatOf({ container, data }: Piece): string {
  if (!container) return `a ${suffixFor(data)} package`;
  const { signature, listings }: Container = container;
  const format = listings[0]?.format ?? signature;
  return format === signature ? signature : `${format} in ${signature}`;
}
