import { SafesharError } from "./errors.js";
import { type HostName, type InspectOptions, PROCESSORS, SYSTEMS } from "./options.js";

export const HOSTS: readonly HostName[] = SYSTEMS.flatMap((system) =>
  PROCESSORS.map((cpu): HostName => `${system}/${cpu}`),
);

const VARIABLE_NAME = /^[A-Za-z_]\w*$/;

/** Refuses a run that no shell could be given. The types say most of this, but a caller in JavaScript has none. */
export function checkGivenRun({ scriptArguments, environment, host, downloads }: InspectOptions): void {
  if (scriptArguments !== undefined && !(Array.isArray(scriptArguments) && scriptArguments.every(isWord)))
    refuse("the script's arguments must be a list of strings without NUL");
  if (host !== undefined && !HOSTS.includes(host)) refuse(`the host '${host}' is none of ${HOSTS.join(", ")}`);
  if (environment !== undefined) checkEnvironment(environment);
  if (downloads !== undefined) checkDownloads(downloads);
}

function checkEnvironment(environment: NonNullable<InspectOptions["environment"]>): void {
  if (typeof environment !== "object" || environment === null) refuse("the environment must map names to values");
  for (const [name, value] of Object.entries(environment)) {
    if (!VARIABLE_NAME.test(name)) refuse(`'${name}' is not the name of a variable`);
    if (!isWord(value)) refuse(`the value of ${name} must be a string without NUL`);
  }
}

function checkDownloads(downloads: NonNullable<InspectOptions["downloads"]>): void {
  if (!Array.isArray(downloads)) refuse("the downloads must be a list");
  const urls = new Set<string>();
  for (const one of downloads) {
    if (!isWord(one?.url) || one.url === "" || !(one.bytes instanceof Uint8Array))
      refuse("a download needs its URL and its bytes");
    if (urls.has(one.url)) refuse(`the download '${one.url}' is given twice`);
    urls.add(one.url);
  }
}

function isWord(value: unknown): boolean {
  return typeof value === "string" && !value.includes("\0");
}

function refuse(message: string): never {
  throw new SafesharError("usage", message);
}
