import { spawnSync } from "node:child_process";

/** No network, no home, and nothing that can be written but memory. */
export const JAIL = [
  ...["--unshare-all", "--die-with-parent", "--ro-bind", "/usr", "/usr", "--dev", "/dev", "--proc", "/proc"],
  ...["/bin", "/lib", "/lib64", "/etc/alternatives"].flatMap((path) => ["--ro-bind-try", path, path]),
  ...["--tmpfs", "/tmp", "--clearenv", "--setenv", "PATH", "/bin:/usr/bin", "--setenv", "LC_ALL", "C"],
];
/** Runs each script that it is given in a folder of its own, and prints the name and size of each file, then the files. */
const DRIVER = String.raw`umask 022; ulimit -t 60 -f 4096; cd /tmp; cat > scripts; mapfile -d '' scripts < scripts
mkdir work; cd work; mkdir "${"$"}{!scripts[@]}"
for index in "${"$"}{!scripts[@]}"; do
  printf %s "${"$"}{scripts[index]}" > /tmp/script; cd /tmp/work/$index; unset OLDPWD
  bash /tmp/script < /dev/null > /dev/null 2>&1
done
cd /tmp/work; chmod -R u+rwX .; find . -type f -printf '%P\0%s\0'; printf '\0'; find . -type f -exec cat {} +`;

export function canJail() {
  return spawnSync("bwrap", [...JAIL, "true"]).status === 0;
}

/** The files that bash leaves for each script. One jail serves them all. */
function runInBash(scripts) {
  const input = Buffer.from(scripts.map((script) => `${script}\0`).join(""), "latin1");
  const { status, stdout, stderr } = spawnSync("bwrap", [...JAIL, "bash", "-c", DRIVER], { input, maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`bash could not be run in bubblewrap: ${stderr}`);
  const output = stdout.toString("latin1");
  const results = scripts.map(() => ({}));
  let at = output[0] === "\0" ? 1 : output.indexOf("\0\0") + 2;
  for (const [, index, name, size] of output.slice(0, at).matchAll(/(\d+)\/([^\0]+)\0(\d+)\0/g)) {
    results[index][name] = output.slice(at, at + Number(size));
    at += Number(size);
  }
  return results;
}

/** The files that `extract` would write, and whether it would exit with status 0. */
async function simulate({ inspect, plan }, script) {
  try {
    const inspection = await inspect([{ name: "script", bytes: Buffer.from(script, "latin1") }], {
      scripts: true,
      effects: false,
    });
    const { entries, ok } = await plan(inspection);
    const written = entries.filter(({ action, member }) => action === "write" && member.type === "file");
    const files = Object.fromEntries(written.map(({ name, member }) => [name, member.content.toString("latin1")]));
    return { files, ok, findings: inspection.findings };
  } catch (error) {
    if (error.name !== "SafesharError") throw new Error(`the simulation crashed on:\n${script}`, { cause: error });
    return { files: {}, ok: false, findings: [{ code: error.code, message: error.message }] };
  }
}

/** `same`, `reported` if the files differ and the exit status says so, or else `silent`. */
export function verdictOf(real, { files, ok }) {
  const names = new Set([...Object.keys(real), ...Object.keys(files)]);
  if ([...names].every((name) => real[name] === files[name])) return "same";
  return ok ? "silent" : "reported";
}

/** Compares the library with bash on each script. */
export async function compare(library, scripts) {
  const results = [];
  for (const [index, real] of runInBash(scripts).entries()) {
    const simulated = await simulate(library, scripts[index]);
    results.push({ real, simulated, verdict: verdictOf(real, simulated) });
  }
  return results;
}
