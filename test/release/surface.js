// Observes one build through its public surface. The recorder and the test share it, so both see the same things.
import { spawnSync } from "node:child_process";
import { copyFileSync, cpSync, mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const HERE = import.meta.dirname;
const HELLO = "collection/hello.shar";

/** Each runs in a fresh copy of `inputs/`. In `used/` is a file in a member's way. */
export const RUNS = [
  `extract --format json -C out ${HELLO} collection/setup.run`,
  `extract --format json -C used ${HELLO}`,
  `extract --format json --backup=numbered -C used ${HELLO}`,
  `extract --format json --dry-run --strip-components 1 --one-top-level=top --exclude *.c -C out ${HELLO}`,
  "extract --format json -C out collection/names.shar collection/damaged.shar",
  "extract --format json --recursive -C out collection",
  "extract --format json --continue -C out collection/parts/tool.2",
  "list --format json collection/parts",
  "list --format json --lowercase collection/notes.com",
  `list --format sha256sum ${HELLO}`,
  "list collection/letter.txt",
  `list --max-files 1 ${HELLO}`,
  `cat --member src/tide.c ${HELLO}`,
  `audit --format json --trace ${HELLO}`,
  "audit --format json collection/trojan.shar",
  "audit --format json --fail-on danger collection/damaged.shar",
  "audit --format json scripts/install.sh",
  "audit --format json collection/setup.run",
  "audit --against scripts/install.sh scripts/install.sh",
  "audit --against collection/setup.run scripts/install.sh",
  "check --format json --scripts scripts",
  "list --format json --nested collection/setup.run",
  `diff --format json --against older.shar ${HELLO}`,
  `diff --format json -C used ${HELLO}`,
  "check --format json collection",
  "pack -o used.shar used",
  "pack --part-size 50k used",
  `safe-unshar -c -d used ${HELLO}`,
  "safe-unshar -d out collection/damaged.shar",
];

export function copyInputs(folder) {
  cpSync(join(HERE, "inputs"), folder, { recursive: true });
  mkdirSync(join(folder, "used"));
  writeFileSync(join(folder, "used/README"), "My own\n", { mode: 0o644 });
  return folder;
}

export function command(root, cwd, line) {
  const words = line.split(" ");
  const bin = words[0] === "safe-unshar" ? words.shift() : "safeshar";
  return spawnSync(process.execPath, [join(root, "bin", `${bin}.js`), ...words], { cwd, encoding: "utf8" });
}

/** The status, and the output where it is promised: text reports are not. */
export function observe(root, folder, line) {
  const { status, stdout } = command(root, copyInputs(folder), line);
  if (line.includes("--format json")) return { status, report: JSON.parse(stdout) };
  return /^cat |sha256sum/.test(line) ? { status, stdout } : { status };
}

/** By command and then by spelling: what each flag takes. */
export function flagsOf(safeshar, unshar) {
  const describe = ({ options }) =>
    options.flatMap(({ short, long, required, optional, argChoices, defaultValue, presetArg }) => {
      const value = (required && "required") || (optional && "optional") || "none";
      const facts = { value, long, choices: argChoices, default: defaultValue, preset: presetArg };
      return [short, long].filter(Boolean).map((spelling) => [spelling, facts]);
    });
  const commands = [safeshar, ...safeshar.commands, unshar];
  return Object.fromEntries(commands.map((each) => [each.name(), Object.fromEntries(describe(each))]));
}

export function severitiesOf(codes) {
  return Object.fromEntries(Object.entries(codes).map(([code, { severity }]) => [code, severity]));
}

/** Compiles `program.ts` in strict mode against the types of the package at `root`, and runs it. */
export function runProgram(root, folder) {
  copyInputs(folder);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/safeshar"));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  copyFileSync(join(HERE, "program.ts"), join(folder, "program.ts"));
  const node = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
    if (status !== 0) throw new Error(`${args[0]} failed:\n${stdout}${stderr}`);
    return stdout;
  };
  const tsc = join(HERE, "../../node_modules/typescript/bin/tsc");
  node(tsc, "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022", "program.ts");
  return JSON.parse(node("program.js"));
}
