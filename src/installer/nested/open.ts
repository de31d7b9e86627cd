import { findBeginLine, fromUu } from "../../codecs/uu.js";
import type { Origin } from "../../core/archive.js";
import { type ByteString, decodeText, quote } from "../../core/bytes.js";
import { Content } from "../../core/content.js";
import { SafesharError } from "../../core/errors.js";
import { type Finding, finding } from "../../core/findings.js";
import { changeMember, contentOf, makeMember } from "../../core/member-content.js";
import type { Inspection, Member } from "../../core/members.js";
import { baseName } from "../../core/names.js";
import { originOf, placeOf, withOrigin } from "../../core/place.js";
import { Sandbox } from "../../sandbox/sandbox.js";
import { readContainer, unpackContainer } from "../containers.js";
import { suffixFor } from "../formats.js";
import { freeName } from "../payload-tree.js";
import type { Run } from "../run.js";
import { splitAtArchives } from "../signature-search.js";
import { findInnerArchives, type InnerArchive } from "./inner.js";
import { kindOf } from "./kinds.js";

/** Adds to an inspection, beside each member that is an archive, a folder with what that holds. */
export async function openNested(outer: Inspection, run: Run, fallback: Origin): Promise<Inspection> {
  const members = [...outer.members];
  const findings = [...outer.findings];
  const effects = [...(outer.effects ?? [])];
  const notFollowed = [...(outer.notFollowed ?? [])];
  const paths = new Set(members.map(({ path }) => path));
  for (const archive of findInnerArchives(outer.members)) {
    const [first] = archive.pieces;
    const origin = first.origin ?? fallback;
    const about = { origin, member: first.name };
    run.budget.check("layers", run.depth + 1);
    if (archive.missing)
      findings.push(finding("missing-part", `The piece ${quote(archive.missing)} is missing.`, about));
    const inner = await open(archive, { ...run, depth: run.depth + 1 }, origin);
    if (typeof inner === "string") {
      findings.push(finding("nested-unreadable", `${quote(archive.path)} could not be opened: ${inner}.`, about));
      continue;
    }
    if (archive.kind.opens === "script" && isMereProgram(inner)) continue;
    const folder = freeName((path) => paths.has(path), archive.path, ".d");
    paths.add(folder);
    findings.push(finding("nested-opened", `${quote(archive.path)} was opened into ${quote(folder)}.`, about));
    members.push(folderMember(folder, origin));
    for (const member of inner.members) members.push(moved(member, folder, origin, run));
    for (const one of inner.findings) findings.push(reworded(one, archive.path, folder, origin));
    for (const one of inner.effects ?? []) effects.push(placedIn(one, archive.path, folder, origin));
    for (const one of inner.notFollowed ?? []) notFollowed.push(placedIn(one, archive.path, folder, origin));
  }
  return {
    ...outer,
    members,
    findings,
    effects,
    notFollowed: notFollowed.length > 0 ? notFollowed : outer.notFollowed,
  };
}

/** A script that writes shell archives looks like one, but holds nothing and does nothing that can be named. */
function isMereProgram({ members, findings }: Inspection): boolean {
  const isVague = ({ code, severity, conditional }: Finding): boolean =>
    severity === "info" || code === "unresolved-command" || (code === "not-simulated" && conditional === true);
  return members.length === 0 && findings.every(isVague);
}

/** Gives the reason if it cannot be opened. */
async function open(archive: InnerArchive, run: Run, origin: Origin): Promise<Inspection | string> {
  if (archive.kind.opens === "script") return openScript(archive, run);
  const sandbox = new Sandbox(run.budget);
  sandbox.journal.origin = origin;
  const content = joined(archive);
  const problem =
    archive.kind.opens === "uuencoded" ? decodeAll(content, sandbox) : await unpack(content, archive, sandbox);
  return problem ?? openNested(await run.conclude(sandbox, []), run, origin);
}

