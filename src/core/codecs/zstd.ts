import { Decompress } from "fzstd";
import { SafesharError } from "../errors.js";
import type { Budget } from "../limits.js";
import { CORRUPT, type Fault, type Output } from "./output.js";

export function decode(bytes: Buffer, output: Output, _budget: Budget): number | Fault {
  try {
    new Decompress((block) => output.append(block)).push(bytes, true);
    return bytes.length;
  } catch (error) {
    if (error instanceof SafesharError) throw error;
    return CORRUPT;
  }
}
