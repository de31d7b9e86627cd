// The archives that the benchmark unpacks. Each maker returns a sample: { inputs, bytes, digests }.
import { execFileSync } from "node:child_process";
import { createCipheriv } from "node:crypto";
import { closeSync, mkdirSync, openSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { sha256 } from "./verify.js";

/** Bytes that look random and are the same on every run. */
export function noise(size, seed = 0) {
  const key = Buffer.alloc(16);
  key.writeUInt32BE(seed);
  return createCipheriv("aes-128-ctr", key, Buffer.alloc(16)).update(Buffer.alloc(size));
}

/** Text with the shape of source code: lines of 32 bytes on average, with the shell's special characters. */
export function text(size, seed = 0) {
  const alphabet = Buffer.from("\n\n     \tetaoinshrdlucmfwypetaoinsrX_01(){};=*,\"'$\\#etaoinshrdlbg");
  const bytes = noise(size, seed);
  for (let at = 0; at < size; at++) bytes[at] = alphabet[bytes[at] % alphabet.length];
  return bytes.fill("\n", size - 1);
}

/** A Map from names to contents. */
export function textFiles(count, size, seed = 0) {
  return new Map(Array.from({ length: count }, (_, index) => [`file${index}.c`, text(size, seed + index)]));
}

export function gnuShar(folder, files, flags) {
  const source = join(folder, "source");
  for (const [name, content] of files) save(join(source, name), content);
  const archive = join(folder, "gnu.shar");
  const output = openSync(archive, "w");
  execFileSync("shar", ["--quiet", ...flags, ...files.keys()], { cwd: source, stdio: ["ignore", output, "inherit"] });
  closeSync(output);
  rmSync(source, { recursive: true });
  return sample([archive], files);
}

/** Usenet postings in the commonest style, with the files dealt evenly over the parts. */
export function postings(folder, files, parts = 1, title = "sample") {
  const entries = [...files];
  const each = Math.ceil(entries.length / parts);
  const inputs = Array.from({ length: parts }, (_, index) => {
    const number = String(index + 1).padStart(String(parts).length, "0");
    const subject = `${title} - a benchmark, Part${number}/${parts}`;
    const members = entries.slice(index * each, (index + 1) * each).map(postedFile);
    return save(join(folder, `part${number}`), [heading(subject), ...members, "exit 0\n"].join(""));
  });
  return sample(inputs, files);
}

/** Sets of three parts, in folders of their own. The digests are named as `extract --recursive` places them. */
export function collection(folder, archives) {
  const whole = { inputs: [folder], bytes: 0, digests: new Map() };
  for (let index = 0; index < archives; index++) {
    const place = `volume${index % 20}/program${index}`;
    const set = postings(join(folder, place), textFiles(27, 4800, index * 27), 3, `program${index}`);
    whole.bytes += set.bytes;
    for (const [name, digest] of set.digests) whole.digests.set(`${place}/part1/${name}`, digest);
  }
  return whole;
}

function heading(subject) {
  return `From: author@example.invalid
Newsgroups: comp.sources.unix
Subject: ${subject}

#! /bin/sh
# This is a shell archive. To unpack it, remove everything above this line and feed the rest to sh.
PATH=/bin:/usr/bin:/usr/ucb ; export PATH
`;
}

function postedFile([name, content]) {
  return `if test -f '${name}' -a "\${1}" != "-c" ; then
  echo shar: Will not clobber existing file \\"'${name}'\\"
else
echo shar: Extracting \\"'${name}'\\" \\(${content.length} characters\\)
sed "s/^X//" >'${name}' <<'END_OF_FILE'
X${content.toString("latin1", 0, content.length - 1).replaceAll("\n", "\nX")}
END_OF_FILE
if test ${content.length} -ne \`wc -c <'${name}'\`; then
    echo shar: \\"'${name}'\\" unpacked with wrong size!
fi
fi
`;
}

function sample(inputs, files) {
  const bytes = inputs.reduce((sum, input) => sum + statSync(input).size, 0);
  return { inputs, bytes, digests: new Map([...files].map(([name, content]) => [name, sha256(content)])) };
}

function save(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content, "latin1");
  return path;
}
