// Builds dist/: the library with its types, the manual pages and completions, and the commands as one bundle.
// `--cli` builds the bundle alone, and `--readable` leaves it unminified.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));
const manifest = JSON.parse(readFileSync("package.json", "utf8"));

/** Output goes to standard error, because `npm pack` prints its result on standard output. */
function run(program, args) {
  const { status, error } = spawnSync(program, args, { stdio: ["ignore", 2, 2] });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

// A fresh clone has no tools yet, and `npm install -g` of a git URL runs `prepare` without them.
if (!existsSync("node_modules/esbuild") || !existsSync("node_modules/typescript")) {
  const flags = ["--include=dev", "--ignore-scripts", "--global=false", "--dry-run=false", "--no-audit", "--no-fund"];
  run("npm", ["ci", ...flags, "--prefer-offline", "--prefix", process.cwd()]);
}

if (!process.argv.includes("--cli")) {
  rmSync("dist", { recursive: true, force: true });
  run(process.execPath, ["node_modules/typescript/bin/tsc"]);
  const { manualFiles } = await import("../dist/lib/cli/manual/files.js");
  for (const [path, text] of manualFiles()) {
    mkdirSync(dirname(`dist/${path}`), { recursive: true });
    writeFileSync(`dist/${path}`, text);
  }
}

// Every run needs these three. The other dependencies stay outside, and load when an input calls for them.
const bundled = ["commander", "picocolors", "unbash"];

// Commander loads child_process for a feature that is not used here. That costs time, and nothing may be run.
const withoutChildProcess = {
  name: "without-child-process",
  setup(bundler) {
    bundler.onResolve({ filter: /^(node:)?child_process$/ }, ({ path }) => ({ path, namespace: "empty" }));
    bundler.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "module.exports = {};" }));
  },
};

const { build } = await import("esbuild");
await build({
  entryPoints: { cli: "src/cli/main.ts", ...(existsSync("src/cli/worker.ts") && { worker: "src/cli/worker.ts" }) },
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  bundle: true,
  minify: !process.argv.includes("--readable"),
  platform: "node",
  format: "cjs",
  target: "node20.19",
  external: Object.keys(manifest.dependencies).filter((name) => !bundled.includes(name)),
  define: { "import.meta.dirname": "__dirname" },
  plugins: [withoutChildProcess],
  logLevel: "warning",
});
