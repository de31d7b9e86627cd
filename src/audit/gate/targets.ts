// The shape of a target. A rule's pattern goes through the same steps, so both are spelled alike when they meet.

const PATH_KINDS: ReadonlySet<string> = new Set(["write", "profile", "remove", "read", "run"]);
const NETWORK_KINDS: ReadonlySet<string> = new Set(["download", "run-download", "upload"]);
const DEFAULT_PORTS: Readonly<Record<string, string>> = { "http://": ":80", "https://": ":443", "ftp://": ":21" };

/** A URL, or an address without a scheme such as `git@host:path` or the name of an image. */
export interface Address {
  /** With its `://`, or empty. */
  readonly scheme: string;
  /** The user, the host and the port. */
  readonly authority: string;
  readonly path: string;
  /** From the `?` or `#` on. */
  readonly query: string;
}

export function addressOf(kind: string, target: string): Address | undefined {
  const [scheme = ""] = /^[\w+.*-]+:\/\//.exec(target) ?? [];
  if (!scheme && !NETWORK_KINDS.has(kind)) return undefined;
  const [, authority = "", path = "", query = ""] = /^([^/?#]*)([^?#]*)(.*)$/s.exec(target.slice(scheme.length)) ?? [];
  return { scheme, authority, path, query };
}

/** One spelling for each place: no `.`, no `..` that can be resolved, no capitals in a host, no default port. */
export function normalTarget(kind: string, target: string): string {
  if (PATH_KINDS.has(kind)) return normalPath(target);
  const address = addressOf(kind, target);
  if (!address?.scheme) return target;
  const scheme = address.scheme.toLowerCase();
  const hostStart = address.authority.lastIndexOf("@") + 1;
  const host = address.authority.slice(hostStart).replace(/[A-Z]/g, (capital) => capital.toLowerCase());
  const port = DEFAULT_PORTS[scheme];
  const authority =
    address.authority.slice(0, hostStart) + (port && host.endsWith(port) ? host.slice(0, -port.length) : host);
  const path = address.path && `/${resolved(address.path.split("/").slice(1), true).join("/")}`;
  return scheme + authority + path + address.query;
}

function normalPath(path: string): string {
  const isAbsolute = path.startsWith("/");
  const parts = resolved(path.split("/").filter(Boolean), isAbsolute).join("/");
  return isAbsolute ? `/${parts}` : parts || (path && ".");
}

function resolved(parts: readonly string[], isAbsolute: boolean): string[] {
  const kept: string[] = [];
  for (const part of parts) {
    const last = kept.at(-1);
    if (part === ".." && last !== undefined && isOneStep(last)) kept.pop();
    else if (part !== "." && !(part === ".." && last === undefined && isAbsolute)) kept.push(part);
  }
  return kept;
}

/** An unknown part or an escaped one may be any number of steps, and the folder above a home is not known. */
function isOneStep(part: string): boolean {
  return !/^(?:\.\.|~.*|)$|[*%\\{}]|<unknown>/.test(part);
}
