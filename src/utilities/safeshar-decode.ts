import { fromBinHex } from "../codecs/posted/binhex.js";
import { fromBtoa } from "../codecs/posted/btoa.js";
import type { DecodedFile } from "../codecs/posted/decoded.js";
import { fromXx } from "../codecs/posted/xx.js";
import { fromYenc } from "../codecs/posted/yenc.js";
import { quote } from "../core/bytes.js";
import { digestOf } from "../core/digests.js";
import { type Call, Unsupported, type Utility } from "./call.js";

const DECODERS = new Map([
  ["xxencode", fromXx],
  ["btoa", fromBtoa],
  ["yEnc", fromYenc],
  ["BinHex", fromBinHex],
]);

/**
 * `safeshar-decode ENCODING` is no real program. A file that was posted with no script is given to it, and so meets
 * the same sandbox, audit and policy as any member.
 */
export const run: Utility = (call) => {
  const encoding = call.args.join(" ");
  const decode = DECODERS.get(encoding);
  if (!decode) throw new Unsupported(`the encoding ${quote(encoding)}`);
  const files = decode(call.read(), call.budget);
  if (files.length === 0) call.damaged(`The ${encoding} text has no header that can be read.`);
  const { marks } = call;
  for (const file of files) {
    // Damage in one fork of a file says nothing of the other.
    call.marks = marks;
    write(call, file, encoding);
  }
  return 0;
};

function write(call: Call, { name, data, mode, check, fault }: DecodedFile, encoding: string): void {
  // Old btoa records no name. This one is the same on every run, and no other file's.
  const path = name || `btoa-${digestOf("sha256", data).slice(0, 8)}`;
  if (fault) call.damaged(`The ${encoding} text of ${quote(path)} ${fault.reason}.`, fault.damage);
  call.files.write(path, data, { mode, marks: call.marks });
  if (!check) return;
  const { checks } = call.sandbox;
  checks.record(checks.measure(call.content(path), check.kind, check.actual), check.declared);
}
