import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import { edits, effects, isUrl, makesFolders, runsDownload } from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { INSTALL, installs, REMOVE, verbs } from "./packages.js";
import { looking, type Program, type Programs } from "./program.js";

/** What the options `index` and `target` add: another registry to fetch from, and a folder to install into. */
function places(line: CommandLine): Action[] {
  return [...effects("download", line.all("index").filter(isUrl)), ...makesFolders(line.all("target"))];
}

/** The sub-command `config`, which keeps its settings in `file`. */
function settings(file: ByteString): Program {
  return {
    harmless: "-g --global --user --site --location=",
    commands: { "set unset delete rm": () => edits(file), "get list ls debug": looking("--json") },
  };
}

/** Fetches a package and runs it at once. The words after it are the package's own. */
function runner(harmless: string): Program {
  return {
    options: "-p,--package,--spec,--from=",
    harmless,
    stopAtOperand: true,
    describe: (line) => runsDownload(line.get("from") ?? line.operands[0]),
  };
}

const PIP: Program = {
  options: "-i,--index-url,--extra-index-url,-f,--find-links,--index= -t,--prefix,--root,--target=",
  harmless: `-IqUvy --quiet --verbose --upgrade --user --system --yes --pre --force --force-reinstall --no-deps
    --ignore-installed --no-cache-dir --no-cache --no-input --no-index --no-build-isolation --no-warn-script-location
    --break-system-packages --disable-pip-version-check --prefer-binary --require-hashes --include-deps
    --no-binary= --only-binary= --upgrade-strategy= --progress-bar= --root-user-action= --timeout= --retries= --python=`,
  asks: "-V",
  reads: "-r,--requirement= -c,--constraint=",
  insecure: "--trusted-host= --allow-insecure-host=",
  besides: places,
  commands: {
    ...verbs("", "upgrade upgrade-all", "uninstall", "list show freeze check help cache", "-o --outdated --format="),
    "install inject sync": {
      options: "-e,--editable=",
      describe: (line) => installs([...line.operands, ...line.all("editable")]),
    },
    config: settings("~/.config/pip/pip.conf"),
    ensurepath: () => edits("~/.bashrc"),
    run: runner(""),
  },
};

const NPM_VERBS: Programs = verbs(
  "install i ci add",
  "update up upgrade",
  "uninstall remove rm un",
  "list ls view info show search outdated prefix root bin whoami ping help",
  "--json --parseable --depth=",
);

export const LANGUAGE_PACKAGES: Programs = {
  "pip pip2 pip3 pipx": PIP,
  uv: {
    harmless: "-q --quiet",
    asks: "-V",
    commands: {
      pip: PIP,
      tool: { ...PIP, commands: { ...PIP.commands, dir: looking("--bin") } },
      python: { commands: verbs("install", "upgrade", "uninstall", "list find dir") },
      venv: { harmless: "-p= --python= --seed", describe: ({ operands }) => makesFolders([operands[0] ?? ".venv"]) },
      sync: { harmless: "--frozen --locked --no-dev --all-extras --extra=", describe: INSTALL },
    },
  },
  "npx pnpx bunx uvx": runner("-qy --yes --quiet"),
  "conda mamba micromamba": {
    options: "-p,--prefix,--target=",
    harmless: "-qy -cn= --yes --quiet --all --override-channels --channel= --name=",
    asks: "-V",
    reads: "--file=",
    insecure: "-k,--insecure",
    besides: places,
    commands: {
      ...verbs("install create", "update upgrade", "remove uninstall", "list info search clean", "--base --json"),
      init: () => edits("~/.bashrc"),
      config: {
        harmless: "--set --add --append --prepend --remove",
        looks: "--show --get",
        describe: () => edits("~/.condarc"),
      },
    },
  },
  "npm pnpm yarn bun": {
    options: "--registry,--index= --prefix,--target= --strict-ssl=?",
    harmless: `-DEfgPsSy --global --save --save-dev --save-exact --no-save --production --force --silent --quiet --yes
      --no-audit --no-fund --no-progress --no-optional --ignore-scripts --legacy-peer-deps --frozen-lockfile
      --prefer-offline --unsafe-perm=? --omit= --include= --loglevel= --location= --tag=`,
    asks: "-v",
    insecure: "--no-strict-ssl",
    besides: places,
    isInsecure: (line) => line.get("strict-ssl") === "false",
    commands: {
      ...NPM_VERBS,
      global: { commands: NPM_VERBS },
      config: settings("~/.npmrc"),
      set: () => edits("~/.npmrc"),
      "get cache": looking(),
      "dlx x exec": runner(""),
    },
  },
  gem: {
    options: "-s,--source,--index= -i,-n,--install-dir,--bindir,--target=",
    harmless: "-afNqx -v= --force --quiet --no-document --no-ri --no-rdoc --user-install --system --pre --version=",
    besides: places,
    commands: verbs("install i", "update", "uninstall", "list search info env environment which", "-ei --installed"),
  },
  cargo: {
    options: "--git,--index= --root,--target=",
    harmless: `-fq -Fj= --force --quiet --locked --all-features --no-default-features --no-confirm --features= --bin=
      --version= --branch= --tag= --rev= --path=`,
    asks: "-V --list",
    besides: places,
    commands: verbs("install binstall", "", "uninstall", "version search"),
  },
  rustup: {
    harmless: "-qy -ct= --no-self-update --profile= --component= --target= --toolchain=",
    asks: "-V",
    commands: {
      ...verbs("install default", "update", "uninstall", "show which"),
      "toolchain component target": { commands: verbs("install add", "", "uninstall remove", "list", "--installed") },
    },
  },
  go: {
    wholeWords: true,
    commands: {
      "install get": { harmless: "-u -v -trimpath -tags=", insecure: "-insecure", describe: INSTALL },
      version: looking(),
      env: { options: "-u,-w", describe: (line) => edits(line.has("w") ? "~/.config/go/env" : undefined) },
    },
  },
  "composer luarocks": {
    harmless: "-noq --no-dev --no-interaction --optimize-autoloader --prefer-dist --quiet --local",
    asks: "-V",
    commands: {
      ...verbs("install require", "update", "remove", "list show search"),
      global: { commands: { require: INSTALL, remove: REMOVE } },
    },
  },
  "cpan cpanm easy_install": {
    harmless: "-finqTU --notest --quiet --force --user",
    describe: ({ operands }) =>
      installs(operands.length > 0 ? operands.filter((word) => word !== "install") : [WILDCARD]),
  },
};
