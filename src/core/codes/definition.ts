/** `danger`: running the archive could do more than unpack. `warning`: damage, or a doubt. `info`: the rest. */
export type Severity = "danger" | "warning" | "info";

export interface CodeDefinition {
  readonly severity: Severity;
  /** One sentence on the kind of finding, for the manual and for SARIF rules. */
  readonly summary: string;
  /** The status that a warning of this kind gives an archive in `check`; `damaged` unless stated. */
  readonly status?: "incomplete" | "unsupported";
}

export type CodeTable = Readonly<Record<string, CodeDefinition>>;
