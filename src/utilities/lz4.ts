import { Unsupported, type Utility } from "./call.js";
import { decompressor, type Family, NO_EFFECT, SIMULATED, THREADS } from "./support/archives/decompressor.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: [...SIMULATED, "-k --keep", "-t --test", "--rm", "-m --multiple"],
  noEffect: {
    ...NO_EFFECT,
    "-l": "The data itself shows whether it is in the legacy format.",
    "-T=?": THREADS,
    "--sparse --no-sparse": "A file has the same bytes with or without holes.",
  },
});

const FAMILY: Family = { options: OPTIONS, kinds: ["lz4"], suffixes: [".lz4"], keepsInput: true, trailingStatus: 0 };

/** Without `-m`, a second operand names the output. */
export const run: Utility = decompressor(FAMILY, (job) => {
  if (job.options.has("m")) return job;
  if (job.inputs.length > 2) throw new Unsupported("a third operand without -m");
  return { ...job, inputs: job.inputs.slice(0, 1), output: job.inputs[1] };
});
