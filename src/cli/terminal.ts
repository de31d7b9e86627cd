import { openSync, readSync } from "node:fs";
import { SafesharError } from "../core/errors.js";
import { whenReady } from "../disk/system.js";
import { print } from "./output.js";

/** The user's terminal, opened by name, because standard input may be carrying the archive. */
export class Terminal {
  readonly output: number;
  private readonly input: number;

  constructor() {
    const [input, output] = process.platform === "win32" ? ["//./CONIN$", "//./CONOUT$"] : ["/dev/tty", "/dev/tty"];
    try {
      this.input = openSync(input, "r");
      this.output = openSync(output, "r+");
    } catch {
      const advice = "in a script, use --dry-run, --member or --approved";
      throw new SafesharError("usage", `--interactive needs a terminal to ask on, and there is none; ${advice}`);
    }
  }

  write(text: string): void {
    print(text, this.output);
  }

  /** One line, or nothing at the end of input. */
  ask(question: string): string | undefined {
    this.write(question);
    const line: number[] = [];
    const byte = Buffer.alloc(1);
    while (whenReady(() => readSync(this.input, byte)) === 1) {
      if (byte.toString() === "\n") return Buffer.from(line).toString().trim();
      line.push(byte.readUInt8());
    }
    this.write("\n");
    return undefined;
  }
}
