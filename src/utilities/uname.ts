import type { Call } from "./call.js";
import { answer } from "./support/host-answer.js";
import { parseOptions } from "./support/options.js";

const FIELDS = {
  s: "Linux",
  n: "localhost",
  r: "6.1.0",
  v: "#1",
  m: "x86_64",
  p: "x86_64",
  i: "x86_64",
  o: "GNU/Linux",
};
const LONG = { all: "a", "kernel-name": "s", "kernel-release": "r", machine: "m", "operating-system": "o" };

/** Also `arch`. */
export function run(call: Call): number {
  const options = parseOptions(call.args, { short: "asnrvmpio", long: LONG });
  const chosen = Object.entries(FIELDS).filter(([key]) => options.has(key, "a"));
  return answer(call, chosen.map(([, value]) => value).join(" ") || (call.name === "arch" ? FIELDS.m : FIELDS.s));
}
