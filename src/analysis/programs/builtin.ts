import type { MarkedText, Marks } from "../../sandbox/marks.js";
import type { Analysis } from "../analysis.js";

export type Words = readonly [MarkedText, ...MarkedText[]];

/**
 * A builtin, or a program, whose work differs where the host is not known. It gives false to leave a case to the ordinary
 * one. `lost` marks the arguments that came to nothing.
 */
export type OpenBuiltin = (analysis: Analysis, words: Words, lost?: Marks) => boolean | Promise<boolean>;
