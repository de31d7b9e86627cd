import type { ByteString } from "../../../core/bytes.js";
import type { Call } from "../../call.js";
import { OptionParser, type Options, readSpelling, type Spelling, type Syntax } from "./getopt.js";

export { BadOption, Options } from "./getopt.js";

/**
 * Every option that a program or a builtin accepts. Any other is not simulated.
 *
 * An entry lists the spellings of one option, as in `"-n= --lines="`. A spelling that ends in `=` takes a value, and
 * one that ends in `=?` may have a value attached. The first, without its dashes, is the option's key. `+x` is an
 * option of its own, with the key `+x`.
 */
export interface Declaration extends Syntax {
  /** A test fails unless each of these is used by a row that is compared with the real program. */
  readonly simulated?: readonly string[];
  /** Each with the reason why it can change no file, output or status. */
  readonly noEffect?: Readonly<Record<string, string>>;
  /** These change only what is printed, which `read` then marks as not simulated. */
  readonly outputUnknown?: readonly string[];
}

export interface DeclaredOption extends Spelling {
  readonly kind: "simulated" | "noEffect" | "outputUnknown";
}

/** Export the result, so that the test of declarations finds it. */
export function declareOptions(declaration: Declaration): OptionTable {
  return new OptionTable(declaration);
}

export class OptionTable extends OptionParser<DeclaredOption> {
  private readonly inexact = new Map<string, string>();

  constructor(readonly declaration: Declaration) {
    super(declaration);
  }

  /** As `parse`, for a program. */
  read(call: Call, args: readonly ByteString[] = call.args): Options {
    const options = this.parse(args);
    for (const { key } of options.given) {
      const spelling = this.inexact.get(key);
      if (spelling) call.printsInexactly(`what it prints with ${spelling}`);
    }
    return options;
  }

  protected spellings(): DeclaredOption[] {
    const { simulated = [], noEffect = {}, outputUnknown = [] } = this.declaration;
    return [
      ...simulated.flatMap((entry) => this.declare(entry, "simulated")),
      ...Object.keys(noEffect).flatMap((entry) => this.declare(entry, "noEffect")),
      ...outputUnknown.flatMap((entry) => this.declare(entry, "outputUnknown")),
    ];
  }

  private declare(entry: string, kind: DeclaredOption["kind"]): DeclaredOption[] {
    let key: string | undefined;
    return entry.split(" ").map((form) => {
      const { spelling, value } = readSpelling(form);
      key ??= spelling.replace(/^--?/, "");
      if (kind === "outputUnknown" && !this.inexact.has(key)) this.inexact.set(key, spelling);
      return { key, spelling, value, kind };
    });
  }
}
