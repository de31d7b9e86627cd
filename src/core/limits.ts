import { Content, type Spill } from "./content.js";
import { type LimitName, SafesharError } from "./errors.js";
import { nextTurn } from "./platform.js";

const MB = 2 ** 20;

interface LimitDefinition {
  readonly flag: string;
  /** What is counted, as a plural noun. */
  readonly counts: string;
  readonly base: number;
  /** The default grows by this much for each byte of input, so that a large honest archive needs no flag. */
  readonly perInputByte: number;
}

export const LIMITS = {
  inputBytes: { flag: "--max-input-bytes", counts: "bytes of input", base: 16_384 * MB, perInputByte: 0 },
  outputBytes: { flag: "--max-output-bytes", counts: "bytes produced", base: 256 * MB, perInputByte: 32 },
  memoryBytes: {
    flag: "--max-memory-bytes",
    counts: "bytes kept in memory before the rest goes to a temporary file",
    base: 32 * MB,
    perInputByte: 0,
  },
  files: { flag: "--max-files", counts: "files and folders made", base: 50_000, perInputByte: 1 / 32 },
  steps: { flag: "--max-steps", counts: "steps of work", base: 400_000, perInputByte: 2 },
  nesting: { flag: "--max-nesting", counts: "levels of nested commands", base: 100, perInputByte: 0 },
  layers: { flag: "--max-layers", counts: "layers of wrappers or nested archives", base: 8, perInputByte: 0 },
  nameLength: { flag: "--max-name-length", counts: "bytes in a path", base: 1024, perInputByte: 0 },
} as const satisfies Record<LimitName, LimitDefinition>;

export type { LimitName };

/** A limit given here is exact; one left out has its default, which scales with the input. */
export type Limits = { readonly [Name in LimitName]?: number | undefined };

/** Copying or searching this many bytes takes about as long as one simulated command. */
const BYTES_PER_STEP = 1024;
/** Less than this takes about as much memory as its place in a file would. */
const WORTH_SPILLING = 512;

/** What one run may still spend. Each method throws a `limit` error that names the flag to raise. */
export class Budget {
  readonly max: Readonly<Record<LimitName, number>>;
  private produced = 0;
  private inMemory = 0;
  private files = 0;
  private steps = 0;
  private nextYield = 0;
  private isRenewed = false;

  constructor(
    inputBytes: number,
    limits: Limits = {},
    private readonly signal?: AbortSignal,
    /** Without one, as in a browser, everything stays in memory. */
    private readonly spill?: Spill,
  ) {
    const max = {} as Record<LimitName, number>;
    for (const name of Object.keys(LIMITS) as LimitName[]) {
      max[name] = limits[name] ?? Math.floor(LIMITS[name].base + LIMITS[name].perInputByte * inputBytes);
    }
    this.max = max;
    this.check("inputBytes", inputBytes);
    signal?.throwIfAborted();
  }

  /** The most that a decoder may still produce; it should stop there and call `exceeded`. */
  get outputLeft(): number {
    return this.max.outputBytes - this.produced;
  }

  /** A larger input is read where it is needed. The rest of the memory allowance is for what is made of it. */
  get largestHeldInput(): number {
    return Math.floor(this.max.memoryBytes / 4);
  }

  /** Count bytes before they are allocated, wherever the amount is known beforehand. */
  produce(bytes: number): void {
    this.produced += bytes;
    if (this.produced > this.max.outputBytes) throw this.exceeded("outputBytes");
  }

  /** Finds a place for new bytes: in memory while the allowance lasts. */
  keep(bytes: Buffer): Content {
    const fits = bytes.length < WORTH_SPILLING || this.inMemory + bytes.length <= this.max.memoryBytes;
    if (!fits && this.spill) return this.spill.keep(bytes);
    this.inMemory += bytes.length;
    return Content.of(bytes);
  }

  /** Reads a text that can only be parsed whole. Little would be gained by spilling its members, so they get room too. */
  load(content: Content): Buffer {
    this.inMemory -= 2 * content.length;
    return content.bytes();
  }

  addFile(): void {
    this.check("files", ++this.files);
  }

  /** One step is about five microseconds of work. The count may be a fraction. */
  step(count = 1): void {
    this.steps += count;
    if (this.steps > this.max.steps) throw this.exceeded("steps");
  }

  get stepsTaken(): number {
    return this.steps;
  }

  /** Starts the count of steps again, for a last resort. Only the first call does so, and it alone gives true. */
  renewSteps(): boolean {
    if (this.isRenewed) return false;
    this.isRenewed = true;
    this.steps = this.nextYield = 0;
    return true;
  }

  /** Gives the next input the whole allowance again. */
  startAfresh(): void {
    this.steps = this.nextYield = this.produced = this.files = 0;
  }

  /** Count one plain pass over some bytes. */
  scan(bytes: number): void {
    this.step(bytes / BYTES_PER_STEP);
  }

  /** For the limits that bound a size or a depth rather than a total. */
  check(name: LimitName, value: number): void {
    if (value > this.max[name]) throw this.exceeded(name);
  }

  /** Now and then gives a promise to await, so that the event loop can deliver an abort. */
  pause(): Promise<void> | undefined {
    const signal = this.signal;
    if (!signal || this.steps < this.nextYield) return undefined;
    this.nextYield = this.steps + 2000;
    return nextTurn().then(() => signal.throwIfAborted());
  }

  exceeded(name: LimitName): SafesharError {
    const { counts, flag } = LIMITS[name];
    return new SafesharError("limit", `limit reached: more than ${this.max[name]} ${counts}; ${flag} raises it`, name);
  }
}

/** With the limit on nesting raised far enough, the engine's stack ends first. Any other error is given back. */
export function namingStackLimit(error: unknown): unknown {
  // These are the words of V8 and Safari, and of Firefox.
  if (!(error instanceof Error) || !/^(?:Maximum call stack size exceeded|too much recursion)/.test(error.message))
    return error;
  const { counts, flag } = LIMITS.nesting;
  return new SafesharError("limit", `limit reached: more ${counts} than the stack holds, whatever ${flag} allows`);
}
