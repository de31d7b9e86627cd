// What passes between the page and its worker. All of it is plain data.
import type { CheckState, Effect, ErrorCode, Finding, InspectOptions, Member, NotFollowed } from "../browser.js";
import type { Audited } from "../report/effects/verdict.js";
import type { InfoSection } from "../report/provenance.js";

export interface Chosen {
  readonly name: string;
  readonly blob: Blob;
}

export type Remedy = "repair" | "salvage" | "nested" | "applyPatches";
export type Remedies = Pick<InspectOptions, Remedy>;

export interface MemberRow {
  /** Its place in the plan, by which the worker knows it. */
  readonly index: number;
  readonly name: string;
  /** The exact bytes of the name. */
  readonly path: string;
  readonly type: Member["type"];
  readonly size: number;
  readonly check: CheckState;
  readonly checkKinds: string;
  readonly target: string | undefined;
  readonly approximate: boolean;
  readonly isPatched: boolean;
  readonly isDamaged: boolean;
  /** The code of the finding, if the policy refuses it. */
  readonly withheld: Member["withheld"];
}

/** A line of a script. */
export interface Place {
  /** The worker knows it by this. Effects of one command share it. */
  readonly id: number;
  readonly script: string;
  readonly line: number;
}

export type Placed<Item> = Item & { readonly place: Place | undefined };

export interface Opened extends Audited {
  readonly about: readonly InfoSection[];
  readonly generator: string | undefined;
  readonly effects: readonly Placed<Effect>[];
  readonly notFollowed: readonly Placed<NotFollowed>[];
  readonly findings: readonly Placed<Finding>[];
  readonly members: readonly MemberRow[];
}

export interface ScriptLine {
  readonly number: number;
  readonly text: string;
  /** On the line that was asked for: the index in `text` at which the command begins. */
  readonly markedAt: number | undefined;
}

/** Some of a script, as it was analysed. Offsets are in bytes. */
export interface ScriptPage {
  readonly lines: readonly ScriptLine[];
  /** Pass this, less or more a page, to turn the page. It is negative on a first page that is short. */
  readonly at: number;
  readonly start: number;
  readonly end: number;
  readonly size: number;
  /** The size of the binary data after the script, which is not shown. */
  readonly payload: number;
  /** True if the numbers count the lines of a decoded text, which the user's file does not have. */
  readonly isDecoded: boolean;
}

export type SavedForm = "file" | "zip" | "tar";

export interface Calls {
  open(files: readonly Chosen[], remedies: Remedies): Promise<Opened>;
  read(index: number, start: number, end: number): Promise<Uint8Array>;
  /** Without `at`, the page around the place. */
  script(place: number, at?: number): Promise<ScriptPage>;
  /** One member's bytes, or the approved members as an archive. */
  download(form: SavedForm, approved: readonly number[]): Promise<Blob>;
  allowFile(): Promise<Blob>;
  /** Ends the downloads that are being made. */
  abandon(): Promise<void>;
}

export interface Request {
  readonly id: number;
  readonly call: keyof Calls;
  readonly args: unknown[];
}

export interface Failure {
  readonly code: ErrorCode | "internal" | "cancelled";
  readonly message: string;
}

/** How far one pass over some bytes has come. Under one name, `done` only grows. */
export interface Pass {
  readonly name: string;
  readonly done: number;
  readonly total: number;
}

export type Reply =
  | { readonly id: number; readonly result: unknown }
  | { readonly id: number; readonly failure: Failure }
  | { readonly progress: Pass };
