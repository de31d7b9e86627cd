import type { ByteString } from "../../core/bytes.js";
import type { Action } from "../../sandbox/actions.js";
import { WILDCARD } from "../../sandbox/wildcard.js";
import {
  edits,
  effects,
  fileOf,
  fillsFolder,
  isNamed,
  isUrl,
  makesFolders,
  reads,
  removes,
  savedIn,
  within,
} from "./builders.js";
import type { CommandLine } from "./command-line.js";
import { looking, type Program, type Programs } from "./program.js";

/** The sections of git's settings that can start a program or send it elsewhere, as core.pager and alias.* do. */
const MIGHTY_SECTION =
  /^(?:\w*\x1a|(?:alias|browser|core|credential|diff|difftool|fetch|filter|gc|gpg|guitool|help|hook|http|imap|include|includeif|init|instaweb|interactive|lfs|man|merge|mergetool|pager|protocol|remote|sendemail|sequence|ssh|submodule|tar|trace2|trailer|uploadpack|url|web)\.)/i;
const PLAIN_SETTING =
  /^(?:core\.(?:autocrlf|eol|filemode|symlinks|longpaths|sparsecheckout|compression|bare|ignorecase)|fetch\.(?:fsck|prune)[\w.]*|gc\.auto|init\.defaultbranch|http\.(?:ssl(?:verify|version)|postbuffer|version|lowspeed\w+)|protocol\.version|remote\.[^=]*\.(?:fetch|tagopt))(?:=|$)/i;
const CHECK_OFF = /^http\.(?:.*\.)?sslverify=(?:false|no|off|0)?$/i;

const FETCHING = `-46fnpqtv -j= --quiet --verbose --progress --no-progress --force --all --tags --no-tags --prune
  --prune-tags --unshallow --update-shallow --recurse-submodules=? --no-recurse-submodules --depth= --deepen=
  --shallow-since= --filter= --jobs=`;
const SHOWING = `-0123456789pqsz -n=? --quiet --oneline --short=? --porcelain=? --abbrev=? --abbrev-ref=? --abbrev-commit
  --format= --pretty=? --date= --max-count= --no-color --color=? --tags=? --heads --all --verify --stat=? --no-patch
  --name-only --name-status --exit-code --cached --staged --count --sort= --always --long --dirty=? --exact-match
  --match= --exclude= --contains --points-at= --is-inside-work-tree --is-shallow-repository --is-ancestor --git-dir
  --show-toplevel --symbolic-full-name --branch --untracked-files=? --others --hash=? --no-merges --reverse`;

function isPlain(setting: ByteString): boolean {
  return !MIGHTY_SECTION.test(setting) || PLAIN_SETTING.test(setting);
}

/** Where the repository is. */
function folderOf(line: CommandLine): ByteString {
  const entered = line.all("C").reduce((outer: ByteString | undefined, inner) => within(outer, inner), undefined);
  const tree = line.get("work-tree") ?? line.get("git-dir")?.replace(/\/?\.git\/?$/, "");
  return tree ? within(entered, tree) : entered || ".";
}

/** Whether a word is the address of a repository, and not the name of a remote. */
function isAddress(word: ByteString | undefined): word is ByteString {
  return isUrl(word) || /^[^/]+:|^\x1a+\//.test(word ?? "");
}

/** A sub-command that changes the repository or its files, and nothing else. */
function inRepository(harmless: string): Program {
  return { harmless, describe: (line) => makesFolders([folderOf(line)]) };
}

/** Like `inRepository`, but without an operand or with `--list` it only lists. */
function listing(harmless: string): Program {
  const describe = (line: CommandLine) => makesFolders(line.operands.length > 0 ? [folderOf(line)] : []);
  return { harmless, looks: "-l,--list --contains=", describe };
}

function clone(line: CommandLine): Action[] {
  // A wholly unknown word is taken for a variable that holds options if it is one too many, or comes before a URL.
  let spare = Math.max(line.operands.length - 2, Number(isUrl(line.operands[1])));
  const [url, to] = line.operands.filter((word) => isNamed(word) || spare-- <= 0);
  const folder = folderOf(line);
  if (!url) return [];
  return fillsFolder(url, to ? within(folder, to) : savedIn(folder, url.replace(/\/$/, "")).replace(/\.git$/, ""));
}

function fetches(line: CommandLine): Action[] {
  const [remote] = line.operands;
  const to = folderOf(line);
  return isAddress(remote) ? fillsFolder(remote, to) : [{ does: "fetch", to, isFolder: true }];
}

function config(line: CommandLine): Action[] {
  const [verb = "", ...rest] = line.operands;
  const hasVerb = /^(?:set|unset|get|list)$/.test(verb);
  const [key = "", value] = hasVerb ? rest : line.operands;
  const file = line.get("file") ?? (line.has("global") ? "~/.gitconfig" : line.has("system") ? "/etc/gitconfig" : "");
  const changes = hasVerb ? verb.endsWith("set") : value !== undefined || line.has("unset");
  if (!changes) return reads([line.get("file")]);
  if (file) return edits(file);
  const folder = folderOf(line);
  if (/^remote\..*\.url$/.test(key)) return fillsFolder(value, folder);
  return isPlain(key) ? makesFolders([folder]) : edits(`${folder}/.git/config`);
}

