import { MADE_UP } from "../sandbox/marks.js";
import type { Call } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({});

/** `sleep`, `sync` and `clear`: the fake host has no time to pass, no disk to flush and no screen to clear. */
export function run(call: Call): number {
  const { operands } = OPTIONS.read(call);
  if (call.name === "clear") call.addMarks(MADE_UP);
  const isInterval = (text: string): boolean =>
    /^\+?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?)[smhd]?$/.test(text.slice(0, 99));
  const isValid = call.name !== "sleep" || (operands.length > 0 && operands.every(isInterval));
  return isValid ? 0 : call.fail("invalid time interval");
}
