import { fromBtoa } from "../codecs/posted/btoa.js";
import type { Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({ noEffect: { "-a": "It asks btoa to decode, which atob always does." } });

export const run: Utility = (call) => {
  const [input, output] = OPTIONS.read(call).operands;
  const [file] = fromBtoa(call.read(input), call.budget);
  if (!file) {
    call.damaged("The input of atob has no 'xbtoa Begin' line.");
    call.print("");
    return call.fail("no 'xbtoa Begin' line");
  }
  const { name, data, check, fault } = file;
  const isWhole = !fault && check?.declared === check?.actual;
  if (fault?.damage === "incomplete") call.damaged("The btoa text has no closing line.", "incomplete");
  else if (!isWhole) call.damaged("The btoa text does not match its checksums.");
  call.writeFile(output ?? (name || "/dev/stdout"), data);
  return isWhole ? 0 : call.fail("bad format or checksum");
};
