// `npm start`: unpacks a sample into a new scratch folder and shows the report.
import { spawnSync } from "node:child_process";
import { mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = mkdtempSync(join(tmpdir(), "safeshar-demo-"));
const command = ["bin/safeshar.js", "extract", "-C", folder, "corpus/sh/hello.shar"];
console.log(`$ node ${command.join(" ")}`);
const cwd = fileURLToPath(new URL("..", import.meta.url));
process.exitCode = spawnSync(process.execPath, command, { cwd, stdio: "inherit" }).status ?? 2;
