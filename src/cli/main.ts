import { buildProgram } from "./program.js";
import { run } from "./runner.js";

export function safeshar(argv: readonly string[]): Promise<void> {
  return run(buildProgram(argv[0]), argv);
}

export async function safeUnshar(argv: readonly string[]): Promise<void> {
  return run((await import("./unshar.js")).buildUnshar(), argv);
}
