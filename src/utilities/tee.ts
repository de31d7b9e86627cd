import { Unsupported, type Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";

export const OPTIONS = declareOptions({
  simulated: ["-a --append"],
  noEffect: { "-i --ignore-interrupts": "Nothing interrupts a simulated program." },
  abbreviates: true,
  undeclared: "--help --output-error --version",
});

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  const content = call.content();
  const input = call.streams.stdin.path;
  if (input !== undefined && options.operands.some((path) => call.files.stat(path) === call.files.stat(input))) {
    throw new Unsupported("writing to the file that it reads");
  }
  return forEachOperand(call, ["/dev/stdout", ...options.operands], (path) => {
    call.needsFolderOf(path);
    if (path === "/dev/stdout" || path === "/dev/stderr") call.writeFile(path, content);
    else call.files.openWrite(path, options.has("a")).write(content, call.marks);
  });
};
