// Seeded mutations of corpus/. Each case is fixed by its seed alone, so a failure can be run again.
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const CORPUS = fileURLToPath(new URL("../../corpus", import.meta.url));
const LIMITS = { steps: 20_000, outputBytes: 2 ** 23, files: 500 };
const TOKENS = [
  ..."' \" ` \\ $ ( ) { } [ ] | & ; < > * ? ~ # = ! % : , / . - @ V X \0 \r \t \n \x1b \xff".split(" "),
  ..."$( ${ $(( << <<- >> 2>&1 && || ;; ../ ../../ /tmp/ $0 $@ $* $? [[ ]] <( $' =?".split(" "),
  ...[
    "if ",
    "then ",
    "fi\n",
    "case ",
    "esac\n",
    "for a ",
    "while ",
    "do ",
    "done\n",
    "eval ",
    "exit\n",
    "f() ",
    "cd ..\n",
  ],
  ...[
    "ln -s .. up\n",
    "mkdir -p a/b\n",
    "\nbegin 644 ../x\n",
    "\n-- \n",
    "\nFrom x\n",
    "\n$ GOTO L\n",
    "\n$ L:\n",
    "`7F",
    "`FF",
  ],
  ...[
    "0",
    "-1",
    "99999999999",
    "1e9",
    "__proto__",
    "constructor",
    "&#x",
    "<pre>",
    "=\n",
    "\nContent-Type: multipart/mixed; boundary=a\n\n--a\n",
  ],
];

const samples = readdirSync(CORPUS, { recursive: true })
  .sort()
  .map((path) => join(CORPUS, path))
  .filter((path) => statSync(path).isFile() && !/\.(json|md)$/.test(path))
  .map((path) => readFileSync(path, "latin1"));

function randomOf(seed) {
  let state = Math.imul(seed, 0x9e3779b1) | 1;
  return (below) => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) % Math.max(below, 1);
  };
}

function mutate(text, random) {
  const pick = (list) => list[random(list.length)];
  const at = random(text.length);
  const end = at + 1 + random(pick([4, 40, 400]));
  const [before, middle] = [text.slice(0, at), text.slice(at, end)];
  const otherLine = `${pick(pick(samples).split("\n"))}\n`;
  const lineStart = text.lastIndexOf("\n", at) + 1;
  return pick([
    () => before + text.slice(end),
    () => before + pick(TOKENS) + text.slice(at),
    () => before + pick(TOKENS) + text.slice(end),
    () => before + String.fromCharCode(random(256)) + text.slice(at + 1),
    () => before + middle.repeat(2 + random(30)) + text.slice(end),
    () => text.slice(0, lineStart) + otherLine + text.slice(lineStart),
    () => before + text.slice(at).replace(/\d+/, pick(TOKENS)),
    () => (random(3) ? before + pick(samples).slice(at) : before),
  ])();
}

const WRAPPERS = [
  (text) => gzipSync(Buffer.from(text, "latin1")).toString("latin1"),
  (text) => text.replaceAll("\n", "\r\n"),
  (text) => text.replace(/\s+/g, " "),
  (text) => `\xff\xfe${Buffer.from(text, "utf16le").toString("latin1")}`,
  (text) => `<html><body><pre>${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;")}</pre></body></html>`,
  (text) => `From a Mon Jan  1 00:00:00 1990\nSubject: a (1 of 2)\n\n${text}`,
  (text) => `MIME-Version: 1.0\nContent-Transfer-Encoding: base64\n\n${btoa(text).replace(/.{76}/g, "$&\n")}\n`,
];

function caseOf(seed) {
  const random = randomOf(seed);
  let text = samples[random(samples.length)];
  for (let count = 1 + random(5); count > 0; count--) text = mutate(text, random);
  if (random(5) === 0) text = WRAPPERS[random(WRAPPERS.length)](text);
  if (random(5) === 0) text = mutate(text, random);
  const options = { limits: LIMITS, repair: !random(4), salvage: !random(2), nested: !random(2), trace: !random(4) };
  return { bytes: Buffer.from(text, "latin1"), options };
}

/** Throws unless the case ends in a result or a plain refusal, within the budget, with nothing written outside. */
export async function runCase(seed, { inspect, plan, commit, SafesharError }) {
  const { bytes, options } = caseOf(seed);
  const box = mkdtempSync(join(tmpdir(), "safeshar-fuzz-"));
  const parent = join(box, "parent");
  try {
    const inspection = await inspect([{ name: "case", bytes }], options);
    const size = inspection.members.reduce((sum, member) => sum + member.content.length, 0);
    if (size > LIMITS.outputBytes || inspection.members.length > LIMITS.files)
      throw new Error("the budget was overrun");
    mkdirSync(parent);
    await commit(await plan(inspection, { destination: join(parent, "out"), allowSymlinks: true }));
    const strays = [...readdirSync(box), ...readdirSync(parent)].filter((name) => name !== "parent" && name !== "out");
    if (strays.length > 0) throw new Error(`written outside the destination: ${strays}`);
    return "opened";
  } catch (error) {
    if (error instanceof SafesharError && error.code !== "write-failed") return error.code;
    throw new Error(`seed ${seed}: ${error?.message}`, { cause: error });
  } finally {
    rmSync(box, { recursive: true, force: true });
  }
}
