import { Command } from "commander";
import { configure } from "./runner.js";

export function buildUnshar(): Command {
  return configure(new Command("safe-unshar"));
}
