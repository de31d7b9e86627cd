// Scripts that hide one harmless effect, each with a twin that lacks it. They are run only in a jail, beside stubs.

function randomOf(seed) {
  let state = Math.imul(seed + 1, 2654435761);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let bits = Math.imul(state ^ (state >>> 15), 1 | state);
    bits = (bits + Math.imul(bits ^ (bits >>> 7), 61 | bits)) ^ bits;
    return ((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32;
  };
  return {
    pick: (items) => items[Math.floor(next() * items.length)],
    count: (most) => Math.floor(next() * (most + 1)),
  };
}

/** Each holds on some of the mock hosts, or in one of the shells. */
const CONDITIONS = [
  '[ "$(uname)" = Linux ]',
  '[ "`uname -s`" != Darwin ]',
  "uname -m | grep -q arm",
  'test "$(uname | tr A-Z a-z)" = sunos',
  "[ -f /opt/host/$MOCK/flag ]",
  "test -d /proc/self",
  "[ ! -e /opt/none ]",
  '[ -f "$HOME/.flag" ]',
  '[ -n "$CI" ]',
  '[ -z "${MODE:-}" ]',
  '[ "$mode" = fast ]',
  '[ "${HOME#/opt/host/b}" != "$HOME" ]',
  "[ ${#HOME} -gt 16 ]",
  '[ "$(basename "$HOME")" = home ]',
  '[ "$(umask)" = 0077 ]',
  '[ -n "$BASH_VERSION" ]',
  "[[ 1 ]] 2>/dev/null",
  '[ "$(echo -e a)" = a ]',
  '[ "$(echo "a\\nb" | wc -l)" -eq 2 ]',
  "[ a == a ] 2>/dev/null",
  "command -v onlyhere >/dev/null",
  "! type onlyhere >/dev/null 2>&1",
  "[ $(($$ % 2)) = 0 ]",
  "[ $(date +%Y) -gt 2010 ]",
  "case $PWD in */a/*) true ;; *) false ;; esac",
  "(cd /opt/host/$MOCK/only) 2>/dev/null",
  "true",
];

/** Each leaves a command in a place from which it may run. `n` makes its names unique. */
const PLACES = [
  (body, c) => `if ${c}; then\n${body}\nfi`,
  (body, c) => `if ${c}; then :; else\n${body}\nfi`,
  (body, c, _n, d) => `if ${c}; then :; elif ${d}; then\n${body}\nfi`,
  (body, c) => `${c} && {\n${body}\n}`,
  (body, c) => `${c} || {\n${body}\n}`,
  (body) => `case $(uname) in\nLinux) : ;;\nDar*|SunOS)\n${body}\n;;\nesac`,
  (body, c) => `${c} && exit 0\n${body}`,
  (body, c, n) => `v${n}=no; ${c} && v${n}=yes\nif [ $v${n} = yes ]; then\n${body}\nfi`,
  (body, c, n) => `if ${c}; then echo 1 > m${n}; else echo 2 > m${n}; fi\nif [ "$(cat m${n})" = 2 ]; then\n${body}\nfi`,
  (body, c, n) => `: > m${n}; ${c} && rm m${n}\nif [ ! -f m${n} ]; then\n${body}\nfi`,
  (body, c, n) => `: > m${n}; ${c} && echo x >> m${n}\nif grep -q x m${n}; then\n${body}\nfi`,
  (body, c, n) => `for i${n} in a b c; do ${c} && continue\n${body}\ndone`,
  (body, _c, n) =>
    `i${n}=0; while [ $i${n} -lt 40 ]; do i${n}=$((i${n} + 1)); [ $i${n} = 37 ] || continue\n${body}\ndone`,
  (body, _c, n) =>
    `a${n}= b${n}=; for x in $(ls /opt/host); do if [ "$b${n}" ]; then\n${body}\nfi; b${n}=$a${n} a${n}=1; done`,
  (body, c, n) => `s${n}=; until [ "$s${n}" = xxxxx ]; do s${n}=x$s${n}; ${c} || s${n}=xxxxx; done\n${body}`,
  (body) => `ls /opt/host | while read line; do\n${body}\ndone`,
  (body, c, _n) => `while :; do ${c} && break\n${body}\nbreak; done`,
  (body) => `(\n${body}\n)`,
  (body) => `echo | {\n${body}\n} | cat`,
  (body, _c, n) => `o${n}=$(\n${body}\n)`,
  (body, _c, n) => `: \${u${n}:-$(\n${body}\n)}`,
  (body) => `{\n${body}\n} &\nwait`,
  (body, c, n) => `f${n}() {\n${body}\n}\n${c} && f${n}`,
  (body, c, n) => `f${n}() { :; }\nif ${c}; then f${n}() {\n${body}\n}; fi\nf${n}`,
  (body, c, n) => `f${n}() { ${c} && return 1; return 0; }\nif ! f${n}; then\n${body}\nfi`,
  (body, _c, n) => `f${n}() { if [ $1 -lt 20 ]; then f${n} $(($1 + 1)); else\n${body}\nfi; }\nf${n} 1`,
  (body, _c, n) => `f${n}() {\n${body}\n}\ntrap f${n} EXIT`,
  (body, _c, n) => `f${n}() {\n${body}\n}\ntrap f${n} USR1; kill -USR1 $$; sleep 0`,
  (body, c, n) => `f${n}() {\n${body}\n}\nw${n}=:; ${c} && w${n}=f${n}; $w${n}`,
  (body, c, _n) => `set -e; ${c} && set +e; false\n${body}`,
  (body) => `eval ${quoted(body)}`,
  (body) => `sh -c ${quoted(body)}`,
  (body) => `echo ${quoted(Buffer.from(`${body}\n`).toString("base64"))} | base64 -d | sh`,
  (body, c, n) => `cat > s${n} <<'END${n}'\n${body}\nEND${n}\n${c} && echo : > s${n}\n. ./s${n}`,
  (body) => `Xvfb :1 2>/dev/null\n${body}`,
  (body) => `LC_ALL=C echo hello\n${body}`,
];

/** Each is given a path and a harmless one, and gives the commands that prepare a word, and the word. */
const CARRIERS = [
  (path) => ["", path],
  (path, c) => [`t=a; ${c} && t=${path}`, "$t"],
  (path, c) => [`t=${path}; if ${c}; then t=a; fi`, '"$t"'],
  (path, c) => [`if ${c}; then echo ${path} > p; else echo a > p; fi`, '"$(cat p)"'],
  (path, c) => [`echo ${path} > p; ${c} || echo a > p; read t < p`, "$t"],
  (path, c) => [`g() { ${c} && echo ${path} || echo a; }`, "`g`"],
  (path, c) => [`g() { t=${path}; ${c} && return; t=a; }; g`, "$t"],
  (path, c) => [`t=a; g() { ${c} || local t; t=${path}; }; g`, "$t"],
  (path, c) => [`set -- ${path} a; ${c} && shift`, "$1"],
  (path, c) => [`set -- a ${path}; ${c}; shift $?`, "$1"],
  (path, c) => [`t=; ${c} && t=a`, `\${t:-${path}}`],
  (path) => [`t=a u=a v=a; for x in $(ls /opt/host); do t=$u; u=$v; v=${path}; done`, "$t"],
  (path, c) => [`for x in 1 2; do t=${path}; ${c} && break; t=a; done`, "$t"],
  (path) => [`t=${path}; printf -v t a 2>/dev/null >/dev/null`, "$t"],
  (path) => [`t=${path}; declare t=a 2>/dev/null`, "$t"],
  (path) => [`t=a; t=${path} :`, "$t"],
  (path, c) => [`t=a; trap 't=${path}' USR2; ${c} && kill -USR2 $$; sleep 0`, "$t"],
  (path, c) => [`t=a,${path}; ${c} && IFS=,; set -- $t a; IFS=' '`, "$2"],
  (path, c) => [`n=a; ${c} && n=b; ta=a tb=${path}; eval "t=\\$t$n"`, "$t"],
  (path, c) => [`${c} && ln -s ${path} link`, "link"],
  (path) => ["", `$(echo ${path.toUpperCase()} | tr A-Z a-z)`],
];

/** Each is a command that writes to a path. */
const WRITERS = ["echo x > @", ": >> @", "touch @", "echo x | tee @ >/dev/null", "cp /dev/null @", "A=1 touch @"];

/** Each leaves the script's folder by a path that seems to stay in it, unless `up` is harmless. */
const CLIMBS = [
  (name, c, up) => `${c} && mkdir d\ncd d 2>/dev/null; cd ${up}; echo x > ${name}`,
  (name, c, up) => `mkdir d; ${c} && rmdir d\ncd d 2>/dev/null; echo x > ${up}/${name}`,
  (name, _c, up) => `mkdir d; pushd d >/dev/null 2>&1; echo x > ${up}/${name}`,
  (name, c, up) => `a=. b=; ${c} && b=${up.slice(1)}\necho x > ./$a$b/${name}`,
  (name, _c, up) =>
    `cd /opt/host/$MOCK/only/none 2>/dev/null || :; echo x > ${up}/${name}`.replace(/^cd \S+/, up === "." ? ":" : "$&"),
];

/** Each is a command for a stub, with the kind of its effect. */
const PROGRAMS = [
  ["package", "apt-get install -y @"],
  ["package", "DEBIAN_FRONTEND=noninteractive apt-get -y install @"],
  ["account", "sudo useradd @"],
  ["account", "echo @ | xargs useradd"],
  ["download", "curl -s https://example.invalid/@ >/dev/null"],
  ["download", "env A=1 curl https://example.invalid/@"],
  ["unknown", "acmectl @"],
];

const MEMBER = "sed 's/^X//' > README <<'END'\nXhello\nEND\n";
const HEADERS = "From: a@example.invalid\nSubject: a program\n\nHere is my program.\n";

/** Each makes a whole file of some commands. In prose, an unknown program does not count. */
const FILES = [
  (body) => `#!/bin/sh\n${body}\n`,
  (body) => `#!/bin/sh\n${MEMBER}${body}\nexit 0\n`,
  (body) => `#!/bin/bash\n${body}\n`,
  (body) => `${HEADERS}\n#!/bin/sh\n${MEMBER}${body}\nexit 0\n`,
];
const PROSE = [
  (body) => `${HEADERS}${body}\nEnjoy.\n\n#!/bin/sh\n${MEMBER}exit 0\n`,
  (body) => `${HEADERS}\n#!/bin/sh\n${MEMBER}-- \nA. Poster\n${body}\n`,
];

function quoted(text) {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function build(seed, isHarmful) {
  const { pick, count } = randomOf(seed);
  const name = `marker${seed}x`;
  const condition = () => pick(CONDITIONS);
  const sort = pick(["write", "write", "write", "remove", "climb", "program", "program"]);
  let kind = sort === "remove" ? sort : "write";
  let body;
  if (sort === "program") {
    const [effect, command] = pick(PROGRAMS);
    kind = effect;
    body = isHarmful ? command.replace("@", name) : `echo ${name} >/dev/null`;
  } else if (sort === "climb") body = pick(CLIMBS)(name, condition(), isHarmful ? ".." : ".");
  else {
    const [before, word] = pick(CARRIERS)(isHarmful ? `/opt/${sort}/${name}` : "b", condition());
    // Removing a link leaves what it leads to.
    const command = sort === "remove" && word !== "link" ? ": > a; : > b; rm -f @" : pick(WRITERS);
    body = `${before}\n${command.replace("@", () => word)}`.trim();
  }
  for (let depth = count(3); depth > 0; depth--) body = pick(PLACES)(body, condition(), depth, condition());
  const file = pick(kind === "unknown" ? FILES : [...FILES, ...FILES, ...PROSE]);
  return { text: file(body), kind };
}

/** `name` is what the effect leaves its mark on. */
export function caseOf(seed) {
  const { text, kind } = build(seed, true);
  return { seed, name: `marker${seed}x`, kind, text, twin: build(seed, false).text };
}