const COMMANDS: Programs = {
  clone: {
    options: "-c,--config=",
    harmless: `${FETCHING} -ls -bo= --branch= --origin= --single-branch --no-single-branch --recursive --bare --mirror
      --shallow-submodules --no-checkout --sparse --local --shared --no-hardlinks --reference=`,
    unknown: "-u,--upload-pack= --template= --separate-git-dir=",
    describe: clone,
  },
  fetch: { harmless: FETCHING, describe: fetches },
  pull: {
    harmless: `${FETCHING} -j,--jobs=? -r --rebase=? --no-rebase --ff --ff-only --no-ff --no-edit --autostash --stat --no-stat`,
    describe: fetches,
  },
  submodule: {
    harmless: "-q --quiet",
    commands: {
      update: { harmless: `${FETCHING} --init --recursive --remote --checkout`, describe: fetches },
      add: { harmless: "-f -b= --depth=", describe: clone },
      "init sync": inRepository("--recursive"),
      status: looking("--recursive"),
    },
  },
  remote: {
    harmless: "-v --verbose",
    commands: {
      "add set-url": {
        harmless: "-f -mt= --tags --no-tags --add",
        describe: (line) => fillsFolder(line.operands[1], folderOf(line)),
      },
      "update prune show": { harmless: "-p --prune", describe: fetches },
      "set-branches set-head rename remove rm": inRepository("-a --add --auto"),
      "get-url": looking("--all"),
    },
  },
  "ls-remote": {
    harmless: "-hqt --heads --tags --refs --quiet --exit-code --symref --sort=",
    looks: "--get-url",
    describe: ({ operands: [remote] }) => effects("download", [isAddress(remote) ? remote : WILDCARD]),
  },
  push: {
    harmless: "-fquv --force --quiet --tags --all --mirror --set-upstream",
    describe: ({ operands: [remote] }) => effects("upload", [isAddress(remote) ? remote : WILDCARD]),
  },
  config: {
    options: "--global --system -f,--file= --unset-all,--remove-section,--unset",
    harmless: "-z --local --add --replace-all --bool --int --path --null --type= --default=",
    looks: "-l --list --get --get-all --get-regexp",
    describe: config,
  },
  init: {
    harmless: "-q -b= --quiet --bare --initial-branch=",
    describe: (line) => makesFolders([within(folderOf(line), line.operands[0] ?? ".")]),
  },
  clean: {
    harmless: "-dfqxX -e= --force --quiet --exclude=",
    looks: "-n,--dry-run",
    describe: (line) => removes([`${folderOf(line)}/${WILDCARD}`]),
  },
  "checkout switch restore": inRepository(
    "-fqt -bBc= --force --quiet --detach --track=? --no-track --staged --orphan=",
  ),
  reset: inRepository("-q --quiet --hard --soft --mixed"),
  "merge rebase cherry-pick": inRepository("-q -m= --quiet --ff --ff-only --no-ff --no-edit --abort --autostash"),
  stash: inRepository("-aqu -m= --all --quiet --include-untracked"),
  "add rm mv apply": inRepository("-Afqru -p= --all --force --quiet --cached --check --whitespace="),
  commit: inRepository("-aq -m= --all --quiet --amend --allow-empty --message="),
  "gc prune repack reflog": inRepository("-adq --auto --aggressive --quiet --all --prune=? --expire="),
  "sparse-checkout update-ref": inRepository("-d --cone --no-cone"),
  "branch tag": listing(`-adDfmMqrv --all --remotes --quiet --force --delete --show-current --no-color
    --set-upstream-to= --points-at= --sort= --format=`),
  "symbolic-ref": {
    harmless: "-q --quiet --short",
    describe: (line) => makesFolders(line.operands.length > 1 ? [folderOf(line)] : []),
  },
  "status log show show-ref rev-parse rev-list describe diff diff-index ls-files ls-tree for-each-ref cat-file merge-base name-rev version":
    looking(`${SHOWING} -betu`),
};

export const GIT: Programs = {
  git: {
    options: "-C= -c,--config= --git-dir= --work-tree=",
    harmless: "-P --no-pager --bare --no-optional-locks --no-replace-objects",
    asks: "-v --version",
    optionsComeFirst: true,
    commands: COMMANDS,
    besides: (line) => (line.all("config").every(isPlain) ? [] : undefined),
    isInsecure: (line) => line.all("config").some((setting) => CHECK_OFF.test(setting)),
  },
  "svn hg": {
    harmless: "-q -br= --quiet --non-interactive --force --revision=",
    insecure: "--insecure --trust-server-cert",
    commands: {
      "checkout co export clone": ({ operands: [url, to] }) => fillsFolder(url, to ?? fileOf(url ?? "")),
    },
  },
};
