import type { ByteString } from "../../../core/bytes.js";
import type { Node } from "../../../sandbox/nodes.js";
import type { Sandbox } from "../../../sandbox/sandbox.js";

const FILE_TESTS = new Map<string, (node: Node) => boolean>([
  ["-a", () => true],
  ["-e", () => true],
  ["-O", (node) => node.origin !== undefined || node.type === "directory"],
  ["-G", (node) => node.origin !== undefined || node.type === "directory"],
  ["-f", (node) => node.type === "file"],
  ["-d", (node) => node.type === "directory"],
  ["-h", (node) => node.type === "symlink"],
  ["-L", (node) => node.type === "symlink"],
  ["-c", (node) => node.type === "special" && node.device !== "other"],
  ["-p", (node) => node.type === "special" && node.device === "other"],
  ["-b", () => false],
  ["-S", () => false],
  ["-s", (node) => node.type === "directory" || (node.type === "file" && node.data.length > 0)],
  ["-r", (node) => (node.mode & 0o400) !== 0],
  ["-w", (node) => (node.mode & 0o200) !== 0],
  ["-x", (node) => (node.mode & 0o100) !== 0],
  ["-u", (node) => (node.mode & 0o4000) !== 0],
  ["-g", (node) => (node.mode & 0o2000) !== 0],
  ["-k", (node) => (node.mode & 0o1000) !== 0],
]);

export function isFileTest(operator: string): boolean {
  return FILE_TESTS.has(operator);
}

/** Answers a test such as `-f`. Gives nothing for an operator that is not one of them. */
export function fileTest({ files }: Sandbox, operator: string, path: ByteString): boolean | undefined {
  const test = FILE_TESTS.get(operator);
  if (!test) return undefined;
  const node = path === "" ? undefined : files.stat(path, operator !== "-h" && operator !== "-L");
  return node !== undefined && test(node);
}

/** Answers `-ef`, `-nt` or `-ot`. A file whose time the archive did not set is newer than any whose time it did. */
export function compareFiles({ files }: Sandbox, left: ByteString, operator: string, right: ByteString): boolean {
  const [first, second] = [left, right].map((path) => (path === "" ? undefined : files.stat(path)));
  if (operator === "-ef") return first !== undefined && first === second;
  return operator === "-nt" ? timeOf(first) > timeOf(second) : timeOf(first) < timeOf(second);
}

/** Whether `-nt` and `-ot` would depend on how fast the script runs. */
export function timesAreOpen({ files }: Sandbox, left: ByteString, right: ByteString): boolean {
  const [first, second] = [files.stat(left), files.stat(right)];
  return first !== second && timeOf(first) === Infinity && timeOf(second) === Infinity;
}

function timeOf(node: Node | undefined): number {
  return node ? (node.mtime ?? Infinity) : -Infinity;
}
