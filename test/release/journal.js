// A commit that was killed halfway, kept as text. Its names hold facts of one machine, which are put in afresh, by the
// rules of format 1, each time that it is laid out.
import { spawnSync } from "node:child_process";
import { lstatSync, mkdirSync, readdirSync, readFileSync, readlinkSync, renameSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { dirname, join } from "node:path";

const WORK = ".safeshar-run-MACHINE-PID-0-random-sealed-SEAL";
const ARCHIVE = "#!/bin/sh\ncat > a <<'END'\nnew\nEND\ncat > b <<'END'\nnew\nEND\n";
const KILLER = 'require("node:fs").linkSync = () => process.kill(process.pid, "SIGKILL");';

const statusOf = (path) => lstatSync(path, { bigint: true });
const identityOf = ({ ino, size, mtimeNs }) => `${ino}:${size}:${mtimeNs}`;

/** The files that the build at `root` leaves when it is killed as it replaces `a` and adds `b`. */
export function killedCommit(root, folder) {
  const out = join(folder, "out");
  mkdirSync(out);
  for (const [name, text] of Object.entries({ "a.shar": ARCHIVE, "kill.cjs": KILLER, "out/a": "mine" }))
    writeFileSync(join(folder, name), text);
  const words = ["-r", "./kill.cjs", join(root, "bin/safeshar.js"), "extract", "--backup", "-C", "out", "a.shar"];
  spawnSync(process.execPath, words, { cwd: folder });
  const identity = identityOf(statusOf(join(out, "a")));
  const files = readdirSync(out, { recursive: true }).filter((path) => statusOf(join(out, path)).isFile());
  return Object.fromEntries(
    files.map((path) => [
      path.replace(/^\.safeshar-run-\w+-\d+-\d+-\w+-sealed-\w+/, WORK),
      readFileSync(join(out, path), "utf8").replace(identity, "IDENTITY"),
    ]),
  );
}

export function layOutCommit(files, out) {
  for (const path of Object.keys(files).sort().reverse()) {
    mkdirSync(dirname(join(out, path)), { recursive: true, mode: 0o700 });
    const text = files[path].replace("IDENTITY", () => identityOf(statusOf(join(out, "a"))));
    writeFileSync(join(out, path), text, { mode: 0o600 });
  }
  const { ino, ctimeNs } = statusOf(join(out, WORK, ".safeshar-journal"));
  const name = WORK.replace("MACHINE", machineKey())
    .replace("PID", spawnSync(process.execPath, ["-v"]).pid)
    .replace("SEAL", `${ino.toString(36)}_${ctimeNs.toString(36)}`);
  renameSync(join(out, WORK), join(out, name));
}

function machineKey() {
  const text = hostname() + (process.platform === "linux" ? readlinkSync("/proc/self/ns/pid") : "");
  const hash = [...text].reduce((sum, letter) => Math.imul(sum ^ letter.charCodeAt(0), 0x01000193), 0x811c9dc5);
  return (hash >>> 0).toString(36);
}
