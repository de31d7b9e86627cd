import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT, safeshar, scratch } from "../support/cli.js";
import { hasPeer } from "../support/peers.js";

const COMPLETIONS = join(ROOT, "dist/completions");

describe.skipIf(!hasPeer("groff"))("the manual page", () => {
  const commands = () =>
    [...safeshar(["--help"]).stdout.matchAll(/^ {2}([a-z]+) \[options\]/gm)].map(([, name]) => name);

  test.each(["safeshar", "safe-unshar"])(
    "of %s is set without a warning, and holds every option and example",
    (bin) => {
      const page = join(ROOT, `dist/man/${bin}.1`);
      const { stdout, stderr } = spawnSync("groff", ["-man", "-ww", "-Tutf8", "-P-cbou", "-rLL=300n", page], {
        encoding: "utf8",
      });
      expect(stderr).toBe("");
      expect(stdout).toMatch(/^NAME\n[\s\S]*^SYNOPSIS\n[\s\S]*^EXAMPLES\n[\s\S]*^EXIT STATUS\n/m);
      for (const args of bin === "safeshar" ? commands().map((name) => [name]) : [[]]) {
        const quoted = safeshar([...args, "--help"], { bin }).stdout.match(/--[a-z][-a-z0-9]+|(?<=^ {2})safe.*/gm);
        for (const text of quoted) expect(stdout).toContain(text);
      }
    },
  );
});

/** Types a line and a tab into an interactive zsh, and prints each word that its completion system adds. */
const ZSH_DRIVER = `
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell 'source ./.setup'
zpty -n -w shell "$1"$'\\t'
zpty -r shell output '*FINISHED*'
zpty -d shell
print -r -- $output`;

const ZSH_SETUP = `
fpath=($COMPLETIONS $fpath)
autoload -U compinit && compinit -u -D
compadd() {
  local -a found
  if (( ! $@[(I)-(O|A|D)*] )) builtin compadd -O found "$@"
  (( $#found )) && printf '<<%s>>' $found
  builtin compadd "$@"
}
finish() { zle complete-word; print FINISHED }
zle -N finish && bindkey '^I' finish`;

const SHELLS = {
  bash(line, options) {
    const script = `source "$COMPLETIONS/$1.bash"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
      compopt() { [[ $* == *dirnames* ]] && compgen -d -- "\${COMP_WORDS[COMP_CWORD]}"; asked=1; }
      spec=($(complete -p "$1")); "\${spec[-2]}"; printf '%s\\n' "\${COMPREPLY[@]}"
      [[ $asked || \${COMPREPLY[0]} || \${spec[*]} != *default* ]] || compgen -f -- "\${COMP_WORDS[COMP_CWORD]}"`;
    return spawnSync("bash", ["-c", script, "bash", ...line.replace("=", " = ").split(" ")], options).stdout.split(
      "\n",
    );
  },
  zsh(line, options) {
    writeFileSync(join(options.cwd, ".setup"), ZSH_SETUP);
    const { stdout } = spawnSync("zsh", ["-fc", ZSH_DRIVER, "zsh", line], options);
    return [...stdout.matchAll(/<<(.*?)>>/g)].map(([, word]) => word);
  },
  fish(line, options) {
    const script = 'source $COMPLETIONS/safeshar.fish; source $COMPLETIONS/safe-unshar.fish; complete -C "$argv[1]"';
    const { stdout } = spawnSync("fish", ["--no-config", "-c", script, line], options);
    return stdout.split("\n").map((entry) => entry.replace(/^.*=|\/?(\t.*)?$/g, ""));
  },
};

describe.each(Object.keys(SHELLS))("%s completes", (shell) => {
  test.skipIf(!hasPeer(shell)).each([
    ["safeshar ex", ["extract"]],
    ["safeshar pack --par", ["--part-size"]],
    ["safeshar extract --par", []],
    ["safeshar list --format sh", ["sha256sum"]],
    ["safeshar audit --fail-on=da", ["danger"]],
    ["safeshar audit --host alpine/a", ["alpine/arm64"]],
    ["safeshar extract -C so", ["some-folder"]],
    ["safeshar list --format json some-fi", ["some-file"]],
    ["safe-unshar --sp", ["--split-at"]],
  ])("%s", (line, expected) => {
    const cwd = scratch();
    mkdirSync(join(cwd, "some-folder"));
    writeFileSync(join(cwd, "some-file"), "");
    const env = { ...process.env, COMPLETIONS, HOME: scratch(), TERM: "xterm" };
    const words = SHELLS[shell](line, { cwd, env, encoding: "utf8", timeout: 60_000 });
    expect([...new Set(words.filter(Boolean))]).toEqual(expected);
  });
});
