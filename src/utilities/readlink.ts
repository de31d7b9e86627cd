import type { ByteString } from "../core/bytes.js";
import { MADE_UP } from "../sandbox/marks.js";
import { FileError } from "../sandbox/nodes.js";
import { type Call, Unsupported } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";

const MODES = ["-e --canonicalize-existing", "-m --canonicalize-missing"];
export const READLINK_OPTIONS = declareOptions({
  simulated: [...MODES, "-f --canonicalize", "-n --no-newline"],
  noEffect: { "-q -s --quiet --silent": "That is the default." },
});
export const REALPATH_OPTIONS = declareOptions({
  simulated: [...MODES, "-q --quiet"],
  noEffect: { "-P --physical": "That is the default." },
});

/** Also `realpath`. */
export function run(call: Call): number {
  const isRealpath = call.name === "realpath";
  const options = (isRealpath ? REALPATH_OPTIONS : READLINK_OPTIONS).read(call);
  const mode = options.last("f", "e", "m") ?? (isRealpath ? "f" : undefined);
  const ending = options.has("n") && options.operands.length === 1 ? "" : "\n";
  const print = (path: ByteString): void =>
    call.print((mode ? resolve(call, path, mode) : target(call, path)) + ending);
  return forEachOperand(call, options.operands, print, !isRealpath || options.has("q"));
}

function target({ files }: Call, path: ByteString): ByteString {
  const node = files.stat(path, false);
  if (node?.type !== "symlink") throw new FileError("EINVAL", path);
  return node.target;
}

function resolve(call: Call, operand: ByteString, mode: string): ByteString {
  if (mode === "m" && operand && !call.files.stat(operand) && /(?:^|\/)\.\.(?:\/|$)/.test(operand)) {
    throw new Unsupported("going up from a path that does not exist");
  }
  const { path, parent, node } = call.files.locate(operand);
  const exists = node !== undefined || mode === "m" || (parent !== undefined && mode === "f");
  if (!exists || operand === "") throw new FileError("ENOENT", operand);
  call.addMarks(MADE_UP);
  return path;
}
