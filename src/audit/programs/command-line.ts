import type { ByteString } from "../../core/bytes.js";
import type { ProgramCall } from "../../sandbox/actions.js";

export interface Given {
  readonly key: string;
  /** Empty for an option that takes none. */
  readonly value: ByteString;
}

/** A command's words, sorted by its entry in the table. */
export class CommandLine implements ProgramCall {
  readonly name: ByteString;
  readonly path: ByteString;
  readonly args: readonly ByteString[];
  readonly input: ByteString | undefined;

  constructor(
    call: ProgramCall,
    /** The last sub-command, or nothing. It is not among the operands. */
    readonly verb: ByteString,
    /** In order, and without the harmless ones. */
    readonly given: readonly Given[],
    readonly operands: readonly ByteString[],
  ) {
    this.name = call.name;
    this.path = call.path;
    this.args = call.args;
    this.input = call.input;
  }

  /** The values of these options, in order. */
  all(...keys: string[]): ByteString[] {
    return this.given.filter(({ key }) => keys.includes(key)).map(({ value }) => value);
  }

  get(...keys: string[]): ByteString | undefined {
    return this.all(...keys).at(-1);
  }

  has(...keys: string[]): boolean {
    return this.given.some(({ key }) => keys.includes(key));
  }

  /** The operands, or standard input if there are none. */
  get inputs(): readonly ByteString[] {
    return this.operands.length > 0 ? this.operands : ["-"];
  }
}
