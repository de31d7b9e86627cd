import type { ByteString } from "../../../core/bytes.js";
import { HOST_DEPENDENT } from "../../../sandbox/marks.js";
import type { Call } from "../../call.js";

/** Prints a line of what the fake host says about itself. A real host might say otherwise, so it is marked. */
export function answer(call: Call, line: ByteString, status = 0): number {
  call.addMarks(HOST_DEPENDENT);
  call.print(line && `${line}\n`);
  return status;
}
