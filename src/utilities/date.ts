import { type ByteString, quote } from "../core/bytes.js";
import { CLOCK } from "../sandbox/host.js";
import { HOST_DEPENDENT } from "../sandbox/marks.js";
import { FileError } from "../sandbox/nodes.js";
import { type Call, Unsupported } from "./call.js";
import { declareOptions, type Options } from "./support/command-line/options.js";
import { parseDate } from "./support/notation/dates.js";
import { formatTime, timeZoneOf } from "./support/notation/time-format.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-u --utc --universal",
    "-R --rfc-email --rfc-2822",
    "-I=? --iso-8601=?",
    "-d= --date=",
    "-r= --reference=",
  ],
});
const ISO_FORMATS: ReadonlyMap<string, string> = new Map(
  Object.entries({ "": "%F", date: "%F", hours: "%FT%H%:z", minutes: "%FT%R%:z", seconds: "%FT%T%:z" }),
);

export function run(call: Call): number {
  const options = OPTIONS.read(call);
  const stray = options.operands.find((operand) => !/^[+\d]/.test(operand));
  if (stray !== undefined) return call.fail(`invalid date '${stray}'`);
  const formats = options.operands.map((operand) => {
    if (operand[0] !== "+") throw new Unsupported("setting the clock");
    return operand.slice(1);
  });
  for (const { key, value } of options.given) {
    const format = key === "R" ? "%a, %d %b %Y %T %z" : ISO_FORMATS.get(value);
    if (key === "I" && !format) throw new Unsupported(`the precision ${quote(value)}`);
    if (format && (key === "R" || key === "I")) formats.push(format);
  }
  if (formats.length > 1 || (options.has("d") && options.has("r"))) return call.fail("conflicting options");
  const zone = options.has("u") ? "UTC" : timeZoneOf(call);
  const seconds = chosenTime(call, options, zone);
  if (seconds === undefined) call.addMarks(HOST_DEPENDENT);
  call.print(`${formatTime(call, formats[0] ?? "%a %b %e %T %Z %Y", seconds ?? CLOCK, zone, true)}\n`);
  return 0;
}

/** Gives nothing for the present. */
function chosenTime(call: Call, options: Options, zone: ByteString): number | undefined {
  const [date = "now", reference] = [options.value("d"), options.value("r")];
  if (reference !== undefined) {
    const node = call.files.stat(reference);
    if (!node) throw new FileError("ENOENT", reference);
    return node.mtime;
  }
  if (date === "now") return undefined;
  const seconds = zone === "UTC" || date[0] === "@" ? parseDate(date)?.seconds : undefined;
  if (seconds === undefined) throw new Unsupported(`the date ${quote(date)}`);
  return seconds;
}
