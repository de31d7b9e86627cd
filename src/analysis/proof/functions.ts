import type { ByteString } from "../../core/bytes.js";
import { isProgram } from "../../sh/programs/dispatch.js";
import type { Command, FunctionDefinition } from "../../sh/syntax/tree.js";
import { NAME } from "../../sh/variables/look-up.js";
import { measures, talks } from "./programs.js";
import type { Texts, Values } from "./values.js";
import { ARGS, must } from "./values.js";

const MOST_DEPTH = 8;

/** The functions of one script. A call is proved by going through the body, with the arguments that it is given. */
export class Functions {
  private readonly bodies: Command[] = [];
  private readonly names = new Set<ByteString>();
  private readonly uncalled = new Set<Command>();
  private depth = 0;

  constructor(
    private readonly values: Values,
    private readonly prove: (body: Command) => void,
  ) {}

  has(name: ByteString): boolean {
    return this.names.size > 0 && this.names.has(name);
  }

  /** Which bodies a name may have is kept as a variable is, since that too depends on the path. */
  define({ name, body }: FunctionDefinition): void {
    must(NAME.test(name) && !isProgram(name) && !measures(name) && !talks([name]) && !this.values.isAdding);
    this.names.add(name);
    this.uncalled.add(body);
    this.values.set(`${name}()`, [String(this.bodies.push(body) - 1)]);
  }

  call(name: ByteString, args: Texts): void {
    const joined = args.join("\0");
    must(!/[\x1a*?[]/.test(joined));
    const bodies = this.values.all(`${name}()`).map((index) => this.bodies[Number(index)]);
    this.values.join([undefined, ...bodies.map((body) => this.values.apart(() => this.enter(body, joined)))]);
  }

  /** Whoever sources an archive keeps its functions, so those that it never calls must be harmless too. */
  callTheRest(): void {
    this.values.forgetVariables();
    for (const body of this.uncalled) this.values.apart(() => this.enter(body, ""));
  }

  private enter(body: Command | undefined, args: ByteString): void {
    const { values } = this;
    const outer = values.all(ARGS);
    must(body && ++this.depth < MOST_DEPTH);
    this.uncalled.delete(body);
    values.set(ARGS, [args], true);
    // It may return anywhere.
    values.adding(() => this.prove(body));
    values.set(ARGS, outer, true);
    this.depth--;
  }
}
