import { type ByteString, quote } from "../core/bytes.js";
import { CLOCK } from "../sandbox/host.js";
import { HOST_DEPENDENT } from "../sandbox/marks.js";
import { FileError, type Node } from "../sandbox/nodes.js";
import { type Call, Unsupported } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { measure } from "./support/files/measure.js";
import { modeText } from "./support/files/modes.js";
import { printText, readDirective } from "./support/notation/directives.js";
import { formatTime, timeZoneOf } from "./support/notation/time-format.js";
import { readEscape } from "./support/text/escapes.js";
import { checkLength } from "./support/text/strings.js";

export const OPTIONS = declareOptions({ simulated: ["-c= --format=", "--printf=", "-L --dereference", "-f=?"] });
const OF_THE_HOST: ReadonlyMap<string, string> = new Map(
  Object.entries({ u: "1000", g: "1000", U: "user", G: "user" }),
);

export function run(call: Call): number {
  const options = OPTIONS.read(call);
  if (options.has("f")) {
    // Scripts try BSD's `-f%z` first, and GNU's form when that fails.
    if (!options.value("f")?.startsWith("%")) throw new Unsupported("asking about a file system");
    return call.fail("invalid option -- '%'");
  }
  const choice = options.last("c", "printf");
  if (!choice) call.printsInexactly("its report without a format");
  const format = choice ? (options.value(choice) ?? "") : "";
  return forEachOperand(call, options.operands, (path) => {
    if (path === "-") throw new Unsupported("examining standard input");
    const { node, zone } = call.files.locate(path, options.has("L"));
    if (zone === "outside" && !node?.origin && node?.type !== "file") call.addMarks(HOST_DEPENDENT);
    if (!node) throw new FileError("ENOENT", path);
    call.print(expand(call, format, choice === "printf", (key) => field(call, key, path, node)));
  });
}

function expand(call: Call, format: ByteString, likePrintf: boolean, field: (key: string) => ByteString): ByteString {
  let text = "";
  for (let at = 0; at < format.length; ) {
    call.budget.step(0.05);
    const isEscape = likePrintf && format[at] === "\\";
    const [whole, key] = /^%(?:-?[1-9]\d{0,2})?([A-Za-z%])/.exec(format.slice(at, at + 6)) ?? [];
    const sequence = isEscape ? readEscape(format, at) : undefined;
    if (isEscape ? !sequence : format[at] === "%" && !key) throw new Unsupported(`the format ${quote(format)}`);
    if (whole && key)
      text += printText(
        field(key),
        readDirective(`${whole.slice(0, -1)}s`, 0, () => 0, call.budget),
      );
    else text += sequence?.char ?? format[at];
    checkLength(call.budget, text.length);
    at = sequence?.end ?? at + (whole?.length ?? 1);
  }
  return likePrintf ? text : `${text}\n`;
}

function field(call: Call, key: string, path: ByteString, node: Node): ByteString {
  const isTime = key === "Y" || key === "y";
  const isOpen =
    OF_THE_HOST.has(key) || (isTime && node.mtime === undefined) || (key === "s" && node.type === "directory");
  if (isOpen || (!node.origin && /[aA]/.test(key))) call.addMarks(HOST_DEPENDENT);
  switch (key) {
    case "%":
      return key;
    case "n":
      call.showsArguments(path);
      return path;
    case "s":
      if (node.type === "file") return measure(call, "size", call.content(path));
      return String(node.type === "symlink" ? node.target.length : node.type === "directory" ? 4096 : 0);
    case "a":
      return node.mode.toString(8);
    case "A":
      return modeText(node);
    case "F":
      if (node.type === "file") return node.data.length > 0 ? "regular file" : "regular empty file";
      if (node.type !== "special") return node.type === "symlink" ? "symbolic link" : node.type;
      break;
    case "Y":
    case "y":
      return formatTime(
        call,
        key === "Y" ? "%s" : "%F %T.%N %z",
        node.mtime ?? CLOCK,
        key === "Y" ? "UTC" : timeZoneOf(call),
        true,
      );
  }
  const value = OF_THE_HOST.get(key);
  if (value === undefined) throw new Unsupported(`the field %${key}`);
  return value;
}
