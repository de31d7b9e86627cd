import type { Call } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { answer } from "./support/host/answer.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-a --all",
    "-s --kernel-name",
    "-n --nodename",
    "-r --kernel-release",
    "-v --kernel-version",
    "-m --machine",
    "-p --processor",
    "-i --hardware-platform",
    "-o --operating-system",
  ],
});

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

/** Also `arch`. */
export function run(call: Call): number {
  const options = OPTIONS.read(call);
  if (options.operands.length > 0) return call.fail("extra operand");
  const chosen = Object.entries(FIELDS).filter(([key]) => options.has(key, "a"));
  return answer(call, chosen.map(([, value]) => value).join(" ") || (call.name === "arch" ? FIELDS.m : FIELDS.s));
}
