// The contenders. Each is { name, run(folder) }: it unpacks into `folder`/out and returns the seconds it took.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const PROJECT = fileURLToPath(new URL("..", import.meta.url));
const SAFESHAR = join(PROJECT, "bin/safeshar.js");
const PEAK = fileURLToPath(new URL("peak.cjs", import.meta.url));

// Extra certificates are parsed at every start of node, which would blur the short timings.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

let now = () => performance.now() / 1000;

/** From now on, times are the user and system time of the programs, which Linux counts in hundredths of a second. */
export function countProcessorTime() {
  now = () => {
    const fields = readFileSync("/proc/self/stat", "latin1").split(") ").at(-1).split(" ");
    return (Number(fields[13]) + Number(fields[14])) / 100;
  };
}

function timed(program, args, { statuses = [0], ...options } = {}) {
  const start = now();
  const result = spawnSync(program, args, { env, stdio: ["ignore", "pipe", "pipe"], maxBuffer: 2 ** 29, ...options });
  const seconds = now() - start;
  if (result.error) throw new Error(`cannot run ${program}: ${result.error.message}`);
  if (!statuses.includes(result.status)) {
    const lastWords = `${result.stdout}${result.stderr}`.slice(-1000);
    throw new Error(`${program} ended with ${result.status ?? result.signal}:\n${lastWords}`);
  }
  return { seconds, output: result.output };
}

function emptyOut(folder) {
  mkdirSync(join(folder, "out"));
  return join(folder, "out");
}

/** `safeshar extract`. Its `peak(folder)` runs it once more, and returns the most memory it held, in bytes. */
export function safeshar(args, statuses = [0], project = PROJECT) {
  const command = (folder) => [join(project, "bin/safeshar.js"), "extract", "-C", emptyOut(folder), ...args];
  const stdio = ["ignore", "pipe", "pipe", "pipe"];
  return {
    name: project === PROJECT ? "safeshar" : "the release",
    run: (folder) => timed(process.execPath, command(folder), { statuses }).seconds,
    peak: (folder) => 1024 * timed(process.execPath, ["-r", PEAK, ...command(folder)], { statuses, stdio }).output[3],
  };
}

/** The report of `safeshar check`, with paths relative to the collection. */
export function checkReport(collection) {
  const args = [SAFESHAR, "check", "--format", "json", "--fail-on", "never", "."];
  return JSON.parse(timed(process.execPath, args, { cwd: collection }).output[1]);
}

/** A command of safeshar that writes nothing, and may find something. */
export function reporting(command, path) {
  return { name: command, run: () => timed(process.execPath, [SAFESHAR, command, path], { statuses: [0, 1] }).seconds };
}

export function sha256sum(tree) {
  return { name: "sha256sum", run: () => timed("find", [tree, "-type", "f", "-exec", "sha256sum", "{}", "+"]).seconds };
}

export const emptyNode = { name: "node -e 0", run: () => timed(process.execPath, ["-e", "0"]).seconds };

/** Packs `source` at once; only the unpacking is timed. */
export function tar(source, archive) {
  timed("tar", ["-cf", archive, "-C", source, "."]);
  return { name: "tar", run: (folder) => timed("tar", ["-xf", archive, "-C", emptyOut(folder)]).seconds };
}

/**
 * GNU unshar runs the postings, so it only ever runs here, inside bubblewrap. `jobs` are { place, inputs }, with the
 * inputs relative to `source`. The time of an empty sandbox is taken off, so that unshar is not charged for it.
 */
export function unshar(source, jobs) {
  const script = jobs.map(({ place, inputs }) => {
    const command = `unshar ${inputs.map((input) => quoted(`/in/${input}`)).join(" ")}`;
    if (place === undefined) return command;
    // A real posting may wait or loop for ever.
    return `mkdir -p ./${quoted(place)} && (cd ./${quoted(place)} && exec timeout 120 ${command})`;
  });
  const run = (folder) => {
    emptyOut(folder);
    const sandboxed = (commands) =>
      timed("bwrap", [...sandbox(source, folder), "sh"], {
        input: `{\n${commands.join("\n")}\n} </dev/null >/dev/null 2>&1; exit 0\n`,
        stdio: "pipe",
      }).seconds;
    const empty = sandboxed([":"]);
    return sandboxed(script) - empty;
  };
  return { name: "unshar", run };
}

/** The installer's own `--noexec`, in the sandbox, less the time of an empty one. */
export function ownExtraction(installer) {
  const run = (folder) => {
    const sandboxed = (...words) => timed("bwrap", [...sandbox(dirname(installer), folder), "sh", ...words]).seconds;
    emptyOut(folder);
    const empty = sandboxed("-c", ":");
    return sandboxed(`/in/${basename(installer)}`, "--noexec", "--target", "/tmp/out") - empty;
  };
  return { name: "sh --noexec", run };
}

/** No network and no privileges. `writable` is seen as /tmp, and nothing else can be written. */
function sandbox(source, writable) {
  const system = ["/usr", "/bin", "/lib", "/lib64", "/etc/alternatives"].filter((path) => existsSync(path));
  return [
    ...["--unshare-all", "--cap-drop", "ALL", "--new-session", "--die-with-parent"],
    ...["--clearenv", "--setenv", "PATH", "/usr/bin:/bin"],
    ...system.flatMap((path) => ["--ro-bind", path, path]),
    ...["--ro-bind", source, "/in", "--bind", writable, "/tmp", "--dev", "/dev"],
    ...["--remount-ro", "/dev", "--remount-ro", "/", "--chdir", "/tmp/out"],
  ];
}

function quoted(word) {
  return `'${word.replaceAll("'", "'\\''")}'`;
}
