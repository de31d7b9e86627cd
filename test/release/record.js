// Records what a release promises: node test/release/record.js BUILT_CHECKOUT FOLDER
// `0.1.0/` came from commit d9a9ba4, and `97b5475/` from that commit. Record a later release beside them, and never
// record one again from newer code.
import { chmodSync, cpSync, mkdirSync, mkdtempSync, renameSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { killedCommit } from "./journal.js";
import { SAMPLE } from "./sample.js";
import { command, copyInputs, flagsOf, observe, RUNS, runProgram, severitiesOf } from "./surface.js";

if (process.argv.length !== 4) throw new Error("usage: record.js BUILT_CHECKOUT FOLDER");
const [root, out] = process.argv.slice(2).map((path) => resolve(path));
const work = mkdtempSync(join(tmpdir(), "safeshar-record-"));
const fresh = () => mkdtempSync(join(work, "run-"));
const load = (path) => import(pathToFileURL(join(root, "dist/lib", path)));
const save = (name, value) => writeFileSync(join(out, name), `${JSON.stringify(value, null, 1)}\n`);

function run(folder, line, expected = 0) {
  const { status, stdout, stderr } = command(root, folder, line);
  if (status !== expected) throw new Error(`${line}: exit ${status}\n${stderr}`);
  return stdout;
}

function writeSample(folder) {
  const place = (path) => Buffer.from(`${folder}/${path}`, "latin1");
  for (const [path, { content }] of Object.entries(SAMPLE)) {
    if (path.endsWith("/")) mkdirSync(place(path));
    else writeFileSync(place(path), content, "latin1");
  }
  for (const [path, { mode, mtime }] of Object.entries(SAMPLE)) {
    utimesSync(place(path), mtime, mtime);
    chmodSync(place(path), mode);
  }
  return folder;
}

process.umask(0o022);
mkdirSync(out);
save("runs.json", Object.fromEntries(RUNS.map((line) => [line, observe(root, fresh(), line)])));
save("flags.json", flagsOf((await load("cli/program.js")).buildProgram(), (await load("cli/unshar.js")).buildUnshar()));
save("codes.json", severitiesOf((await load("core/findings.js")).CODES));
save("program.json", runProgram(root, fresh()));

const inputs = copyInputs(fresh());
run(inputs, "check --write-baseline baseline.json collection");
cpSync(join(inputs, "baseline.json"), join(out, "baseline.json"));
writeFileSync(join(out, "approved.txt"), run(inputs, "list --format sha256sum --exclude build collection/hello.shar"));
for (const part of [1, 2]) run(inputs, `extract --continue -C continue collection/parts/tool.${part}`, 1);
cpSync(join(inputs, "continue"), join(out, "continue"), { recursive: true });
renameSync(join(out, "continue/.safeshar-continue"), join(out, "continue/state"));

const sample = writeSample(fresh());
for (const [form, flags] of [
  ["whole", "-o"],
  ["parts", "--part-size 4k -o"],
]) {
  mkdirSync(join(out, form));
  run(join(out, form), `pack ${flags} sample.shar -C ${sample} .`);
}
run(out, `pack --dialect vms -o sample.com -C ${sample} notes.txt run.sh`);
save("journal.json", killedCommit(root, fresh()));

// The samples of `corpus/` have every kind of danger, and a baseline must go on knowing each.
const dangerous = fresh();
for (const name of ["trojans", "trojans-dcl", "installers", "scripts"])
  cpSync(join(root, "corpus", name), join(dangerous, name), { recursive: true });
run(dangerous, "check --scripts --write-baseline dangers.json trojans trojans-dcl installers scripts");
cpSync(join(dangerous, "dangers.json"), join(out, "dangers.json"));
rmSync(work, { recursive: true });
