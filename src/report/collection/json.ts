import type {
  CollectionReport,
  ExtractionReport,
  JudgedArchive,
  JudgedFinding,
  MemberRecord,
} from "../../collection/types.js";
import { toJson } from "../escape.js";
import { effectJson, findingJson, nameJson, notFollowedJson, postingJson } from "../json.js";
import { octal } from "../report.js";
import { tally } from "./summary.js";

const ARCHIVES = '\n  "archives": [';

/** Every field is named here on purpose: each is a promise, and schema/collection.schema.json describes it. */
export function checkJson(report: CollectionReport): Iterable<string> {
  const head = { schemaVersion: 1, command: "check", ok: !report.fails, shard: report.shard, totals: totals(report) };
  const unusedRules = report.allow?.unused;
  return inPieces(
    { ...head, unusedRules, archives: [], gone: report.gone.map(({ name }) => name), otherFiles: report.otherFiles },
    report.archives,
    archiveJson,
  );
}

/** The JSON of `frame` with its empty `archives` filled in, one at a time, so that the whole is never in memory. */
function* inPieces<Archive>(
  frame: object,
  archives: readonly Archive[],
  jsonOf: (archive: Archive) => object,
): Generator<string> {
  const text = toJson(frame);
  const inside = text.indexOf(ARCHIVES) + ARCHIVES.length;
  yield text.slice(0, inside);
  for (const [index, archive] of archives.entries()) {
    yield `${index > 0 ? "," : ""}\n${toJson(jsonOf(archive)).trimEnd()}`.replaceAll("\n", "\n    ");
  }
  yield (archives.length > 0 ? "\n  " : "") + text.slice(inside);
}

export function extractionJson(report: ExtractionReport): Iterable<string> {
  const { ok, shard, destination, dryRun, error } = report;
  const command = "extract --recursive";
  const frame = {
    schemaVersion: 1,
    command,
    ok,
    error,
    shard,
    destination,
    dryRun,
    totals: totals(report),
    archives: [],
    otherFiles: report.otherFiles,
    strayPatches: report.strayPatches,
  };
  return inPieces(frame, report.archives, (archive) => {
    const { name, inputs, status, ok, destination, written, skipped, withheld, error } = archive;
    const findings = archive.findings.map(findingJson);
    const patched = archive.patched?.map(({ path, patches }) => ({ ...nameJson(path), patches }));
    const postings = (archive.postings ?? []).map(postingJson);
    return { name, inputs, status, ok, destination, written, skipped, withheld, error, postings, patched, findings };
  });
}

function totals({ archives, otherFiles }: CollectionReport | ExtractionReport): object {
  return { archives: archives.length, ...tally(archives), otherFiles: otherFiles.length };
}

function archiveJson(archive: JudgedArchive): object {
  const {
    name,
    inputs,
    status,
    fails,
    generator,
    postings = [],
    members,
    findings,
    grade,
    effects,
    notFollowed,
  } = archive;
  const details = {
    postings: postings.map(postingJson),
    members: members.map(memberJson),
    findings: findings.map(judgedJson),
    effects: effects.map(effectJson),
    notFollowed: notFollowed?.map(notFollowedJson),
  };
  return { name, inputs, status, ok: !fails, grade, generator, ...details };
}

function memberJson({ path, type, mode, size, sha256, target, check, withheld, input }: MemberRecord): object {
  return { ...nameJson(path), type, mode: octal(mode), size, sha256, target, check, withheld, input };
}

function judgedJson(found: JudgedFinding): object {
  return { ...findingJson(found), known: found.known || undefined };
}
