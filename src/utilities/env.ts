import { HOST_DEPENDENT, type MarkedText } from "../sandbox/marks.js";
import type { Call } from "./call.js";
import type { EnvironmentChanges, Variable } from "./caller.js";
import { declareOptions } from "./support/command-line/options.js";
import { environmentOf } from "./support/host/environment.js";

export const OPTIONS = declareOptions({
  simulated: ["-i --ignore-environment", "-u= --unset=", "-0 --null"],
  stopAtOperand: true,
});

export function run(call: Call): number | Promise<number> {
  const options = OPTIONS.parse(call.args);
  const words = call.words.slice(call.words.length - options.operands.length);
  const dashed = words[0]?.text === "-" && words.shift() !== undefined;
  const set: Variable[] = [];
  for (const { text, marks } of words) {
    const equals = text.indexOf("=");
    if (equals < 0) break;
    set.push([text.slice(0, equals), { text: text.slice(equals + 1), marks }]);
  }
  const changes = { clear: dashed || options.has("i"), unset: options.values("u"), set };
  if (!changes.clear && changes.unset.some((name) => /^$|=/.test(name))) return call.fail("cannot unset", 125);
  const command = words.slice(set.length);
  if (command.length === 0) return list(call, changes, options.has("0") ? "\0" : "\n");
  if (options.has("0")) return call.fail("cannot specify --null (-0) with command", 125);
  return call.caller.spawn(command, call.streams, changes);
}

export function list(call: Call, { clear, unset, set }: EnvironmentChanges, ending: string): number {
  // A real host has more variables, and in another order.
  if (!clear) call.addMarks(HOST_DEPENDENT);
  const variables = new Map<string, MarkedText>(clear ? [] : environmentOf(call));
  for (const name of unset) variables.delete(name);
  for (const [name, value] of set) variables.set(name, value);
  for (const [name, { text, marks }] of variables) {
    call.addMarks(marks);
    call.print(`${name}=${text}${ending}`);
  }
  return 0;
}
