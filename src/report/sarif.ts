import type { Grade } from "../core/effects.js";
import { sha256 } from "../core/sha256.js";
import { escapeText, toJson } from "./escape.js";
import { groupBy } from "./group.js";
import { count } from "./report.js";
import { lineHashes } from "./sarif/line-hashes.js";
import { gravestFirst, type Result, type Rule, resultsOf, type Subject } from "./sarif/results.js";

export type { Subject };

/** The bytes of an input as the user holds it; nothing if they are not at hand. */
export type InputReader = (input: string) => Iterable<Uint8Array> | undefined;

export interface SarifOptions {
  readonly version?: string | undefined;
  /** GitHub refuses a result without a place, so one that has none goes to line 1 of this. */
  readonly firstInput: string;
  /** Of the one script, or the gravest of many. */
  readonly grade?: Grade | undefined;
  readonly read?: InputReader | undefined;
  /** Whether a backslash in a path divides folders. By default, as on this machine. */
  readonly isWindows?: boolean | undefined;
}

/** GitHub refuses a whole run that has more. */
const MOST_RESULTS = 25_000;

const LEFT_OUT: Rule = {
  id: "results-left-out",
  level: "warning",
  summary: "There were more results than code scanning takes in one run.",
  advice: "--format json has them all, and check --shard divides a collection among runs.",
};

/** SARIF 2.1.0, the gravest results first. */
export function sarifReport(subjects: Subject | readonly Subject[], options: SarifOptions): string {
  const { version, firstInput, grade, read, isWindows = globalThis.process?.platform === "win32" } = options;
  const all = withinLimit(gravestFirst([subjects].flat().flatMap(resultsOf))).map((result) => ({
    ...result,
    input: result.input ?? firstInput,
    line: Math.max(1, result.line),
  }));
  const rules = new Map(all.map(({ rule }) => [rule.id, rule]));
  const ids = [...rules.keys()].sort();
  const hashes = new Map(
    groupBy(all, ({ input }) => input).map((same) => {
      const pieces = read?.(same[0].input);
      return [same[0].input, pieces && lineHashes(pieces, new Set(same.map(({ line }) => line)))];
    }),
  );
  const repeats = new Map<string, number>();
  const results = all.map(({ rule, level, text, input, line, source, identity, properties }) => {
    const digest = sha256(Buffer.from(JSON.stringify(identity)));
    const repeat = (repeats.get(digest) ?? 0) + 1;
    repeats.set(digest, repeat);
    const region = { startLine: line, snippet: source ? { text: escapeText(source) } : undefined };
    return {
      ruleId: rule.id,
      ruleIndex: ids.indexOf(rule.id),
      level,
      message: { text: messageText(text) },
      locations: [{ physicalLocation: { artifactLocation: { uri: uriOf(input, isWindows) }, region } }],
      partialFingerprints: {
        // A file that is gone or compressed lacks the line, and its alert needs a lasting name all the same.
        primaryLocationLineHash: hashes.get(input)?.get(line) ?? `${digest.slice(0, 16)}:${repeat}`,
        "safeshar/v1": `${digest.slice(0, 32)}:${repeat}`,
      },
      properties,
    };
  });
  const driver = { name: "safeshar", version, rules: ids.map((id) => ruleJson(rules.get(id) as Rule)) };
  return toJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver }, results, properties: grade && { grade } }],
  });
}

/** The last result says what had no room. It has the level of the gravest of those, so that it is as hard to miss. */
function withinLimit(results: readonly Result[]): readonly Result[] {
  if (results.length <= MOST_RESULTS) return results;
  const rest = results.slice(MOST_RESULTS - 1) as [Result, ...Result[]];
  const tally = groupBy(rest, ({ level }) => level).map((same) => count(same.length, same[0].level));
  const text = `${rest.length} more results were left out, from here on: ${tally.join(", ")}. ${LEFT_OUT.advice}`;
  const { level, input } = rest[0];
  return [
    ...results.slice(0, MOST_RESULTS - 1),
    { rule: LEFT_OUT, level, text, input, line: 1, identity: [LEFT_OUT.id] },
  ];
}

function ruleJson({ id, level, summary, advice, score }: Rule): object {
  return {
    id,
    shortDescription: { text: summary },
    fullDescription: { text: summary },
    help: { text: `${summary} ${advice}` },
    defaultConfiguration: { level },
    properties: score && { tags: ["security"], "security-severity": score.toFixed(1) },
  };
}

/** In a SARIF message, brackets make links and braces make placeholders. */
function messageText(message: string): string {
  return escapeText(message)
    .replace(/[\\[\]]/g, "\\$&")
    .replace(/[{}]/g, "$&$&");
}

function uriOf(given: string, isWindows: boolean): string {
  const path = (isWindows ? given.replaceAll("\\", "/") : given).replace(/^(?:\.\/+)+/, "");
  // Through UTF-8, since a lone surrogate cannot be encoded.
  const encoded = (rest: string): string => Buffer.from(rest).toString().split("/").map(encodeURIComponent).join("/");
  if (isWindows && /^[a-z]:\//i.test(path)) return `file:///${path.slice(0, 2)}${encoded(path.slice(2))}`;
  if (isWindows && path.startsWith("//")) return `file:${encoded(path)}`;
  return `${path.startsWith("/") ? "file://" : ""}${encoded(path)}`;
}
