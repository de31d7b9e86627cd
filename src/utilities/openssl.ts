import { type ByteString, quote } from "../core/bytes.js";
import type { HashKind } from "../core/platform.js";
import { decode, encode } from "./base64.js";
import { type Call, Unsupported } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions, Options, type OptionTable } from "./support/command-line/options.js";
import { measure } from "./support/files/measure.js";
import { Output } from "./support/text/output.js";

const DIGESTS = ["md5", "sha1", "sha224", "sha256", "sha384", "sha512"];
export const DIGEST_OPTIONS = declareOptions({
  simulated: [...DIGESTS.map((kind) => `-${kind}`), "-r"],
  noEffect: { "-hex": "That is the default." },
});
export const BASE64_OPTIONS = declareOptions({ simulated: ["-d", "-e", "-a -base64", "-A", "-in=", "-out="] });

/** Takes digests, and reads and writes Base64. Nothing is ever decrypted. */
export function run(call: Call): number {
  const [command = "", ...args] = call.args;
  if (command === "dgst" || DIGESTS.includes(command)) return printDigests(call, command, parse(args, DIGEST_OPTIONS));
  const isBase64 = command === "base64" || (command === "enc" && args.some((arg) => /^-(a|base64)$/.test(arg)));
  const onlyBase64 = isBase64 && args.every((arg) => arg[0] !== "-" || BASE64_OPTIONS.declared.has(arg));
  if (args.includes("-d") && !onlyBase64) {
    call.sandbox.journal.note("encrypted-payload", "It decrypts data with openssl, and encrypted data is not opened.");
    throw new Unsupported("decrypting");
  }
  if (!isBase64) throw new Unsupported(`the command ${quote(command)}`);
  const options = parse(args, BASE64_OPTIONS);
  if (options.operands.length > 0) return call.fail("extra operand");
  const [input, path] = [call.content(options.value("in")), options.value("out") ?? "/dev/stdout"];
  if (options.last("d", "e") === "d") return decode(call, input, path, false);
  return encode(call, input, options.has("A") ? 0 : 64, Output.named(call, path));
}

function parse(args: readonly ByteString[], table: OptionTable): Options {
  const options = new Options();
  let index = 0;
  while (/^-./.test(args[index] ?? "")) {
    const { key, value } = table.lookUp(args[index++] as ByteString);
    options.add(key, value === "none" ? "" : (args[index++] ?? ""));
  }
  for (const operand of args.slice(index)) options.operands.push(operand);
  return options;
}

function printDigests(call: Call, command: string, options: Options): number {
  const kind = (options.last(...DIGESTS) ?? (command === "dgst" ? "sha256" : command)) as HashKind;
  return forEachOperand(call, options.inputs, (path) => {
    const value = measure(call, kind, call.content(path));
    const name = path === "-" ? "stdin" : path;
    const label = kind.toUpperCase().replace(/^SHA(?=\d{3})/, "SHA2-");
    call.showsArguments(path);
    call.print(options.has("r") ? `${value} *${name}\n` : `${label}(${name})= ${value}\n`);
  });
}
