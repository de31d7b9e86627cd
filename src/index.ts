/// <reference types="node" preserve="true" />

export type { Verdict } from "./audit/verdict.js";
export type { AnyInput, Input } from "./core/archive.js";
export type { Effect, EffectKind, Grade, How, NotFollowed, Risk } from "./core/effects.js";
export { type ErrorCode, type LimitName, SafesharError } from "./core/errors.js";
export type { Finding, FindingCode, Severity } from "./core/findings.js";
export type { Limits } from "./core/limits.js";
export type { Check, CheckKind, CheckState, Installer, TraceEntry } from "./core/members.js";
export type { InspectOptions } from "./core/options.js";
export type { Progress } from "./core/progress.js";
export type { PartSet, Posting } from "./core/provenance.js";
export type { CommitOptions } from "./disk/commit.js";
export type { Audit, AuditOptions } from "./library/audit.js";
export { compare } from "./library/compare.js";
export * from "./library/gate.js";
export { auditFiles as audit, inspectFiles as inspect } from "./library/inspect-files.js";
export * from "./library/pack.js";
export { commit, plan, recover } from "./library/plan.js";
export { toSarif } from "./library/sarif.js";
export type { Inspected, InspectedMember, Inspection, Member } from "./library/types.js";
export type { Difference } from "./policy/compare.js";
export type { Approval, ApprovedFile, Plan, PlanEntry, PlanOptions } from "./policy/types.js";
export type { RiskLine } from "./report/effects/risks.js";
export { type Audited, type Statement, statementOf } from "./report/effects/verdict.js";
export { toTar } from "./report/tar.js";
