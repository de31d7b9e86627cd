import { toBytes } from "../core/bytes.js";
import { repeating } from "../sandbox/endless.js";
import { Pipe } from "../sandbox/streams.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { feedPipe } from "./support/text/output.js";

export const OPTIONS = declareOptions({});

export function run(call: Call): number {
  const { operands } = OPTIONS.read(call);
  if (!(call.streams.stdout instanceof Pipe)) throw new Unsupported("endless output to anything but a pipe");
  call.showsArguments();
  return feedPipe(call, repeating(toBytes(`${operands.length > 0 ? operands.join(" ") : "y"}\n`), call.budget));
}
