// Each row takes a scratch folder and the settings, and yields figures: { label, text, target?, met? }.
import { readdirSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { collection, gnuShar, noise, postings, text, textFiles } from "./archives.js";
import { makeself } from "./installers.js";
import { checkReport, emptyNode, ownExtraction, reporting, safeshar, sha256sum, tar, unshar } from "./programs.js";
import { inFolder, race } from "./race.js";
import { digestTree, mismatches, requireTree, sha256 } from "./verify.js";

const MB = 1e6;
/** Two runs of one program differ by about this much. */
const NOISE = 1.1;
const EMPTY = sha256("");
const SAMPLE_SCRIPTS = fileURLToPath(new URL("../corpus/scripts", import.meta.url));

export const ROWS = {
  posting: { title: "one GNU shar of 11 files, 90 KB", measure: smallPosting },
  many: { title: "one GNU shar of 2,000 small files", measure: manyFiles },
  text: {
    title: "one 100 MB text member",
    measure: againstUnshar((folder, size) => gnuShar(folder, oneFile(text(size(100 * MB))), ["--text-files"])),
  },
  uuencoded: {
    title: "one 50 MB uuencoded member",
    measure: againstUnshar((folder, size) => gnuShar(folder, oneFile(noise(size(50 * MB))), ["--uuencode"])),
  },
  collection: { title: "a whole collection, with extract --recursive", measure: wholeCollection },
  check: { title: "a whole tree, with check", measure: checkedTree },
  audits: { title: "audit of each install script", measure: audits },
  gzip: { title: "a makeself installer of 1 GB, with gzip", measure: largeInstaller("gzip") },
  zstd: { title: "a makeself installer of 1 GB, with zstd", measure: largeInstaller("zstd") },
  files: {
    title: "ten times the files: 2,000 and 20,000",
    measure: tenfold(2000, (folder, count) => postings(folder, textFiles(count, 400))),
  },
  bytes: {
    title: "ten times the bytes: 10 MB and 100 MB",
    measure: tenfold(10 * MB, (folder, bytes) => postings(folder, oneFile(text(bytes)))),
  },
  parts: {
    title: "ten times the parts: 99 and 990",
    measure: tenfold(99, (folder, count) => postings(folder, textFiles(count * 3, 10_000), count)),
  },
  archives: { title: "ten times the archives: 200 and 2,000", measure: growingCollection },
};

function* smallPosting(folder, settings) {
  const sample = gnuShar(folder, textFiles(11, 7150), ["--text-files"]);
  const contenders = [extracting(sample), emptyNode, released(sample, settings), peer(sample, settings)];
  const [ours, node, old, theirs] = race(folder, contenders, settings.runs * 7);
  yield time("safeshar", ours);
  yield* beside("node -e 0", ours, node);
  yield* besideRelease(ours, old);
  yield* besideUnshar(ours, theirs);
  yield* memory(folder, sample, settings);
}

function* manyFiles(folder, settings) {
  const sample = gnuShar(folder, textFiles(settings.size(2000), 400), ["--text-files"]);
  const extractor = extracting(sample);
  extractor.run(folder);
  const packed = verified(tar(join(folder, "out"), join(folder, "files.tar")), sample.digests);
  const contenders = [extractor, packed, released(sample, settings), peer(sample, settings)];
  const [ours, tars, old, theirs] = race(folder, contenders, settings.runs);
  yield time("safeshar", ours);
  yield* beside("tar", ours, tars);
  yield* besideRelease(ours, old);
  yield* besideUnshar(ours, theirs);
  yield* memory(folder, sample, settings);
}

function againstUnshar(make) {
  return function* (folder, settings) {
    const sample = make(folder, settings.size);
    const contenders = [extracting(sample), released(sample, settings), peer(sample, settings)];
    const [ours, old, theirs] = race(folder, contenders, settings.runs);
    yield time("safeshar", ours);
    yield* besideRelease(ours, old);
    yield* besideUnshar(ours, theirs, { mustLead: true });
    yield* memory(folder, sample, settings);
  };
}

function largeInstaller(compression) {
  return function* (folder, { size, runs }) {
    const [small, large] = [100, 1000].map((each) => makeself(join(folder, `${each}`), size(each * MB), compression));
    const own = verified(ownExtraction(large.inputs[0]), large.digests);
    const [ours, theirs] = race(folder, [extracting(large), own], runs);
    yield time("safeshar", ours);
    yield* atMost(1, "sh --noexec", ours, theirs);
    const peaks = [small, large].map(({ inputs }) => inFolder(folder, safeshar(inputs).peak));
    const met = peaks.every((peak) => peak <= 300 * MB);
    yield { label: "peak at 100 MB, 1 GB", text: peaks.map(megabytes).join(", "), target: "at most 300 MB", met };
  };
}

function tenfold(base, make) {
  return function* (folder, { size, runs }) {
    const samples = [1, 10].map((factor) => make(join(folder, `x${factor}`), factor * size(base)));
    const contenders = samples.map((sample) => extracting(sample));
    yield* growth(race(folder, contenders, runs));
    yield* memory(folder, samples[1]);
  };
}

function* growingCollection(folder, { size, runs }) {
  const samples = [1, 10].map((factor) => collection(join(folder, `x${factor}`), factor * size(200)));
  const contenders = samples.map((sample) => extracting(sample, ["--recursive"]));
  yield* growth(race(folder, contenders, runs));
  const [small, large] = contenders.map((contender) => inFolder(folder, contender.peak));
  yield { label: "peak memory", text: `${megabytes(small)} and ${megabytes(large)}` };
  yield ratio("memory ratio", large / small, "at most 1.5", large / small <= 1.5);
}

function* wholeCollection(folder, settings) {
  const made = settings.collection ? undefined : collection(join(folder, "in"), settings.size(1000));
  const source = settings.collection ?? made.inputs[0];
  const extractor = safeshar(["--recursive", source], made ? [0] : [0, 1]);
  const release = settings.release && safeshar(["--recursive", source], [0, 1], settings.release);
  const peak = extractor.peak(folder);
  const written = digestTree(join(folder, "out"));
  const { archives } = checkReport(source);
  yield {
    label: "input",
    text: `${settings.collection ?? "made up"}: ${archives.length} archives, ${written.size} files`,
  };

  // A real collection has no known answer, so unshar's files stand in for one. It fails on some postings,
  // and its empty files are mostly the markers of parts, which safeshar leaves out.
  let agreement;
  const compare = (out) => {
    const theirs = new Map([...digestTree(out)].filter(([, digest]) => digest !== EMPTY));
    agreement = 1 - mismatches(theirs, written).length / theirs.size;
  };
  const jobs = archives.map(({ name, inputs }) => ({ place: name, inputs }));
  const contenders = [
    verified(extractor, made?.digests ?? written),
    verified(tar(join(folder, "out"), join(folder, "files.tar")), written),
    release,
    settings.unshar && { ...unshar(source, jobs), verify: compare },
  ];
  const [ours, tars, old, theirs] = race(folder, contenders, settings.runs);
  yield time("safeshar", ours);
  yield* beside("tar", ours, tars);
  yield* besideRelease(ours, old);
  yield* besideUnshar(ours, theirs);
  if (agreement !== undefined) {
    const text = `${(100 * agreement).toFixed(1)}%`;
    yield { label: "unshar's files matched", text, target: "at least 90%", met: agreement >= 0.9 };
  }
  yield { label: "peak memory", text: megabytes(peak) };
  yield* memoryBesideRelease(folder, peak, release);
}

function* checkedTree(folder, settings) {
  const tree = settings.collection ?? collection(join(folder, "in"), settings.size(1000)).inputs[0];
  const [ours, sums] = race(folder, [reporting("check", tree), sha256sum(tree)], settings.runs);
  const { archives, otherFiles } = checkReport(tree).totals;
  yield {
    label: "input",
    text: `${settings.collection ?? "made up"}: ${archives} archives, ${otherFiles} other files`,
  };
  yield time("safeshar", ours);
  // A tree that holds little but archives must be interpreted whole, and has no target.
  if (otherFiles > 10 * archives) yield* atMost(10, "sha256sum", ours, sums);
  else yield* beside("sha256sum", ours, sums);
}

function* audits(folder, { scripts, size, runs }) {
  const paths = readdirSync(scripts ?? SAMPLE_SCRIPTS, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  if (!scripts) paths.push(...makeself(folder, size(MB), "gzip").inputs);
  const times = race(
    folder,
    paths.map((path) => reporting("audit", path)),
    runs,
  );
  for (const [index, path] of paths.entries()) {
    const name = scripts ? relative(scripts, path) : basename(path);
    yield { ...time(name, times[index]), target: "under 3 s", met: times[index] < 3 };
  }
  yield time(`mean of ${paths.length}`, times.reduce((sum, each) => sum + each, 0) / times.length);
}

function oneFile(content) {
  return new Map([["member", content]]);
}

function verified(contender, digests) {
  return { ...contender, verify: (out) => requireTree(contender.name, out, digests) };
}

function extracting({ inputs, digests }, flags = []) {
  return verified(safeshar([...flags, ...inputs]), digests);
}

function released({ inputs, digests }, { release }) {
  return release && verified(safeshar(inputs, [0], release), digests);
}

function peer({ inputs: [input], digests }, settings) {
  return settings.unshar && verified(unshar(dirname(input), [{ inputs: [basename(input)] }]), digests);
}

/** For a peer whose time follows the disk or the machine, so that no aim would say anything of safeshar. */
function* beside(name, ours, theirs) {
  yield time(name, theirs);
  yield ratio(`safeshar / ${name}`, ours / theirs);
}

function* besideRelease(ours, old) {
  if (old === undefined) return;
  yield time("release", old);
  yield ratio("release / safeshar", old / ours, "no slower, within a tenth", ours <= old * NOISE);
}

function* memoryBesideRelease(folder, peak, release) {
  if (!release) return;
  const old = inFolder(folder, release.peak);
  yield {
    label: "the release's peak",
    text: megabytes(old),
    target: "no more, within a tenth",
    met: peak <= old * NOISE,
  };
}

/** Where unshar's time goes to forks, the ratio says more about the machine than about safeshar, and has no target. */
function* besideUnshar(ours, theirs, { mustLead = false } = {}) {
  if (theirs === undefined) return;
  yield time("unshar", theirs);
  yield ratio("unshar / safeshar", theirs / ours, mustLead ? "more than 1" : undefined, theirs > ours);
}

function* atMost(factor, name, ours, theirs) {
  yield time(name, theirs);
  yield ratio(`safeshar / ${name}`, ours / theirs, `at most ${factor}`, ours / theirs <= factor);
}

function* growth([small, large]) {
  yield time("small", small);
  yield time("large", large);
  yield ratio("large / small", large / small, "at most 12", large / small <= 12);
}

function* memory(folder, sample, settings = {}) {
  const peak = inFolder(folder, safeshar(sample.inputs).peak);
  const limit = 4 * sample.bytes + 150 * MB;
  yield { label: "peak memory", text: megabytes(peak), target: `at most ${megabytes(limit)}`, met: peak <= limit };
  yield* memoryBesideRelease(folder, peak, released(sample, settings));
}

function time(label, seconds) {
  return { label, text: `${seconds.toFixed(3)} s` };
}

function ratio(label, value, target, met) {
  return { label, text: value.toFixed(2), target, met };
}

function megabytes(bytes) {
  return `${Math.round(bytes / MB)} MB`;
}
