import { dirname, relative, sep } from "node:path";
import { SafesharError } from "../core/errors.js";
import { peek, replaceFile } from "./file.js";

/** The name that a heading of the allow file `file` gives to the script at `path`. */
export function headingName(file: string, path: string): string {
  return relative(dirname(file), path).replaceAll(sep, "/");
}

/** A forgotten operand would make the script itself the file to write, so only an allow file is replaced. */
export async function replaceAllowFile(file: string, text: string, read: (old: Buffer) => unknown): Promise<void> {
  const old = peek(file, 2 ** 20);
  try {
    if (old && !/^safeshar-allow\b/m.test(old.toString("latin1"))) read(old);
  } catch (error) {
    if (!(error instanceof SafesharError)) throw error;
    throw new SafesharError("write-failed", `cannot write '${file}': it exists, and is no allow file`);
  }
  await replaceFile(file, [Buffer.from(text)]);
}
