import type { Utility } from "./call.js";
import { INSTALLER_UTILITIES } from "./registry-installers.js";

export type Loader = () => Promise<{ run: Utility }>;

/** Every simulated program by name. Each loads on first use. */
export const UTILITIES: ReadonlyMap<string, Loader> = new Map<string, Loader>(
  Object.entries({ ...INSTALLER_UTILITIES }),
);
