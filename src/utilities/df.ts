import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { answer } from "./support/host/answer.js";
import { parseSize } from "./support/text/portions.js";

export const OPTIONS = declareOptions({
  simulated: ["-k", "-m", "-B= --block-size=", "-h --human-readable"],
  noEffect: { "-P --portability": "Each file system has one line anyway.", "-l --local": "The only one is local." },
});
const ROOM = 2_000_000_000 * 1024;

/** The disk is always roomy, so that no installer stops for lack of space. */
export function run(call: Call): number {
  const options = OPTIONS.read(call);
  const choice = options.last("k", "m", "B", "h");
  const given = choice === "B" ? (options.value("B") ?? "") : choice === "m" ? "1M" : "1K";
  const unit = /^\d/.test(given) ? "" : given;
  const block = parseSize(unit ? `1${unit}` : given);
  if (block === 0) throw new Unsupported("a block of no size");
  const size = choice === "h" ? "1.9T" : `${Math.ceil(ROOM / block)}${unit}`;
  const heading = `Filesystem ${choice === "h" ? "Size" : `${block}-blocks`} Used Available Capacity Mounted on`;
  return answer(call, heading + `\n/dev/root ${size} 0 ${size} 0% /`.repeat(options.inputs.length));
}
