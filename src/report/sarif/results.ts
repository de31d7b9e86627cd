import type { GateResult } from "../../audit/gate/types.js";
import { describeEffect, EFFECT_KINDS, type Effect, type NotFollowed, RISKS, type Risk } from "../../core/effects.js";
import { CODES, type Finding } from "../../core/findings.js";
import { shortened } from "../effects/fold.js";
import { type RiskLine, riskLines } from "../effects/risks.js";
import { type Found, untoldFindings } from "../effects/untold.js";
import { isOfInstaller } from "../effects/verdict.js";
import { obeyedText } from "../effects/written.js";

export type Level = "error" | "warning" | "note";

/** What was found in one script or archive. */
export interface Subject extends Found {
  /** Whether it unpacks files. Unless it is an installer, it is then expected to do nothing else. */
  readonly unpacks?: boolean | undefined;
  /** With a gate, only what that does not cover is reported. */
  readonly gate?: Pick<GateResult, "uncovered"> | undefined;
  /** Whether the findings already say which effects a gate does not cover. */
  readonly isJudged?: boolean | undefined;
}

export interface Rule {
  readonly id: string;
  readonly level: Level;
  readonly summary: string;
  readonly advice: string;
  /** GitHub's `security-severity`: over 9 is critical, from 7 high, from 4 medium. */
  readonly score?: number | undefined;
}

/** A finding, a risk or an effect, with its place in the user's own file. */
export interface Result {
  readonly rule: Rule;
  readonly level: Level;
  readonly text: string;
  readonly input: string | undefined;
  readonly line: number;
  readonly source?: string | undefined;
  /** What tells it from others. It has no line number, so that an alert survives an edit above it. */
  readonly identity: readonly unknown[];
  readonly properties?: object;
}

const LEVELS = { danger: "error", warning: "warning", info: "note" } as const;
const DANGER_SCORE = 8;

const RISK_RULES: Readonly<Record<Risk, readonly [score: number, summary: string]>> = {
  wipes: [9.8, "Removes or takes over a main folder of the system, a home folder or a disk."],
  secrets: [9.1, "Reads keys, tokens or passwords."],
  "grants-access": [8.8, "Adds a login key, a rule for sudo, a set-uid program or a member of a privileged group."],
  hidden: [8.5, "Has an effect through text that it first decodes."],
  unverified: [7.5, "Runs or installs a download with no digest or signature that could stop it."],
  insecure: [7.4, "Downloads without encryption, or turns off a check of certificates or signatures."],
  replaces: [6.5, "Replaces a start-up file, or a file of the system, where others add to it."],
  "shared-temp": [6.3, "Has root run or install something from a fixed name in /tmp."],
  "world-writable": [6, "Lets anyone write a file or a folder."],
};

const ALLOWING = "If it is expected, name it in an allow file; see audit --write-allow.";

export function resultsOf(subject: Subject): Result[] {
  const { gate, findings, effects = [], notFollowed = [], unpacks, isJudged } = subject;
  if (gate) return gate.uncovered.flatMap(uncoveredResults);
  const isArchive = unpacks && !findings.some(isOfInstaller);
  // Where findings are the errors, an effect only describes. Elsewhere it stands in for the dangers that restate it.
  const level = isArchive || isJudged ? "note" : "warning";
  return [
    ...(isJudged ? [] : riskLines(effects).map(riskResult)),
    ...(level === "note" ? findings : untoldFindings(subject)).map(findingResult),
    ...effects.filter(({ risks }) => isJudged || !risks?.length).map((effect) => effectResult(effect, level)),
    ...notFollowed.map((one) => notFollowedResult(one, level)),
  ];
}

function uncoveredResults({ effect, notFollowed, finding, reason, rule }: GateResult["uncovered"][number]): Result[] {
  const results = [
    effect && effectResult(effect, "error"),
    notFollowed && notFollowedResult(notFollowed, "error"),
    finding && findingResult(finding),
  ];
  const why = `Not covered: ${reason}.${rule ? ` This rule would allow it: ${shortened(rule)}` : ""}`;
  return results.flatMap((result) => (result ? { ...result, text: `${result.text.replace(/\.$/, "")}. ${why}` } : []));
}

/** Errors before warnings before notes, and among them the highest score first. */
export function gravestFirst(results: readonly Result[]): Result[] {
  const rank = ({ level }: Result): number => Object.values(LEVELS).indexOf(level);
  return results.toSorted((a, b) => rank(a) - rank(b) || (b.rule.score ?? 0) - (a.rule.score ?? 0));
}

function findingResult(found: Finding): Result {
  const { code, severity, message, conditional, input, line = 1, member, source } = found;
  const level = LEVELS[severity];
  const advice = `To silence this kind of finding, pass --ignore ${code}.`;
  return {
    rule: {
      id: code,
      level,
      summary: CODES[code].summary,
      advice,
      score: level === "error" ? DANGER_SCORE : undefined,
    },
    level,
    text: conditional ? `Conditional: ${message}` : message,
    input,
    line,
    source,
    identity: [code, input, member, source],
  };
}

function riskResult({ risk, sentence, effect }: RiskLine): Result {
  const [score, summary] = RISK_RULES[risk];
  const rule: Rule = { id: `risk/${risk}`, level: "error", summary, advice: ALLOWING, score };
  return describing(effect, rule, "error", `${sentence[0]?.toUpperCase()}${sentence.slice(1)}`);
}

function effectResult(effect: Effect, level: Level): Result {
  const { kind } = effect;
  const summary = `Running the script has an effect of the kind '${kind}' (${EFFECT_KINDS[kind]}).`;
  const risks = RISKS.filter((risk) => effect.risks?.includes(risk)).join(", ");
  const rule: Rule = { id: `effect/${kind}`, level: "note", summary, advice: ALLOWING };
  return describing(effect, rule, level, describeEffect(effect) + (risks && ` (risks: ${risks})`));
}

function describing(effect: Effect, rule: Rule, level: Level, sentence: string): Result {
  const { kind, target, conditional, needsOptions, root, input, member, line, how, text, risks, when } = effect;
  const written = obeyedText(effect)?.trim();
  return {
    ...placed(effect, sentence + (written ? `, with the text: ${shortened(written)}` : "")),
    rule,
    level,
    identity: [rule.id, input, member, target],
    properties: { kind, target, conditional, needsOptions, root, member, line, how, text, risks, when },
  };
}

function notFollowedResult(one: NotFollowed, level: Level): Result {
  const { subject, reason, needsOptions, input, member, line } = one;
  const summary = "Something was not followed, and may have effects that are not listed.";
  return {
    ...placed(one, `Not followed: ${subject}, ${reason}`),
    rule: { id: "not-followed", level: "warning", summary, advice: ALLOWING },
    level,
    identity: ["not-followed", input, member, subject],
    properties: { subject, reason, needsOptions, member, line },
  };
}

/** A member's lines are not lines of the repository, so its effects stand at the top of the file that holds it. */
function placed({ input, member, line }: Effect | NotFollowed, text: string): Pick<Result, "input" | "line" | "text"> {
  return member === undefined ? { input, line, text } : { input, line: 1, text: `${text} (${member}:${line})` };
}
