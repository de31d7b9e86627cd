// Every text here is the archive's own claim, and must be escaped before it is shown.

/** One article or mail message that came as an input. A field that it does not state is absent. */
export interface Posting {
  readonly input: string;
  /** Where it begins in the user's own file. */
  readonly line: number;
  readonly subject?: string | undefined;
  /** Who submitted it to a moderated group, or else who sent it. */
  readonly author?: string | undefined;
  /** The `From` header, which may name a moderator. */
  readonly from?: string | undefined;
  /** As it was written. */
  readonly date?: string | undefined;
  readonly newsgroups?: readonly string[] | undefined;
  readonly messageId?: string | undefined;
  /** As it was written, such as `rayshade/part01`. */
  readonly archiveName?: string | undefined;
  /** Its number in its set, and how many parts it says that the set has. */
  readonly part?: number | undefined;
  readonly total?: number | undefined;
  /** The prose between the headers and the archive. */
  readonly letter?: string | undefined;
}

/** The numbered parts of one archive. */
export interface PartSet {
  readonly name?: string | undefined;
  readonly present: readonly number[];
  readonly missing: readonly number[];
  /** Absent if no part says how many there are. */
  readonly total?: number | undefined;
}
