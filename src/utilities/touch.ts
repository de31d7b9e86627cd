import { quote } from "../core/bytes.js";
import { FileError } from "../sandbox/nodes.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions, type Options } from "./support/command-line/options.js";
import { type Moment, parseDate, parseOldStamp, parsePosixStamp } from "./support/notation/dates.js";

export const OPTIONS = declareOptions({
  simulated: ["-a", "-m", "-c --no-create", "-t=", "-r= --reference=", "-d= --date="],
  noEffect: { "-f": "Today's versions accept it only for the sake of old scripts." },
});

/** Archives search this message for "mmdd" or "[-amc]" to learn whether they may set times. */
const USAGE = "usage: touch [-amc] [mmddhhmm[yy]] file ...";

export const run: Utility = (call) => {
  const { files } = call;
  const options = OPTIONS.read(call);
  if (options.operands.length === 0) return call.fail(USAGE);
  const moment = takeMoment(call, options);
  if (!moment) return call.fail("invalid date format");
  return forEachOperand(call, options.operands, (path) => {
    if (path === "-") throw new Unsupported("touching standard output");
    const at = files.locate(path);
    if (!at.node && options.has("c")) return call.sandbox.watch.change(at, "changes the time of");
    call.needsFolderOf(path);
    if (!at.node) files.openWrite(path, true);
    const accessOnly = options.has("a") && !options.has("m");
    files.setTime(path, accessOnly ? at.node?.mtime : moment.seconds);
  });
};

/** Removes the first operand if it is a date in the old form. */
function takeMoment(call: Call, options: Options): Moment | undefined {
  const [stamp, date, reference] = [options.value("t"), options.value("d"), options.value("r")];
  if ([stamp, date, reference].filter((given) => given !== undefined).length > 1) {
    throw new Unsupported("taking the time from more than one source");
  }
  if (stamp !== undefined) return parsePosixStamp(stamp);
  if (date !== undefined) {
    const moment = parseDate(date);
    if (!moment) throw new Unsupported(`the date ${quote(date)}`);
    return moment;
  }
  if (reference !== undefined) {
    const node = call.files.stat(reference);
    if (!node) throw new FileError("ENOENT", reference);
    return { seconds: node.mtime };
  }
  const old =
    options.operands.length > 1 && !call.caller.bash ? parseOldStamp(options.operands[0] as string) : undefined;
  if (old) options.operands.shift();
  return old ?? { seconds: undefined };
}
