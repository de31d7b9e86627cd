import { type ByteString, decodeText, encodeText, toBytes } from "../core/bytes.js";
import type { Effect, NotFollowed } from "../core/effects.js";
import type { Finding } from "../core/findings.js";
import { contentOf } from "../core/member-content.js";
import { isLeftOut } from "../core/outcomes.js";
import type { Posting } from "../core/provenance.js";
import { sha256 } from "../core/sha256.js";
import type { PlanEntry } from "../policy/types.js";
import { toJson } from "./escape.js";
import { type Gate, octal, type Report, totalsOf } from "./report.js";

/** Every field is named here on purpose: each is a promise, and schema/report.schema.json describes it. */
export function jsonReport(report: Report): string {
  const { command, ok, verdict, grade, generator, destination, dryRun, findings, trace } = report;
  const taken = report.entries.filter((entry) => !isLeftOut(entry));
  return toJson({
    schemaVersion: 1,
    command,
    ok,
    verdict,
    grade,
    generator,
    destination,
    dryRun,
    postings: report.postings?.map(postingJson),
    members: command === "extract" ? report.entries.map(extractedJson) : taken.map(memberJson),
    findings: findings.map(findingJson),
    effects: report.effects?.map(effectJson),
    notFollowed: report.notFollowed?.map(notFollowedJson),
    gate: report.gate && gateJson(report.gate),
    totals: totalsOf(taken, findings),
    trace: trace?.map(({ input, line, command, conditional }) => ({ input, line, command, conditional })),
  });
}

export function findingJson({ code, severity, message, input, line, source, member, conditional }: Finding): object {
  return { code, severity, message, input, line, source, member, conditional: conditional || undefined };
}

export function effectJson(effect: Effect): object {
  const { kind, target, conditional, needsOptions, root, input, member, line, how, text, risks, when } = effect;
  return { kind, target, conditional, needsOptions, root, input, member, line, how, text, risks, when };
}

export function notFollowedJson({ subject, reason, needsOptions, input, member, line }: NotFollowed): object {
  return { subject, reason, needsOptions, input, member, line };
}

export function postingJson(posting: Posting): object {
  const { input, line, subject, author, from, date, newsgroups, messageId, archiveName, part, total, letter } = posting;
  return { input, line, subject, author, from, date, newsgroups, messageId, archiveName, part, total, letter };
}

function gateJson({ by, file, uncovered, unused }: Gate): object {
  const entries = uncovered.map(({ reason, rule, effect, notFollowed, finding }) => ({
    reason,
    rule,
    effect: effect && effectJson(effect),
    notFollowed: notFollowed && notFollowedJson(notFollowed),
    finding: finding && findingJson(finding),
  }));
  return { by, file, uncovered: entries, unused: unused.map(({ line, text }) => ({ line, text })) };
}

/** JSON cannot hold a name that is not UTF-8, so such a name also comes as its bytes. */
export function nameJson(path: ByteString): object {
  const name = decodeText(path);
  return { name, nameBase64: encodeText(name) === path ? undefined : toBytes(path).toString("base64") };
}

function memberJson({ member, action, reason }: PlanEntry): object {
  const { path, type, size, mtime, target, check, checks, approximate } = member;
  return {
    ...nameJson(path),
    type,
    mode: octal(member.mode),
    size,
    mtime,
    sha256: type === "file" ? sha256(contentOf(member)) : undefined,
    target: target && decodeText(target),
    check,
    checks: checks.map(({ kind, declared, actual, passed }) => ({ kind, declared, actual, passed })),
    input: member.input,
    patches: member.patches,
    approximate: approximate || undefined,
    withheld: action === "withhold" ? reason : undefined,
  };
}

function extractedJson(entry: PlanEntry): object {
  const { action, reason, name, backup } = entry;
  return { ...memberJson(entry), action, reason, path: name, backup: backup && decodeText(backup) };
}
