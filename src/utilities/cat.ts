import type { ByteString } from "../core/bytes.js";
import { Pipe } from "../sandbox/streams.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions, type Options } from "./support/command-line/options.js";
import { mapLines } from "./support/text/lines.js";
import { feedPipe } from "./support/text/output.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-n --number",
    "-b --number-nonblank",
    "-s --squeeze-blank",
    "-v --show-nonprinting",
    "-E --show-ends",
    "-T --show-tabs",
    "-A --show-all",
    "-e",
    "-t",
  ],
  noEffect: { "-u": "Output is never held back." },
});

export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  if (options.given.some(({ key }) => key !== "u")) return printDecorated(call, options);
  return forEachOperand(call, options.inputs, (path) => {
    const content = call.content(path);
    if (isEndless(call, path) && call.streams.stdout instanceof Pipe) return feedPipe(call, content);
    const isOutput = call.streams.stdout.path !== undefined && isOwnOutput(call, path);
    return isOutput && content.length > 0 ? call.fail(`${path}: input file is output file`) : call.print(content);
  });
};

function isEndless({ files }: Call, path: ByteString): boolean {
  const node = path.startsWith("/dev/") ? files.stat(path) : undefined;
  return node?.type === "special" && (node.device === "zero" || node.device === "random");
}

function isOwnOutput({ files, streams }: Call, path: ByteString): boolean {
  return (path === "-" ? streams.stdin : files.locate(path)).path === streams.stdout.path;
}

function printDecorated(call: Call, options: Options): number {
  const [showsBytes, showsEnds] = [options.has("v", "A", "e", "t"), options.has("E", "A", "e")];
  const [showsTabs, numbers] = [options.has("T", "A", "t"), options.has("n", "b")];
  let [number, blanks, atStart] = [0, 0, true];
  return mapLines(call, options.inputs, (line, terminated) => {
    const isBlank = atStart && line === "";
    blanks = isBlank ? blanks + 1 : 0;
    if (blanks > 1 && options.has("s")) return "";
    const label = atStart && numbers && !(isBlank && options.has("b")) ? `${String(++number).padStart(6)}\t` : "";
    atStart = terminated;
    call.budget.step(line.length / 64);
    let text = showsBytes ? line.replace(/[^\t -~]/g, visible) : line;
    if (showsTabs) text = text.replaceAll("\t", "^I");
    if (showsEnds && text.endsWith("\r")) throw new Unsupported("showing the end of a line after a carriage return");
    return label + text + (terminated ? (showsEnds ? "$\n" : "\n") : "");
  });
}

function visible(char: string): string {
  const code = char.charCodeAt(0);
  const low = code & 0x7f;
  const shown = low < 32 || low === 127 ? `^${String.fromCharCode(low ^ 64)}` : String.fromCharCode(low);
  return code > 127 ? `M-${shown}` : shown;
}
