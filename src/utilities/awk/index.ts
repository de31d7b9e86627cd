import type { ByteString } from "../../core/bytes.js";
import { HOST_DEPENDENT, MADE_UP, unknownFrom } from "../../sandbox/marks.js";
import { FileError } from "../../sandbox/nodes.js";
import { type Call, Unsupported, type Utility } from "../call.js";
import { declareOptions } from "../support/command-line/options.js";
import { asksForUtf8, environmentOf } from "../support/host/environment.js";
import { loadRegexCompiler } from "../support/regex/regex.js";
import { textOf } from "../support/text/strings.js";
import { Interpreter } from "./interpreter.js";
import { InputOutput } from "./io.js";
import { Memory } from "./memory.js";
import { parseProgram } from "./parse.js";
import type { Program } from "./tree.js";

export const OPTIONS = declareOptions({ simulated: ["-F=", "-v=", "-f="], stopAtOperand: true });
/** A program with none of these, and no such option or operand, cannot come to need a pattern. */
const MAY_USE_PATTERNS = /[/~]|sub\b|match|split|FS|ARGV|^-F/;
const COUNTS_CHARACTERS = /length|substr|index|match|toupper|tolower|%[-\d.c]|\/[^/]{0,99}[.[]/;

export const run: Utility = async (call) => {
  const options = OPTIONS.read(call);
  const source = options.has("f") ? readProgram(call, options.values("f")) : options.operands.shift();
  if (source === undefined) return call.fail("no program", 2);
  const assignments = [...options.values("v"), ...options.operands.filter((word) => word.includes("="))];
  for (const text of /FILENAME|ARGV/.test(source) ? [""] : [source, ...assignments]) call.showsArguments(text);
  const program = parseProgram(source, call.budget);
  const usesPatterns = [source, ...call.args].some((text) => MAY_USE_PATTERNS.test(text));
  const memory = new Memory(call.budget, usesPatterns ? await loadRegexCompiler(call.budget) : refusePattern);
  const io = new InputOutput(call, memory, asksForUtf8(call) && COUNTS_CHARACTERS.test(source));
  if (source.includes("ENVIRON")) fillEnvironment(call, memory);
  call.budget.step(4);

  for (const { key, value } of options.given) {
    if (key !== "f" && !io.assign(key === "F" ? `FS=${value}` : value)) return call.fail(`bad assignment ${value}`, 2);
  }
  const words = [call.name, ...options.operands];
  for (const [index, text] of words.entries()) memory.store(memory.table("ARGV"), String(index), { text });
  memory.set("ARGC", words.length);
  io.output("/dev/stdout", false);
  try {
    const status = new Interpreter(program, memory, io).run();
    judgeTargets(call, program);
    return status;
  } catch (error) {
    if (error instanceof FileError) return call.fail(error.message, 2);
    // The last flush carries this mark into the files that were left unfinished.
    if (error instanceof Unsupported) call.addMarks(unknownFrom(call.name, error.reason));
    throw error;
  } finally {
    if (memory.isDisputed) call.addMarks(MADE_UP);
    io.flush();
  }
};

/** A real host sets more variables. */
function fillEnvironment(call: Call, memory: Memory): void {
  call.addMarks(HOST_DEPENDENT);
  for (const [name, { text, marks }] of environmentOf(call)) {
    call.addMarks(marks);
    memory.store(memory.table("ENVIRON"), name, { text });
  }
}

function readProgram(call: Call, paths: readonly ByteString[]): ByteString {
  return paths.map((path) => textOf(call.read(path), call.budget)).join("\n");
}

function refusePattern(): never {
  throw new Unsupported("a pattern made while it runs");
}

/** Where the input depends on the host, a real run may reach a `print` that this one did not. */
function judgeTargets(call: Call, { targets }: Program): void {
  if (!call.marks?.hostDependent && !call.marks?.unknown) return;
  for (const target of targets) {
    if (target.type !== "constant") throw new Unsupported("writing to a name that may depend on the host");
    if (/^\/dev\/(?:null|tty|stdout|stderr)$/.test(String(target.value))) continue;
    call.sandbox.watch.change(call.files.locate(String(target.value)), "writes");
  }
}
