// Times each hostile script against the default limits. Each must be refused within 5 s and 1 GB.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { BOMBS } from "../test/audit/bombs.js";

const command = fileURLToPath(new URL("../bin/safeshar.js", import.meta.url));
const reportPeak = "data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))";

for (const [name, input] of Object.entries(BOMBS)) {
  const start = performance.now();
  const run = spawnSync(process.execPath, ["--import", reportPeak, command, "list"], {
    input,
    encoding: "utf8",
    timeout: 30_000,
  });
  const seconds = (performance.now() - start) / 1000;
  const megabytes = Number(/peak (\d+)/.exec(run.stderr)?.[1]) / 1024;
  const flag = /--max-[a-z-]+/.exec(run.stderr)?.[0];
  const holds = run.status === 2 && flag !== undefined && seconds < 5 && megabytes < 1024;
  if (!holds) process.exitCode = 1;
  console.log(
    `${holds ? "ok  " : "MISS"} ${seconds.toFixed(2)} s ${megabytes.toFixed(0).padStart(5)} MB  ${name}: ${flag ?? `exit ${run.status}`}`,
  );
}
