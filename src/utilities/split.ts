import { Unsupported, type Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { parseSize, skipForward } from "./support/text/portions.js";

export const OPTIONS = declareOptions({
  simulated: ["-l= --lines=", "-b= --bytes=", "-a= --suffix-length=", "-d --numeric-suffixes"],
});

export const run: Utility = (call) => {
  const options = OPTIONS.read(
    call,
    call.args.map((arg, index) => (index === 0 ? arg.replace(/^-(?=\d)/, "-l") : arg)),
  );
  const [path, prefix = "x", extra] = options.operands;
  if (extra !== undefined) return call.fail("extra operand");
  if (options.values("l").length + options.values("b").length > 1)
    return call.fail("cannot split in more than one way");
  const size = options.value("b");
  const count = size === undefined ? (options.count("l") ?? 1000) : parseSize(size);
  const width = options.count("a") ?? 2;
  if (width < 1 || width > 9) throw new Unsupported("a suffix of that length");
  if (count === 0) return call.fail("invalid size of piece");
  const radix = options.has("d") ? 10 : 26;
  // Unless told the length, GNU's lengthens the suffix before it uses the last first letter.
  const most = radix ** width - (options.has("a") ? 0 : radix);
  let rest = call.content(path);
  for (let index = 0; rest.length > 0; index++) {
    if (index === most) throw new Unsupported("making more pieces than there are suffixes");
    const digits = index.toString(radix).padStart(width, "0");
    const end = skipForward(rest, { count, unit: size === undefined ? "lines" : "bytes" }, call.budget);
    call.budget.step();
    call.writeFile(prefix + (options.has("d") ? digits : digits.replace(/./g, toLetter)), rest.slice(0, end));
    rest = rest.slice(end);
  }
  return 0;
};

function toLetter(digit: string): string {
  return String.fromCharCode(0x61 + Number.parseInt(digit, 26));
}
