import { applyDiff, bestName, canCreate } from "../codecs/diff/apply.js";
import { type FileDiff, readDiffs } from "../codecs/diff/read.js";
import { type ByteString, toBytes } from "../core/bytes.js";
import { baseName, parentOf, unsafeReason } from "../core/names.js";
import { type Call, Unsupported, type Utility } from "./call.js";
import { declareOptions } from "./support/command-line/options.js";
import { editing } from "./support/files/editing.js";
import { textOf } from "./support/text/strings.js";

export const OPTIONS = declareOptions({
  simulated: ["-p= --strip=", "-i= --input=", "-s --silent --quiet"],
  noEffect: {
    "-N --forward -f --force -t --batch": "They matter only for a hunk that does not apply, which is not simulated.",
    "-c --context -u --unified -n --normal": "The form of a difference is plain from its text.",
  },
});

/** A real `patch` may hand text with such a line to `ed`, or take it for a hunk. */
const MAY_BE_OBEYED = /^(?:[\d,]*(?:[acdi]|s\/\.\/\/)[\d,]*[ \t]*$|\*{8}|diff --git)/;

/** Applies diffs to files that the archive made, as GNU patch does. Rejects and questions differ between versions. */
export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  const [given, patchFile = options.value("i")] = options.operands;
  const { diffs, others } = readDiffs(textOf(call.read(patchFile), call.budget), call.budget);
  const targetOf = (diff: FileDiff): ByteString => given ?? chooseTarget(call, diff, options.count("p"));
  return editing(call, given === undefined ? diffs.map(targetOf) : [given], () => {
    if ((diffs.length === 0 && others.length > 0) || others.some((line) => MAY_BE_OBEYED.test(line))) {
      throw new Unsupported("text that is not a difference");
    }
    const patched = new Set<ByteString>();
    for (const diff of diffs) patchOne(call, diff, targetOf(diff), options.has("s"), patched);
    return 0;
  });
};

/** Gives an empty name where a real `patch` would ask for one. */
function chooseTarget(call: Call, diff: FileDiff, strip: number | undefined): ByteString {
  const { oldName, newName, indexName } = diff;
  const paths = ((oldName ?? newName) ? [oldName, newName] : [indexName])
    .filter((name) => name !== undefined)
    .map((name) => (strip === undefined ? baseName(name) : name.split(/\/+/).slice(strip).join("/")))
    .filter((path) => path !== "");
  if (paths.some((path) => unsafeReason(path.replace(/^(?:\.\/)+/, "")))) return "";
  const existing = paths.filter((path) => call.files.stat(path, false));
  if (existing.length > 0 || !canCreate(diff)) return bestName(existing) ?? "";
  return bestName(paths.filter((path) => call.files.stat(parentOf(path) || "."))) ?? bestName(paths) ?? "";
}

function patchOne(call: Call, diff: FileDiff, path: ByteString, silent: boolean, patched: Set<ByteString>): void {
  const node = path === "" ? undefined : call.files.stat(path, false);
  const isOwn = node ? node.type === "file" && node.origin : path !== "" && canCreate(diff);
  if (!isOwn || call.sandbox.isOutside(path)) throw new Unsupported("patching a file that the archive did not make");
  const before = node ? call.read(path) : toBytes("");
  const result = applyDiff(diff, textOf(before, call.budget), call.budget);
  if ("reason" in result) throw new Unsupported(`a patch that does not apply (${result.reason})`);
  const isExact = result.fuzz === 0 && !result.hasMoved;
  if (!silent) call.print(`patching file ${path}\n`);
  if (!silent && !isExact) call.printsInexactly("its report of a hunk that has moved");
  if (!isExact && !patched.has(path)) call.writeFile(`${path}.orig`, before, { mode: node?.mode });
  patched.add(path);
  // The result is a new file, so another link to the old one keeps its text.
  if (node) call.files.remove(path);
  else call.files.mkdir(parentOf(path) || ".", true);
  if (result.text !== undefined) call.writeFile(path, toBytes(result.text), { mode: node?.mode });
  else removeEmptyFolders(call, parentOf(path));
}

function removeEmptyFolders(call: Call, path: ByteString): void {
  if (/^[./]*$/.test(path) || !call.files.stat(path)?.origin || call.files.list(path).length > 0) return;
  call.files.rmdir(path);
  removeEmptyFolders(call, parentOf(path));
}
