import type { ProgramTable } from "../../sandbox/actions.js";
import { ACCOUNTS } from "./accounts.js";
import { ARCHIVERS } from "./archivers.js";
import { CONFIGURATION } from "./configuration.js";
import { CONTAINERS } from "./containers.js";
import { CRYPTOGRAPHY } from "./cryptography.js";
import { DISKS } from "./disks.js";
import { EDITORS } from "./editors.js";
import { FILES } from "./files.js";
import { FILTERS } from "./filters.js";
import { FINDERS } from "./finders.js";
import { type Form, formsByName } from "./form.js";
import { GIT } from "./git.js";
import { INTERPRETERS } from "./interpreters.js";
import { LANGUAGE_PACKAGES } from "./language-packages.js";
import { LINUX_PACKAGES } from "./linux-packages.js";
import { NETWORKING } from "./networking.js";
import { OTHER_PACKAGES } from "./other-packages.js";
import type { Programs } from "./program.js";
import { QUERIES } from "./queries.js";
import { REMOTE } from "./remote.js";
import { SERVICES } from "./services.js";
import { SYSTEM } from "./system.js";
import { TRANSFERS } from "./transfers.js";
import { WRAPPERS } from "./wrappers.js";

export const FAMILIES: readonly Programs[] = [
  ...[QUERIES, FILTERS, EDITORS, FILES, FINDERS, ARCHIVERS, CRYPTOGRAPHY, WRAPPERS, INTERPRETERS],
  ...[TRANSFERS, REMOTE, GIT, LINUX_PACKAGES, OTHER_PACKAGES, LANGUAGE_PACKAGES, CONTAINERS],
  ...[SERVICES, ACCOUNTS, SYSTEM, DISKS, NETWORKING, CONFIGURATION],
];

const INIT_SCRIPT = /^(?:\/usr\/local)?\/etc\/(?:rc\.d\/)?(?:init|rc)\.d\/[^/]+$/;

let forms: ReadonlyMap<string, Form> | undefined;

/** A name may end in a version or a type, as `python3.12` and `mkfs.ext4` do. */
export function formOf(name: string): Form | undefined {
  forms ??= formsByName(FAMILIES);
  return forms.get(name) ?? forms.get(name.replace(/\.\d+$|(?<=^mkfs)\.\w+$/, ""));
}

/** What the common programs do, by their command lines. */
export const describeProgram: ProgramTable = (call) => {
  if (!INIT_SCRIPT.test(call.path)) return formOf(call.name)?.actionsOf(call);
  return describeProgram({ ...call, name: "service", path: "service", args: [call.name, ...call.args] });
};

export function isKnownProgram(name: string): boolean {
  return describeProgram({ name, path: name, args: [], input: undefined }) !== undefined;
}