async function openScript(archive: InnerArchive, run: Run): Promise<Inspection | string> {
  const { pieces, path } = archive;
  // The parts of a posting are archives each, while the pieces of a split file must be put together first.
  const inputs = pieces.every(kindOf)
    ? pieces.map((piece) => ({ name: piece.name, content: contentOf(piece) }))
    : [{ name: decodeText(path), content: joined(archive) }];
  try {
    return await run.inspect(
      inputs,
      { ...run.options, trace: false, scripts: false, scriptArguments: [] },
      run.budget,
      run.depth,
    );
  } catch (error) {
    // A script may look like an archive and unpack nothing, as one that writes archives does.
    if (error instanceof SafesharError && error.code === "no-archive" && archive.kind.opens === "script")
      return { members: [], findings: [] };
    if (error instanceof SafesharError && error.code !== "limit") return error.message.replace(/\.$/, "");
    throw error;
  }
}

function joined({ pieces }: InnerArchive): Content {
  return Content.join(pieces.map(contentOf));
}

function decodeAll(text: Content, { files, journal, budget }: Sandbox): undefined {
  for (let header = findBeginLine(text); header; ) {
    const { data, end, damage } = fromUu(text, header, budget);
    if (damage) journal.note("bad-encoding", `The uuencoded data of ${quote(header.name)} is damaged or cut short.`);
    // No script chooses this path, so the sender's folders are dropped from the name, as mail programs drop them.
    const name = freeName((one) => files.stat(one) !== undefined, baseName(header.name) || "data");
    files.write(name, data, { mode: header.mode, marks: damage && { damage } });
    header = findBeginLine(text, end);
  }
}

/** Gives the reason if it cannot be opened. */
async function unpack(content: Content, archive: InnerArchive, sandbox: Sandbox): Promise<string | undefined> {
  const { path, pieces, missing } = archive;
  const container = await readContainer(content, sandbox);
  if (!container || container.unreadable) return `${container?.unreadable ?? "its format"} is not read`;
  const suspect = missing !== undefined || pieces.some(({ check }) => check === "failed");
  const marks = unpackContainer(container, sandbox, suspect ? { damage: "failed" } : undefined);
  const { files, journal } = sandbox;
  const { listings, rest, length } = container;
  if (listings.length === 0) {
    const { mode, mtime } = pieces[0];
    const name = baseName(path).replace(/(?<=[^.])\.(gz|z|Z|bz2|xz|lzma|lz|zst|lz4|lzo)$/, "");
    files.write(name, rest, { mode: mode & 0o777, mtime, marks });
  }
  const inside = listings.length > 0 ? await splitAtArchives({ data: rest }, sandbox.budget) : [];
  const after = [...inside, ...(await splitAtArchives({ data: content.slice(length) }, sandbox.budget))];
  for (const { data: leftover } of after) {
    const name = freeName((one) => files.stat(one, false) !== undefined, "leftover", suffixFor(leftover));
    files.write(name, leftover, { marks });
    journal.note(
      "leftover-data",
      `There is data after the archive; its ${leftover.length} bytes are saved as '${name}'.`,
    );
  }
  return undefined;
}

function folderMember(path: ByteString, origin: Origin): Member {
  return makeMember(
    { path, name: decodeText(path), type: "directory", mode: 0o755, check: "unchecked", checks: [], origin },
    Content.of(Buffer.alloc(0)),
  );
}

function moved(member: Member, folder: ByteString, origin: Origin, { budget }: Run): Member {
  const path = below(folder, member.path);
  budget.check("nameLength", path.length);
  return changeMember(member, { path, name: decodeText(path), origin });
}

/** A path outside the inner archive's folder stays as it is, so that it never comes to look harmless. */
function below(folder: string, path: string): string {
  return /^(\/|\.\.(\/|$))/.test(path) ? path : `${folder}/${path}`;
}

/** Findings point at the user's own file, so an inner one moves to the line that made its archive. */
function reworded(inner: Finding, path: ByteString, folder: ByteString, origin: Origin): Finding {
  const member = inner.member && below(decodeText(folder), inner.member);

  return { ...inner, message: `In ${quote(path)}: ${inner.message}`, ...placeOf(origin), member };
}

/** An inner script's effect keeps its own line, in the member that holds it. */
function placedIn<Item extends { input: string; member?: string | undefined }>(
  item: Item,
  path: ByteString,
  folder: ByteString,
  { part }: Origin,
): Item {
  const member = item.member ? below(decodeText(folder), item.member) : decodeText(path);
  return withOrigin({ ...item, input: part.input, member }, originOf(item));
}
