import { dirname } from "node:path";
import type { CollectionReport, JudgedFinding } from "../../collection/types.js";
import { PLAIN } from "../colours.js";
import { findingLines } from "../text.js";
import { type Markup, markup } from "./markup.js";

interface Case {
  readonly name: string;
  readonly status: string;
  readonly findings: readonly JudgedFinding[];
}

/** One test case for each archive, those that are gone included. It has no times, so equal runs give equal bytes. */
export function junitReport({ archives, gone, shard }: CollectionReport): string {
  const cases: Case[] = [
    ...archives,
    ...gone.map(({ name, finding }) => ({ name, status: "gone", findings: [finding] })),
  ];
  // Some readers fail a report that has no case.
  if (cases.length === 0) cases.push({ name: "no archives", status: "ok", findings: [] });
  const failures = cases.filter(({ findings }) => findings.some(({ fails }) => fails)).length;
  const name = shard ? `safeshar check ${shard.index}/${shard.count}` : "safeshar check";
  const totals = markup`name="${name}" tests="${cases.length}" failures="${failures}" errors="0"`;
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites ${totals}>
  <testsuite ${totals} skipped="0">
${cases.map(testCase)}  </testsuite>
</testsuites>
`.text;
}

function testCase({ name, status, findings }: Case): Markup {
  const failing = findings.filter(({ fails }) => fails);
  const others = findings.filter(({ fails }) => !fails);
  const type = status === "ok" ? "changed" : status;
  const body = [
    failing[0] && markup`<failure type="${type}" message="${type}: ${failing[0].message}">${lines(failing)}</failure>`,
    others[0] && markup`<system-out>${lines(others)}</system-out>`,
  ];
  return markup`    <testcase classname="${dirname(name)}" name="${name}">${body}</testcase>\n`;
}

function lines(findings: readonly JudgedFinding[]): Markup[] {
  return findings.flatMap((found) => findingLines(found, PLAIN).split("\n")).map((line) => markup`${line}\n`);
}
