import { MADE_UP } from "../sandbox/marks.js";
import type { Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({ simulated: ["-L --logical", "-P --physical"] });

export const run: Utility = (call) => {
  const { files, caller } = call;
  const choice = OPTIONS.read(call).last("L", "P") ?? (caller.external ? "P" : "L");
  const logical = choice === "L" ? (caller.variable("PWD") ?? "") : "";
  const isTrue = /^\//.test(logical) && !/\/\.\.?(?:\/|$)/.test(logical) && files.stat(logical) === files.stat(".");
  call.addMarks(MADE_UP);
  call.print(`${isTrue ? logical : files.cwd}\n`);
  return 0;
};
