// The engine's side of the page. It holds the members, and gives the page only what is to be shown or saved.

import { type Plan, type PlanEntry, plan, SafesharError, toTar } from "../browser.js";
import type { OpenInput } from "../core/archive.js";
import { decodeText } from "../core/bytes.js";
import { contentOf } from "../core/member-content.js";
import { isDamaged } from "../core/outcomes.js";
import { originOf } from "../core/place.js";
import { nextTurn } from "../core/platform.js";
import { type Audit, auditOf } from "../library/audit.js";
import { writeAllowFile } from "../library/gate.js";
import { openBlobs } from "../library/in-browser.js";
import { inspect } from "../library/inspect.js";
import { infoSections } from "../report/provenance.js";
import { toZip } from "../report/zip.js";
import type { Calls, Chosen, Failure, MemberRow, Pass, Reply, Request } from "./messages.js";
import { passesOver } from "./passes.js";
import { Places } from "./places.js";

const MILLISECONDS_BETWEEN_REPORTS = 80;
const BYTES_IN_A_BLOB = 2 ** 22;
/** With any other type, a browser may add an ending to the name. */
const SAVED_TYPE = "application/octet-stream";

let held: { audit: Audit; whole: Plan; places: Places } | undefined;
let nextReport = 0;
let downloads = new AbortController();

const CALLS: Calls = {
  async open(files, remedies) {
    const inputs = await openAll(files);
    const inspection = await inspect(inputs, { ...remedies, scripts: true, describe: true });
    const audit = await auditOf(inspection);
    const { verdict, grade, findings } = audit;
    // The verdict is the audit's, and what may be saved is what `extract` would write.
    const whole = await plan(inspection);
    const said = new Set(findings.map(({ message }) => message));
    const ofPolicy = whole.findings.filter(({ code, message }) => code === "link-withheld" && !said.has(message));
    const { generator, members, effects = [], notFollowed = [] } = inspection;
    const origins = [...members.map(({ origin }) => origin), ...[...effects, ...notFollowed].map(originOf)];
    const places = new Places(inputs, new Set(origins.flatMap((origin) => origin?.part ?? [])));
    held = { audit, whole, places };
    return {
      verdict,
      grade,
      about: infoSections(inspection),
      generator,
      effects: effects.map((effect) => places.add(effect, effect.member)),
      notFollowed: notFollowed.map((one) => places.add(one, one.member)),
      findings: [...findings, ...ofPolicy].map((found) => places.add(found)),
      members: whole.entries.map(rowOf),
    };
  },

  async read(index, start, end) {
    const { member } = opened().whole.entries[index] as PlanEntry;
    // A copy, since a message would otherwise take along all the memory that the slice shares.
    return new Uint8Array(contentOf(member).read(start, end));
  },

  script: (place, at) => opened().places.page(place, at),

  async download(form, indexes) {
    const { signal } = downloads;
    const { audit, whole } = opened();
    const approved = new Set(indexes.map((index) => whole.entries[index]?.member));
    const chosen = await plan(audit.inspection, { approve: ({ member }) => approved.has(member) });
    const pieces = form === "zip" ? toZip(chosen) : form === "tar" ? toTar(chosen) : onlyFileOf(chosen);
    // A browser can move a Blob out of memory, so each piece becomes one at once.
    const blobs: Blob[] = [];
    const total = chosen.entries.reduce((sum, { action, member }) => sum + (action === "write" ? member.size : 0), 0);
    let waiting: Uint8Array[] = [];
    let [done, saved] = [0, 0];
    for (const piece of pieces) {
      waiting.push(piece);
      done += piece.length;
      if (done - saved < BYTES_IN_A_BLOB) continue;
      blobs.push(new Blob(waiting as BlobPart[]));
      [waiting, saved] = [[], done];
      report({ name: "Saving", done: Math.min(done, total), total });
      await nextTurn();
      signal.throwIfAborted();
    }
    return new Blob([...blobs, ...(waiting as BlobPart[])], { type: SAVED_TYPE });
  },

  allowFile: async () => new Blob([writeAllowFile(opened().audit)], { type: SAVED_TYPE }),

  async abandon() {
    downloads.abort();
    downloads = new AbortController();
  },
};

function opened(): NonNullable<typeof held> {
  if (!held) throw new SafesharError("usage", "nothing is open");
  return held;
}

async function openAll(files: readonly Chosen[]): Promise<OpenInput[]> {
  held = undefined;
  const inputs: OpenInput[] = [];
  // Members are read while they are saved, and one bar is enough.
  const whileOpening = (pass: Pass): unknown => held ?? report(pass);
  for (const file of files)
    inputs.push(...(await openBlobs([file], { onProgress: passesOver(file.name, whileOpening) })));
  return inputs;
}

function onlyFileOf({ entries }: Plan): Iterable<Uint8Array> {
  const entry = entries.find(({ action, member }) => action === "write" && member.type === "file");
  if (!entry) throw new SafesharError("usage", "the policy withholds this member");
  return contentOf(entry.member).pieces();
}

function rowOf({ member, name, path, action, reason }: PlanEntry, index: number): MemberRow {
  const { type, size, check, checks, target, approximate = false } = member;
  const checkKinds = [...new Set(checks.map(({ kind }) => kind))].join(", ");
  const withheld = action === "withhold" ? reason : undefined;
  return {
    index,
    name,
    path,
    type,
    size,
    check,
    checkKinds,
    target: target && decodeText(target),
    approximate,
    isPatched: member.patches !== undefined,
    isDamaged: isDamaged(member),
    withheld,
  };
}

function report(progress: Pass): void {
  if (performance.now() < nextReport) return;
  nextReport = performance.now() + MILLISECONDS_BETWEEN_REPORTS;
  postMessage({ progress } satisfies Reply);
}

function failureOf(error: unknown): Failure {
  if (error instanceof SafesharError) return { code: error.code, message: error.message };
  return { code: "internal", message: `internal error: ${String(error)}` };
}

addEventListener("message", async ({ data: { id, call, args } }: MessageEvent<Request>) => {
  try {
    postMessage({ id, result: await (CALLS[call] as (...args: unknown[]) => unknown)(...args) } satisfies Reply);
  } catch (error) {
    postMessage({ id, failure: failureOf(error) } satisfies Reply);
  }
});
