import { CLOCK } from "../sandbox/host.js";
import { type Call, Unsupported } from "./call.js";
import { answer } from "./support/host-answer.js";
import { parseOptions } from "./support/options.js";

export function run(call: Call): number {
  const options = parseOptions(call.args, { short: "uR", long: { utc: "u" } });
  const [format = options.has("R") ? "+%a, %d %b %Y %T %z" : "+%a %b %e %T %Z %Y"] = options.operands;
  if (format[0] !== "+") throw new Unsupported("with a new time");
  const fields = fieldsOf(new Date(CLOCK * 1000));
  call.budget.step(format.length / 32);
  const text = format.slice(1).replace(/%[-_0^]?(.)/gs, (whole, key: string) => fields.get(key) ?? whole);
  return answer(call, text);
}

function fieldsOf(time: Date): ReadonlyMap<string, string> {
  const [F = "", T = ""] = time.toISOString().split(/[T.]/);
  const [[Y = "", m = "", d = ""], [H = "", M = "", S = ""]] = [F.split("-"), T.split(":")];
  const [a = "", , b = ""] = time.toUTCString().split(/,? /);
  const y = Y.slice(2);
  const derived = { y, h: b, e: d.replace(/^0/, " "), D: `${m}/${d}/${y}`, R: `${H}:${M}`, s: String(CLOCK) };
  const fixed = { N: "000000000", Z: "UTC", z: "+0000", n: "\n", t: "\t", "%": "%" };
  return new Map(Object.entries({ F, T, Y, m, d, H, M, S, a, b, ...derived, ...fixed }));
}
