import type { Loader } from "./registry.js";

/** Decompressors, unpackers and the probes of the host that installers use. */
export const INSTALLER_UTILITIES: Readonly<Record<string, Loader>> = {};
