// Measures safeshar beside its peers. It exits 1 if a target is missed, and 2 if a row fails or an output is wrong.
import { existsSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command, InvalidArgumentError } from "commander";
import { countProcessorTime } from "./programs.js";
import { inFolder } from "./race.js";
import { ROWS } from "./rows.js";

const command = new Command("npm run bench --")
  .argument("[collection]", "a real folder for the rows collection and check (default: made-up postings)")
  .option("--scripts <folder>", "real install scripts for the row audits; they are never run (default: samples)")
  .option("--release <folder>", "a built copy of another version, which this one should be no worse than")
  .option("--cpu", "count processor time, which a busy machine disturbs less than the clock")
  .option("--only <rows>", `some of ${Object.keys(ROWS).join(",")}`, rowNames)
  .option("--runs <count>", "runs of each program, of which the median counts", positive, 3)
  .option("--scale <factor>", "shrink the archives, to try the benchmark itself; no target is judged", positive, 1)
  .option("--no-unshar", "leave out GNU unshar, which takes minutes on the rows many and collection")
  .parse();

const { only = Object.keys(ROWS), scale, ...options } = command.opts();
const given = (path) => path && resolve(process.env.INIT_CWD ?? ".", path);
const settings = {
  ...options,
  collection: given(command.args[0]),
  scripts: given(options.scripts),
  release: given(options.release),
  size: (full) => Math.ceil(full * scale),
};

if (settings.release && !existsSync(join(settings.release, "dist/cli.cjs")))
  command.error(`error: ${settings.release} holds no built safeshar`, { exitCode: 2 });
if (options.cpu) countProcessorTime();

console.log(`node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}, files in ${tmpdir()}`);
for (const name of only) {
  console.log(`\n${name}: ${ROWS[name].title}${scale === 1 ? "" : `, scaled by ${scale}`}`);
  try {
    inFolder(tmpdir(), (folder) => {
      for (const figure of ROWS[name].measure(folder, settings)) show(figure);
    });
  } catch (error) {
    console.log(`  FAILED: ${error.message}`);
    process.exitCode = 2;
  }
}

function show({ label, text, target, met }) {
  const judged = target !== undefined && scale === 1;
  const verdict = judged ? `  ${target}: ${met ? "met" : "MISSED"}` : "";
  console.log(`  ${label.padEnd(24)}${text.padStart(10)}${verdict}`);
  if (judged && !met) process.exitCode ??= 1;
}

function rowNames(list) {
  const names = list.split(",");
  const unknown = names.find((name) => !Object.hasOwn(ROWS, name));
  if (unknown !== undefined) throw new InvalidArgumentError(`There is no row '${unknown}'.`);
  return names;
}

function positive(text) {
  if (!(Number(text) > 0)) throw new InvalidArgumentError("It must be a number above zero.");
  return Number(text);
}
