import type { ByteString } from "../../core/bytes.js";
import type { Content } from "../../core/content.js";
import { ContentBuilder } from "../../core/content-builder.js";
import { type Call, Unsupported, type Utility } from "../call.js";
import { forEachOperand } from "../support/command-line/operands.js";
import { declareOptions, type Options } from "../support/command-line/options.js";
import { editing } from "../support/files/editing.js";
import { asksForUtf8 } from "../support/host/environment.js";
import { blocksOfLines } from "../support/text/lines.js";
import { Output } from "../support/text/output.js";
import { checkLength, textOf } from "../support/text/strings.js";
import { compilePatterns, openOutputs } from "./compile.js";
import { Editor, type Program } from "./editor.js";
import { Input } from "./input.js";
import { parseScript } from "./parse.js";
import { type Stripper, stripperFor } from "./strip.js";

export const OPTIONS = declareOptions({
  simulated: [
    "-n --quiet --silent",
    "-e= --expression=",
    "-f= --file=",
    "-E -r --regexp-extended",
    "-i=? --in-place=?",
    "-s --separate",
    "-u --unbuffered",
  ],
});

export const run: Utility = (call) => {
  const inPlace = call.args.some((arg) => /^-(?:[A-Za-z]*i|-in-place)/.test(arg));
  return editing(call, inPlace ? call.args : [], () => runScript(call));
};

function runScript(call: Call): number | Promise<number> {
  const options = OPTIONS.read(call);
  const script = takeScript(call, options);
  if (script === undefined) return call.fail("no script");
  call.budget.step(script.length / 8);
  for (const text of options.has("e", "f") ? options.values("e") : [script]) call.showsArguments(text);
  const quiet = options.has("n") || script.startsWith("#n\n");
  const { inputs } = options;

  const strip =
    quiet || options.has("i") || inputs.length > 1 || (script.includes(".") && asksForUtf8(call))
      ? undefined
      : stripperFor(script);
  if (strip) {
    return forEachOperand(call, inputs, (path) => printStripped(call, call.content(path), strip)) && 2;
  }
  return runEditor(call, options, parseScript(script), quiet);
}

async function runEditor(call: Call, options: Options, commands: Program["commands"], quiet: boolean): Promise<number> {
  const { inputs } = options;
  const [first] = options.given.filter(({ key }) => /^[efE]$/.test(key));
  // GNU's has by then compiled the script in the basic syntax, and BSD's has not.
  if (options.has("E") && first?.key !== "E") throw new Unsupported("asking for extended patterns after the script");
  const standard = Output.standard(call);
  const regexes = await compilePatterns(call, commands, options.has("E"));
  const program = { commands, quiet, regexes, outputs: openOutputs(call, commands, standard) };
  if (options.has("i") && options.operands.includes("-")) throw new Unsupported("editing standard input in place");
  if (options.has("i") && options.operands.length === 0) return call.fail("no input files", 4);
  let status = 0;
  for (const paths of options.has("i", "s") ? inputs.map((path) => [path]) : [inputs]) {
    const input = new Input(call, paths);
    const suffix = options.value("i");
    const quit =
      suffix === undefined
        ? edit(call, program, input, standard)
        : editInPlace(call, program, input, paths[0] as ByteString, suffix);
    status = input.failed ? 2 : status || (quit ?? 0);
    if (quit === undefined) continue;
    if (!options.has("u")) input.stop();
    break;
  }
  for (const output of program.outputs.values()) output.flush();
  return status;
}

/** A block in which nothing changes keeps its origin. */
function printStripped(call: Call, content: Content, strip: Stripper): void {
  call.budget.scan(content.length);
  for (const block of blocksOfLines(content)) {
    checkLength(call.budget, block.length);
    const stripped = strip(block.bytes(), call.budget);
    call.print(stripped.length === block.length ? block : stripped);
  }
}

/** Removes the script from the operands if no option gave one. */
function takeScript(call: Call, options: Options): ByteString | undefined {
  if (!options.has("e", "f")) return options.operands.shift();
  return options.given
    .filter(({ key }) => key === "e" || key === "f")
    .map(({ key, value }) => (key === "e" ? value : textOf(call.read(value), call.budget).replace(/\n$/, "")))
    .join("\n");
}

/** Gives the status of `q`, if the script quit. */
function edit(call: Call, program: Program, input: Input, output: Output): number | undefined {
  call.budget.step(program.commands.length / 16);
  const editor = new Editor(call, program, input, output);
  editor.run();
  return editor.quitStatus;
}

function editInPlace(
  call: Call,
  program: Program,
  input: Input,
  path: ByteString,
  suffix: ByteString,
): number | undefined {
  const edited = new ContentBuilder(call.budget);
  const output = new Output((bytes) => {
    call.budget.produce(bytes.length);
    edited.append(bytes);
  });
  const quit = edit(call, program, input, output);
  output.flush();
  if (input.failed) return quit;
  const mode = call.files.stat(path)?.mode;
  const backup = suffix.includes("*") ? suffix.replace("*", () => path) : path + suffix;
  if (suffix) forEachOperand(call, [path], () => call.files.rename(path, backup));
  call.writeFile(path, edited.content(), { mode });
  return quit;
}
