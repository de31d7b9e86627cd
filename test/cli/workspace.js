import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { join } from "node:path";
import { ROOT, readTree, safeshar, scratch } from "../support/cli.js";
import { writeTree } from "../support/members.js";

export const ENTRY = join(ROOT, "bin/safeshar.js");
/** The command, for a line of shell. */
export const COMMAND = `'${process.execPath}' '${ENTRY}'`;
/** The `script` of util-linux gives a command a real pseudo-terminal. */
export const hasTerminal = /util-linux/.test(spawnSync("script", ["--version"]).stdout ?? "");

/** A small archive of these files, each checked by its size, and then any further commands. */
export function shar(files, after = "") {
  const members = Object.entries(files).map(([name, text]) => {
    const folder = name.includes("/") ? `mkdir -p '${name.slice(0, name.lastIndexOf("/"))}'\n` : "";
    const check = `test ${text.length} -eq \`wc -c < '${name}'\` || echo damaged`;
    return `${folder}cat > '${name}' <<'END_OF_FILE'\n${text}END_OF_FILE\n${check}\n`;
  });
  return `#!/bin/sh\n# This is a shell archive.\n${members.join("")}${after}\nexit 0\n`;
}

export const FILES = { README: "read me\n", "src/main.c": "int main;\n", "src/run": "echo run\n" };
export const TREE = { ...FILES, "src/": "" };
export const SAMPLE = shar(FILES, "chmod 755 src/run\ntouch -t 199001020304.05 README");
export const README_TIME = Date.UTC(1990, 0, 2, 3, 4, 5);
/** As SAMPLE, but README fails its check. */
export const DAMAGED = SAMPLE.replace("read me", "read");

export function digest(text) {
  return createHash("sha256").update(text, "latin1").digest("hex");
}

/** A scratch folder that holds `a.shar` and the given tree, and ways to run the command there. */
export function workspace(tree = {}) {
  const cwd = writeTree(scratch(), { "a.shar": SAMPLE, ...tree });
  const env = { ...process.env, TERM: "xterm", NO_COLOR: "", FORCE_COLOR: undefined, SHELL: "/bin/sh" };
  return {
    path: (name) => join(cwd, name),
    tree: (name = ".") => readTree(join(cwd, name)),
    /** The words of `line` are split at blanks. */
    run: (line, options) => safeshar(line.split(" ").filter(Boolean), { cwd, env, ...options }),
    shell: (line) => spawnSync("sh", ["-c", line], { cwd, env, encoding: "utf8" }),
    /** Runs a line of shell on a terminal, and types the answers. */
    terminal: (line, ...answers) =>
      spawnSync("script", ["-qec", line, "/dev/null"], {
        cwd,
        env,
        encoding: "utf8",
        input: answers.map((answer) => `${answer}\n`).join(""),
      }),
  };
}
