import { CODES, type Finding, type FindingCode } from "../core/findings.js";
import { sha256 } from "../core/sha256.js";
import { escapeText, toJson } from "./escape.js";

const LEVELS = { danger: "error", warning: "warning", info: "note" } as const;

/** SARIF 2.1.0. GitHub refuses a result without a place, so one that has none goes to line 1 of `firstInput`. */
export function sarifReport(findings: readonly Finding[], version: string, firstInput: string): string {
  const codes = [...new Set(findings.map(({ code }) => code))].sort();
  const repeats = new Map<string, number>();
  const results = findings.map((found) => {
    // The line's text, not its number, so that an alert survives an edit above it.
    const digest = sha256(Buffer.from(JSON.stringify([found.code, found.input, found.member, found.source])));
    repeats.set(digest, (repeats.get(digest) ?? 0) + 1);
    return {
      ruleId: found.code,
      ruleIndex: codes.indexOf(found.code),
      level: LEVELS[found.severity],
      message: { text: messageText(found) },
      locations: [{ physicalLocation: location(found, firstInput) }],
      partialFingerprints: { "safeshar/v1": `${digest.slice(0, 32)}:${repeats.get(digest)}` },
    };
  });
  return toJson({
    $schema: "https://json.schemastore.org/sarif-2.1.0.json",
    version: "2.1.0",
    runs: [{ tool: { driver: { name: "safeshar", version, rules: codes.map(rule) } }, results }],
  });
}

function rule(code: FindingCode): object {
  const { summary, severity } = CODES[code];
  return {
    id: code,
    shortDescription: { text: summary },
    fullDescription: { text: summary },
    help: { text: `${summary} To silence this kind of finding, pass --ignore ${code}.` },
    defaultConfiguration: { level: LEVELS[severity] },
    properties: severity === "danger" ? { tags: ["security"], "security-severity": "8.0" } : undefined,
  };
}

/** In a SARIF message, brackets make links and braces make placeholders. */
function messageText({ message, conditional }: Finding): string {
  const text = escapeText(message)
    .replace(/[\\[\]]/g, "\\$&")
    .replace(/[{}]/g, "$&$&");
  return conditional ? `Conditional: ${text}` : text;
}

function location({ input, line, source }: Finding, firstInput: string): object {
  const snippet = source ? { text: escapeText(source) } : undefined;
  return {
    artifactLocation: { uri: uriOf(input ?? firstInput) },
    region: { startLine: Math.max(1, line ?? 1), snippet },
  };
}

function uriOf(path: string): string {
  const names = Buffer.from(path)
    .toString()
    .replace(/^(?:\.\/+)+/, "")
    .split("/");
  return `${path.startsWith("/") ? "file://" : ""}${names.map(encodeURIComponent).join("/")}`;
}
