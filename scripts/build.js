// Builds dist/: the library with its types, the manual pages and completions, the browser's page, and the bundles of the commands
// with their code caches. `--cli` builds the bundles alone, and `--readable` leaves them unminified.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** Output goes to standard error, because `npm pack` prints its result on standard output. */
function run(program, args, options = {}) {
  const { status, error } = spawnSync(program, args, { stdio: ["ignore", 2, 2], ...options });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

// A fresh clone has no tools yet, and `npm install -g` of a git URL runs `prepare` without them.
if (!existsSync("node_modules/esbuild") || !existsSync("node_modules/typescript")) {
  const flags = ["--include=dev", "--ignore-scripts", "--global=false", "--dry-run=false", "--no-audit", "--no-fund"];
  const words = ["ci", ...flags, "--prefer-offline"];
  // On Windows npm is a batch file, which only a shell can start. The words need no quotes, but the folder may.
  if (process.platform === "win32") run(`npm ${words.join(" ")} --prefix .`, [], { shell: true });
  else run("npm", [...words, "--prefix", process.cwd()]);
}

const minify = !process.argv.includes("--readable");

if (!process.argv.includes("--cli")) {
  rmSync("dist", { recursive: true, force: true });
  run(process.execPath, ["node_modules/typescript/bin/tsc"]);
  const { manualFiles } = await import("../dist/lib/cli/manual/files.js");
  for (const [path, text] of manualFiles()) {
    mkdirSync(dirname(`dist/${path}`), { recursive: true });
    writeFileSync(`dist/${path}`, text);
  }
  const { STYLE } = await import("../dist/lib/report/collection/html-assets.js");
  await (await import("./page.js")).buildPage({ minify, baseStyle: STYLE });
}

// Imported only now, because it needs the tools.
const { bundle } = await import("./bundle.js");
await bundle({ minify });
// A cache suits only the flags that it was made with, and the commands are mostly run with none.
run(process.execPath, ["scripts/warm-up.js"], {
  stdio: ["ignore", "ignore", 2],
  env: { ...process.env, NODE_OPTIONS: "" },
});
