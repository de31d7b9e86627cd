// Small packers in the manner of the common shar programs. Each turns `{ path: { text, executable } }` into parts.
import { createHash } from "node:crypto";

const lines = (text) => text.split("\n").slice(0, -1);
const prefixed = (text, prefix) =>
  lines(text)
    .map((line) => `${prefix}${line}\n`)
    .join("");
const baseName = (path) => path.split("/").at(-1);
const each = (files, block) =>
  Object.entries(files)
    .map(([path, file], index) => block(path, file, index))
    .join("");
const modeOf = ({ executable }) => (executable ? "755" : "644");

function folders(files) {
  const all = Object.keys(files).flatMap((path) =>
    path
      .split("/")
      .slice(0, -1)
      .map((_, i, names) => names.slice(0, i + 1).join("/")),
  );
  return [...new Set(all)].map((path) => `if test ! -d '${path}'; then mkdir '${path}'; fi\n`).join("");
}

function uuencode(text) {
  const digit = (value) => String.fromCharCode(32 + (value & 63 || 64));
  const rows = (text.match(/.{1,45}/gs) ?? []).map((row) => {
    const groups = row.match(/.{1,3}/gs).map((three) => {
      const bits = Buffer.from(three.padEnd(3, "\0"), "latin1").readUIntBE(0, 3);
      return [18, 12, 6, 0].map((shift) => digit(bits >> shift)).join("");
    });
    return `${digit(row.length)}${groups.join("")}\n`;
  });
  return `${rows.join("")}\`\nend\n`;
}

function bsdSum(text) {
  let sum = 0;
  for (const byte of Buffer.from(text, "latin1")) sum = ((sum >> 1) + ((sum & 1) << 15) + byte) & 0xffff;
  return String(sum).padStart(5, "0");
}

export const DIALECTS = {
  /** No prefix and no check; it enters each folder. */
  plain: (files) => [
    `: 'Run this with sh'\n${folders(files)}${each(files, (path, file) => {
      const folder = path.slice(0, -baseName(path).length);
      const back = "../".repeat(folder.split("/").length - 1);
      const body = `cat > '${baseName(path)}' << '!End!'\n${file.text}!End!\nchmod ${modeOf(file)} '${baseName(path)}'\n`;
      return `echo x - '${path}'\n${folder ? `chdir '${folder}'\n${body}chdir ${back}\n` : body}`;
    })}`,
  ],

  /** An X prefix, a size check, and a marker file for each part. */
  guarded: (files) => [
    `#! /bin/sh\nPATH=/bin:/usr/bin:/usr/ucb; export PATH\n${folders(files)}${each(
      files,
      (path, file) => `if test -f '${path}' -a "\${1}" != "-c"; then
  echo keeping \\"'${path}'\\"
else
sed "s/^X//" >'${path}' <<'END_OF_FILE'
${prefixed(file.text, "X")}END_OF_FILE
if test ${file.text.length} -ne \`wc -c <'${path}'\`; then echo wrong size; fi
${file.executable ? `chmod +x '${path}'\n` : ""}fi\n`,
    )}cp /dev/null ark1isdone\nrm -f ark[1-9]isdone ark[1-9][0-9]isdone\nexit 0\n`,
  ],

  /** An @ prefix where one is needed, symbolic modes, and one table of sizes that diff compares. */
  tabulated: (files) => [
    `#!/bin/sh\n${folders(files)}${each(
      files,
      (path, file) => `sed 's/^@//' > "${path}" <<'@//E*O*F//'
${lines(file.text)
  .map((line) => `${/^[@.~]/.test(line) ? "@" : ""}${line}\n`)
  .join("")}@//E*O*F//
chmod ${file.executable ? "u=rwx,g=rx,o=rx" : "u=rw,g=r,o=r"} '${path}'\n`,
    )}temp=/tmp/shar$$; trap "rm -f $temp; exit" 0 1 2 3 15
cat > $temp <<\\!!!
${each(files, (path, { text }) => `${String(text.length).padStart(8)} ${baseName(path)}\n`)}!!!
for f in${each(files, (path) => ` '${path}'`)}; do wc -c "$f"; done | sed 's=[^ ]*/==' | diff -b $temp -
exit 0\n`,
  ],

  /** A tab in the prefix, and a checksum read through set. */
  summed: (files) => [
    `#!/bin/sh\n${folders(files)}${each(
      files,
      (path, file) => `sed 's/^\tX//' << \\SHAR_EOF > '${path}'
${prefixed(file.text, "\tX")}SHAR_EOF
chmod ${modeOf(file)} '${path}'
set \`sum '${path}'\`
case $1 in ${bsdSum(file.text)}) ;; *) echo damaged ;; esac\n`,
    )}`,
  ],

  /** Every member uuencoded, a lock folder, and MD5. */
  encoded: (files) => [
    `#!/bin/sh\nmkdir _sh01234 || exit 1\n${folders(files)}${each(
      files,
      (path, file) => `sed 's/^X//' << 'SHAR_EOF' | uudecode &&
${prefixed(`begin 600 ${path}\n${uuencode(file.text)}`, "X")}SHAR_EOF
  chmod 0${modeOf(file)} '${path}'
md5sum -c >/dev/null 2>&1 << SHAR_EOF || echo damaged
${createHash("md5").update(file.text, "latin1").digest("hex")}  ${path}
SHAR_EOF\n`,
    )}rm -fr _sh01234\nexit 0\n`,
  ],

  /** Two parts, each with half of every member, and a sequence file. */
  split: (files) => {
    const half = ({ text }, which) => {
      const all = lines(text).map((line) => `X${line}\n`);
      return (which === 1 ? all.slice(0, all.length >> 1) : all.slice(all.length >> 1)).join("");
    };
    return [
      `#!/bin/sh\n# this is part 1 of a multipart archive\n${folders(files)}${each(
        files,
        (path, file) => `sed 's/^X//' << 'SHAR_EOF' > '${path}'\n${half(file, 1)}SHAR_EOF\n`,
      )}echo 2 > s2_seq_.tmp\nexit 0\n`,
      `#!/bin/sh\n# this is part 2 of a multipart archive\nif test ! -r s2_seq_.tmp; then exit 1; fi
( read next; test "$next" = 2 ) < s2_seq_.tmp || exit 1\n${each(
        files,
        (path, file) => `sed 's/^X//' << 'SHAR_EOF' >> '${path}'\n${half(file, 2)}SHAR_EOF
chmod ${modeOf(file)} '${path}'
set \`wc -c '${path}'\`; test "$1" != "${file.text.length}" && echo wrong size\n`,
      )}rm -f s2_seq_.tmp\nexit 0\n`,
    ];
  },
};
