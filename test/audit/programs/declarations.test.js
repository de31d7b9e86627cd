import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { describeProgram, FAMILIES, formOf } from "../../../src/audit/programs/index.js";
import { WILDCARD } from "../../../src/sandbox/wildcard.js";
import { UTILITIES } from "../../../src/utilities/registry.js";
import { ROOT } from "../../support/cli.js";
import { hasPeer } from "../../support/peers.js";
import { hasJail, JAIL } from "./support.js";

const NAMES = FAMILIES.flatMap((family) => Object.keys(family)).flatMap((names) => names.split(" "));

/** Every entry and sub-command, with the words that lead to it. */
function* formsBelow(words, form) {
  yield [words, form];
  for (const [verb, command] of form.commands) yield* formsBelow([...words, verb], command);
}

const FORMS = NAMES.flatMap((name) => [...formsBelow([name], formOf(name))]);
const describeWords = ([name, ...args], input) => describeProgram({ name, path: name, args, input });
const isFlagged = (actions) => actions.some(({ effect }) => effect === "unknown");

test("no program has two entries", () => {
  expect(NAMES.filter((name, index) => NAMES.indexOf(name) !== index)).toEqual([]);
});

test("every simulated program that a host could have has an entry", () => {
  expect([...UTILITIES.keys()].filter((name) => !formOf(name) && !name.startsWith("safeshar-"))).toEqual([]);
});

test("an undeclared option makes any form unknown", () => {
  const parsing = FORMS.filter(([, { program }]) => !program.onlyOperands);
  expect(parsing.length).toBeGreaterThan(1000);
  const passed = parsing.filter(([words]) => !isFlagged(describeWords([...words, "--no-such-option", "a"])));
  expect(passed.map(([words]) => words.join(" "))).toEqual([]);
});

test("an undeclared sub-command is unknown", () => {
  const branching = FORMS.filter(([words, form]) => form.commands.size > 0 && words.join() !== "ufw");
  const passed = branching.filter(([words]) => !isFlagged(describeWords([...words, "no-such-verb"])));
  expect(passed.map(([words]) => words.join(" "))).toEqual([]);
});

test("no form throws or leaves a hole, whatever is missing or not known", () => {
  const faults = FORMS.flatMap(([words, form]) => {
    const options = [...form.parser.declared.values()].filter(({ key }) => !key.startsWith("harmless"));
    const tails = [
      [],
      [""],
      [WILDCARD],
      [WILDCARD, WILDCARD],
      ...options.flatMap(({ spelling }) => [[spelling], [spelling, "a"]]),
    ];
    return tails
      .filter((tail) =>
        /undefined|null/.test(JSON.stringify(describeWords([...words, ...tail])).replaceAll("/dev/null", "")),
      )
      .map((tail) => [...words, ...tail].join(" "));
  });
  expect(faults).toEqual([]);
});

test("each key that the table asks for is declared by some entry", () => {
  const keys = new Set(FORMS.flatMap(([, { parser }]) => [...parser.declared.values()].map(({ key }) => key)));
  const asked = (text) =>
    [...text.matchAll(/\bline\s*\.(?:has|get|all)\(([^)]*)\)/g)].flatMap(
      ([, list]) => list.match(/(?<=")[\w-]+(?=")/g) ?? [],
    );
  const folder = join(ROOT, "src/audit/programs");
  const wanted = readdirSync(folder).flatMap((name) => asked(readFileSync(join(folder, name), "utf8")));
  expect(wanted.length).toBeGreaterThan(200);
  const meaningful = new Set([...keys].filter((key) => !key.startsWith("harmless")).map((key) => key.split(" ")[1]));
  expect(wanted.filter((key) => !meaningful.has(key))).toEqual([]);
});

const GIT = "clone fetch pull push config init clean checkout reset ls-remote branch";

/** The real programs that CI has, as the words in front of `--help`. */
const PEERS = [
  ...`basename readlink realpath uname id df du stat date getopt cat head tail cut tr wc od tac fold fmt nl paste comm
    join cmp diff grep sort uniq shuf base64 split tee sed patch ls cp mv ln install rm rmdir shred mkdir mktemp mkfifo
    touch truncate chmod chown chgrp xargs tar gzip bzip2 xz lzip zstd cpio uudecode sha256sum cksum gpg su runuser env
    setsid nice ionice stdbuf timeout taskset flock chroot script wget rsync rpm useradd usermod userdel groupadd
    groupmod gpasswd passwd chage chsh mount umount swapon losetup wipefs lsblk findmnt fallocate hostname`.split(
    /\s+/,
  ),
  "curl",
  ...GIT.split(" ").map((verb) => `git ${verb}`),
];

