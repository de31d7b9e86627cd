import { findBeginLine, fromUu } from "../codecs/uu.js";
import { type ByteString, quote } from "../core/bytes.js";
import { parentOf } from "../core/names.js";
import { isBookkeeping } from "../sandbox/bookkeeping.js";
import { HOME } from "../sandbox/host.js";
import type { Call, Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { trimEnd } from "./support/text/strings.js";

export const OPTIONS = declareOptions({
  simulated: ["-o= --output-file=", "-p"],
  noEffect: { "-c --ignore-chmod": "Setting the mode of a simulated file never fails." },
});

export const run: Utility = (call) => {
  const options = OPTIONS.parse(call.args);
  const output = options.has("p") ? "-" : options.value("o");
  const { marks } = call;
  return forEachOperand(call, options.inputs, (path) => {
    // Damage in one input must not taint what the next one gives.
    call.marks = marks;
    return decode(call, path, output);
  });
};

function decode(call: Call, path: ByteString, output: ByteString | undefined): number {
  const text = call.content(path);
  const header = findBeginLine(text);
  call.budget.step((header?.start ?? text.length) / 128);
  if (!header) {
    if (text.length > 0) call.damaged("The input of uudecode has no 'begin' line.");
    call.print("");
    return call.fail("no 'begin' line");
  }
  const name = trimEnd(header.name, " \t");
  const { data, damage } = fromUu(text, header, call.budget);
  if (damage === "incomplete") call.damaged(`The encoded text of ${quote(name)} has no closing line.`, damage);
  else if (damage) call.damaged(`The encoded text of ${quote(name)} has damaged lines.`);
  const target = output ?? meantPath(call, expandHome(name));
  call.writeFile(target === "-" ? "/dev/stdout" : target, data, { mode: header.mode });
  return damage === "incomplete" ? call.fail("no 'end' line") : 0;
}

/** An archiver that meets a name with a blank can leave its first words on the `begin` line, before its own file. */
function meantPath({ files }: Call, name: ByteString): ByteString {
  const last = name.slice(name.lastIndexOf(" ") + 1);
  const isInFolder = (path: ByteString): boolean =>
    path.includes("/") && files.stat(parentOf(path))?.type === "directory";
  return last !== name && isBookkeeping(last) && isInFolder(last) && !isInFolder(name) ? last : name;
}

/** The real program reads `~user/file` as a path in that user's home. */
function expandHome(name: ByteString): ByteString {
  return name.replace(/^~[^/]*(?=\/)/, HOME);
}
