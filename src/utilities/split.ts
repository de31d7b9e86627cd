import { Unsupported, type Utility } from "./call.js";
import { type OptionSpec, parseOptions } from "./support/options.js";
import { parseAmount, skipForward } from "./support/portions.js";

const SPEC: OptionSpec = { short: "l:b:a:d", long: { "lines=": "l", "bytes=": "b", "suffix-length=": "a" } };

export const run: Utility = (call) => {
  const options = parseOptions(
    call.args.map((arg, index) => (index === 0 ? arg.replace(/^-(?=\d)/, "-l") : arg)),
    SPEC,
  );
  const [path, prefix = "x"] = options.operands;
  const size = options.value("b");
  const amount = parseAmount(size ?? options.value("l") ?? "1000", size ? "bytes" : "lines");
  const width = options.value("a") ?? "2";
  if (!/^[1-9]$/.test(width)) throw new Unsupported(`-a ${width}`);
  if (amount.count === 0) return call.fail("invalid size of piece");
  let rest = call.read(path);
  for (let index = 0; rest.length > 0; index++) {
    const digits = index.toString(options.has("d") ? 10 : 26).padStart(Number(width), "0");
    if (digits.length > Number(width)) throw new Unsupported("into more pieces than there are suffixes");
    const end = skipForward(rest, amount, call.budget);
    call.budget.step();
    call.writeFile(prefix + (options.has("d") ? digits : digits.replace(/./g, toLetter)), rest.subarray(0, end));
    rest = rest.subarray(end);
  }
  return 0;
};

function toLetter(digit: string): string {
  return String.fromCharCode(0x61 + Number.parseInt(digit, 26));
}
