import type { Flat } from "./flat/detect.js";
import type { Script } from "./scan/scripts.js";
import type { Text } from "./text.js";

/** A text with no wrapper left. */
export interface Unwrapped {
  readonly text: Text;
  readonly scripts: readonly Script[];
  readonly flat?: Flat;
}
