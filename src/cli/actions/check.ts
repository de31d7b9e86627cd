import { checkCollection } from "../../collection/check.js";
import { parseShard } from "../../collection/shard.js";
import type { CollectionReport } from "../../collection/types.js";
import { replaceFile } from "../../disk/file.js";
import { version } from "../../disk/version.js";
import { piecesOfFile } from "../../disk/walk.js";
import { describeScope, describeVerdict } from "../../report/collection/summary.js";
import { PLAIN } from "../../report/colours.js";
import type { ExitStatus } from "../definition.js";
import { type GateFlags, type InspectFlags, toInspectOptions } from "../flags.js";
import { coloursFor, print, printError } from "../output.js";
import { Progress } from "../progress.js";

export interface CheckFlags extends InspectFlags, GateFlags {
  readonly format: "text" | "json" | "junit" | "sarif" | "markdown" | "html";
  readonly output?: string;
  readonly baseline?: string;
  readonly writeBaseline?: string;
  readonly allow?: string;
  readonly writeAllow?: string;
  readonly scripts?: boolean;
  readonly jobs?: number;
  readonly shard?: string;
}

export function check(paths: string[], flags: CheckFlags): Promise<ExitStatus> {
  const inspecting = {
    ...toInspectOptions(flags),
    // Allow files are mostly for plain scripts, so they imply `--scripts`.
    scripts: flags.scripts || flags.allow !== undefined || flags.writeAllow !== undefined,
    // Finding the effects also corrects the dangers, which must be the same in every format.
    effects: true,
  };
  const options = {
    ...flags,
    shard: parseShard(flags.shard),
    inspecting,
    listsMembers: ["json", "html", "sarif"].includes(flags.format),
    showProgress: (label: string, total: number) => new Progress(label, total),
  };
  return checkCollection(paths, options, (report) => show(report, flags));
}

async function show(report: CollectionReport, { output, format }: CheckFlags): Promise<ExitStatus> {
  const file = output === "-" ? undefined : output;
  const pieces = bytesOf(await render(report, format, file === undefined));
  if (file === undefined) for (const piece of pieces) print(piece);
  else {
    await replaceFile(file, pieces);
    printError(`Checked ${describeScope(report)}.\n${describeVerdict(report)}\n`);
  }
  return report.fails ? 1 : 0;
}

function* bytesOf(text: string | Iterable<string>): Generator<Buffer> {
  for (const piece of typeof text === "string" ? [text] : text) yield Buffer.from(piece);
}

async function render(
  report: CollectionReport,
  format: CheckFlags["format"],
  mayColour: boolean,
): Promise<string | Iterable<string>> {
  switch (format) {
    case "text":
      return (await import("../../report/collection/text.js")).checkText(
        report,
        mayColour ? await coloursFor() : PLAIN,
      );
    case "json":
      return (await import("../../report/collection/json.js")).checkJson(report);
    case "junit":
      return (await import("../../report/collection/junit.js")).junitReport(report);
    case "html":
      return (await import("../../report/collection/html.js")).htmlReport(report);
    case "markdown":
      return (await import("../../report/collection/markdown.js")).checkMarkdown(report);
    case "sarif":
      return (await import("../../report/collection/sarif.js")).checkSarif(report, version(), piecesOfFile);
  }
}