/** Where `--help` misleads, or where we follow another system's program of the same name. */
const DIFFERENCES = {
  // Its help lists --check with each of its values.
  sort: "-c --check -C",
  // It stands for --indicator-style=slash.
  ls: "-p",
  // Its help leaves the value out.
  wget: "--max-redirect",
  hostname: "-F --file",
  // Its help shows the operands as values.
  rpm: "-e --erase -F --freshen -U --upgrade",
  // It prints its help whatever follows.
  curl: "-h --help",
  // Its help joins -L, which needs a value, with the long name of -l, which does not.
  xargs: "--max-lines",
};

/** For each spelling in a program's help, whether it takes the next word. */
function optionsIn(help) {
  return help.split("\n").flatMap((row) => {
    const [head] = /^\s{0,8}(-.*)/.exec(row.replace(/^(\s*-\w),? +--/, "$1, --"))?.[1].split(/ {2}|\t/) ?? [];
    const forms = head?.replaceAll("[no-]", "").split(/, *(?=-)/) ?? [];
    // A value may be in lower case only where no description can follow on the same line.
    const hasValue = (form) =>
      /^[^ [=]+(?:=| <| \[protocol| \[\[| [A-Z][-A-Z_=]*(?:$|[, ](?![a-z])))/.test(form) ||
      (forms.length > 1 && /^-\w \w/.test(form));
    const isOptional = (form) => /^[^ =]+\[/.test(form);
    return forms.flatMap((form) => {
      const takesWord =
        hasValue(form) || (!isOptional(form) && hasValue(forms.findLast((other) => other.startsWith("--")) ?? ""));
      return /^(?:--[\w.-]*\w|-[^-](?![\w-]))/.exec(form)?.map((name) => [name, takesWord]) ?? [];
    });
  });
}

describe.runIf(hasJail())("against the help of the real programs", () => {
  const peers = PEERS.filter((words) => hasPeer(words.split(" ")[0]));
  const asks = (words) =>
    words === "curl" ? "curl --help all" : words.startsWith("git ") ? `${words} -h` : `${words} --help`;
  const script = `cd /tmp; git init -q .; ${peers.map((words) => `${asks(words)} 2>&1; printf '\\0'`).join("; ")}`;
  let helps;
  const helpOf = (words) => {
    helps ??= spawnSync("bwrap", [...JAIL, "sh", "-c", script], {
      env: { PATH: process.env.PATH, LC_ALL: "C" },
      encoding: "latin1",
    }).stdout.split("\0");
    return optionsIn(helps[peers.indexOf(words)]);
  };

  function resolved(parser, spelling) {
    try {
      return parser.lookUp(spelling);
    } catch {
      return undefined;
    }
  }

  test.each(peers)("%s", (words) => {
    const [name, verb] = words.split(" ");
    const { parser } = verb ? formOf(name).commands.get(verb) : formOf(name);
    const shared = helpOf(words).flatMap(([spelling, takesWord]) => {
      const option = resolved(parser, spelling);
      return option ? [{ spelling, takesWord, option }] : [];
    });
    expect(shared.length).toBeGreaterThan(0);
    // A real option must not be taken for the abbreviation of another, either.
    const wrong = shared.filter(
      ({ spelling, takesWord, option }) => option.spelling !== spelling || takesWord !== (option.value === "required"),
    );
    expect([...new Set(wrong.map(({ spelling }) => spelling))].join(" ")).toBe(DIFFERENCES[words] ?? "");
  });

  test.each("mkdir rmdir rm cp mv ln chmod tee".split(" "))(
    "the simulated %s takes no ambiguous prefix",
    async (name) => {
      const { OPTIONS } = await UTILITIES.get(name)();
      const longs = helpOf(name).flatMap(([spelling]) => (spelling.startsWith("--") ? spelling : []));
      const taken = longs
        .flatMap((long) => [...long].map((_, end) => long.slice(0, end + 1)))
        .filter((prefix) => !OPTIONS.declared.has(prefix) && resolved(OPTIONS, prefix));
      expect(taken.length).toBeGreaterThan(0);
      const keysFor = (prefix) =>
        new Set(longs.filter((long) => long.startsWith(prefix)).map((long) => OPTIONS.declared.get(long)?.key));
      expect(taken.filter((prefix) => keysFor(prefix).size > 1 || keysFor(prefix).has(undefined))).toEqual([]);
    },
  );
});
