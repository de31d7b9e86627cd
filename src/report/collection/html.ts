import { createHash } from "node:crypto";
import { basename, relative, sep } from "node:path";
import type {
  CollectionReport,
  GoneArchive,
  JudgedArchive,
  JudgedFinding,
  MemberRecord,
} from "../../collection/types.js";
import { EFFECT_KINDS, type Effect, effectVerb, type NotFollowed } from "../../core/effects.js";
import type { Posting } from "../../core/provenance.js";
import { STATUSES } from "../../core/statuses.js";
import { placeOfEffect, type RiskLine, riskLines } from "../effects/risks.js";
import { escapeName } from "../escape.js";
import { count, octal } from "../report.js";
import { withheldText } from "../withheld.js";
import { SCRIPT, STYLE } from "./html-assets.js";
import { type Content, type Markup, markup } from "./markup.js";
import { describeScope, describeTally, describeVerdict, gravestFirst, tally } from "./summary.js";

type Folders = ReadonlyMap<string, readonly JudgedArchive[]>;

/** One page that needs nothing else. Its policy lets only our own script run, and lets nothing be fetched. */
export function htmlReport(report: CollectionReport): string {
  const digest = createHash("sha256").update(SCRIPT).digest("base64");
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${digest}'`;
  const title = markup`safeshar check: ${basename(report.root)}`;
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title.text}</title>
<style>${STYLE}</style>
</head>
<body>
${body(report, title).text}
<script>${SCRIPT}</script>
</body>
</html>
`;
}

function body(report: CollectionReport, title: Markup): Markup {
  const folders = byFolder(report);
  const counts = tally(report.archives);
  const tiles = STATUSES.map(
    (status) =>
      markup`<button class="card" data-filter="status" value="${status}"><b>${counts[status]}</b>${label(status)}</button>`,
  );
  const entries = [...folders].map(([folder, archives]) => archives.map((archive) => entry(archive, folder, report)));
  return markup`<h1>${title}</h1>
<p class="verdict ${report.fails ? "fails" : "passes"}">${describeVerdict(report)}</p>
<p class="faint">Checked ${describeScope(report)}.</p>
<div class="tiles">${tiles}</div>
${folders.size > 0 && chart(folders)}
${report.gone.length > 0 && goneList(report.gone)}
<h2>Archives</h2>
${filterForm(folders)}
<div class="card">
${entries}<p id="none" class="faint" hidden>No archive matches.</p>
</div>`;
}

/** By the folders directly under the root, with volume2 before volume10. */
function byFolder({ archives, root }: CollectionReport): Folders {
  const folders = new Map<string, JudgedArchive[]>();
  for (const archive of archives) {
    const [first, second] = relative(root, archive.name).split(sep, 2);
    const folder = second === undefined ? "." : (first as string);
    if (!folders.get(folder)?.push(archive)) folders.set(folder, [archive]);
  }
  const key = (name: string): string => name.replace(/\d+/g, (digits) => digits.padStart(12, "0"));
  return new Map([...folders].sort(([a], [b]) => (key(a) < key(b) ? -1 : 1)));
}

function chart(folders: Folders): Markup {
  const most = [...folders.values()].reduce((largest, { length }) => Math.max(largest, length), 0);
  const rows = [...folders].map(([folder, archives]) => {
    const counts = tally(archives);
    const segments = STATUSES.filter((status) => counts[status] > 0).map((status) => {
      const width = ((100 * counts[status]) / most).toFixed(2);
      return markup`<span class="${status}" style="width:${width}%" title="${counts[status]} ${status}"></span>`;
    });
    return markup`<button data-filter="folder" value="${folder}" aria-label="${folder}: ${describeTally(counts)}">
<span class="name">${folder}</span><span class="bar">${segments}</span><span class="number faint">${archives.length}</span>
</button>\n`;
  });
  return markup`<h2>Statuses by folder</h2>\n<div id="chart" class="card">\n${rows}</div>`;
}

function goneList(gone: readonly GoneArchive[]): Markup {
  const items = gone.map(({ name }) => markup`<li class="name">${escapeName(name)}</li>\n`);
  return markup`<h2>Gone since the baseline</h2>\n<ul id="gone" class="card">\n${items}</ul>`;
}

function filterForm(folders: Folders): Markup {
  const choice = (name: string, values: readonly string[]): Markup => {
    const options = values.map((value) => markup`<option value="${value}">${value}</option>`);
    return markup`<select name="${name}" class="card" aria-label="${name}"><option value="">any ${name}</option>${options}</select>`;
  };
  return markup`<form hidden>
<input id="search" type="search" class="card" aria-label="Filter" placeholder="Filter by archive, member, finding or effect">
${choice("status", STATUSES)}
${choice("folder", [...folders.keys()])}
<label><input name="failing" type="checkbox"> failing only</label>
<button type="reset" class="card">Clear</button>
<output name="shown" class="faint number"></output>
</form>`;
}

function entry(archive: JudgedArchive, folder: string, { hasBaseline }: CollectionReport): Markup {
  const { name, status, fails, inputs, generator, grade, members, findings, effects, notFollowed = [] } = archive;
  const counts = {
    danger: findings.filter(({ severity }) => severity === "danger").length,
    warning: findings.filter(({ severity }) => severity === "warning").length,
    effect: effects.length,
    part: inputs.length > 1 ? inputs.length : 0,
    member: members.length,
  };
  const facts = Object.entries(counts).flatMap(([noun, number]) => (number > 0 ? count(number, noun) : []));
  const sources = inputs.map((input) => markup`<code>${escapeName(input)}</code> `);
  const risks = riskLines(effects);
  const reason = firstReason(findings);
  const posting = archive.postings?.[0];
  return markup`<details data-status="${status}" data-folder="${folder}" data-fails="${String(fails)}">
<summary>${label(status)} <span class="name">${escapeName(name)}</span>
${outcomeOf(archive, hasBaseline)} <span class="faint label">${facts.join(", ")}</span>
${reason && markup`<span class="reason faint">${reason}</span>`}</summary>
<div class="inside">
${posting && postingLine(posting)}
${grade && grade !== "contained" && markup`<p class="faint"><span class="label">Grade</span> ${grade}</p>`}
${generator && markup`<p class="faint"><span class="label">Made by</span> ${generator}</p>`}
${inputs.length > 1 && markup`<p class="faint"><span class="label">Read from</span> ${sources}</p>`}
${risks.length > 0 && markup`<h3>Risks</h3><ul class="risks">${risks.map(riskItem)}</ul>`}
${effects.length > 0 && effectTable(effects)}
${notFollowed.length > 0 && markup`<h3>Not followed</h3><ul class="unseen">${notFollowed.map(unseenItem)}</ul>`}
${findings.length > 0 && markup`<h3>Findings</h3><ul>${gravestFirst(findings).map(findingItem)}</ul>`}
${members.length > 0 && memberTable(members)}
</div></details>\n`;
}

/** Whether an archive fails is not its status: a baseline or a threshold can let one pass. */
function outcomeOf({ status, fails }: JudgedArchive, hasBaseline: boolean): Content {
  if (fails) return markup`<b class="fails label">${hasBaseline ? "fails: news" : "fails"}</b>`;
  return status !== "ok" && markup`<span class="passes label">passes</span>`;
}

/** Why it fails, or else why it is not ok. */
function firstReason(findings: readonly JudgedFinding[]): string | undefined {
  const sorted = gravestFirst(findings);
  return (sorted.find(({ fails }) => fails) ?? sorted.find(({ severity }) => severity !== "info"))?.message;
}

function postingLine({ subject, author, date }: Posting): Markup {
  const byline = [author, date].filter(Boolean).join(", ");
  return markup`<p class="posting"><b>${subject}</b> <span class="faint">${byline}</span></p>`;
}

function riskItem({ sentence, place }: RiskLine): Markup {
  return markup`<li><span class="danger">${sentence}</span> <code class="faint">${place}</code></li>\n`;
}

function unseenItem(unseen: NotFollowed): Markup {
  const { subject, reason, needsOptions } = unseen;
  return markup`<li>${needsOptions && "given options, "}<code>${subject}</code>, ${reason} <code class="faint">${placeOfEffect(unseen)}</code></li>\n`;
}

function findingItem({ severity, message, code, input, line, source, conditional, known }: JudgedFinding): Markup {
  const notes: Content = [conditional && ", conditional", known && ", in the baseline"];
  return markup`<li><b class="${severity}">${severity}</b> ${message}
<div class="faint"><code>${code}</code> at <code>${input}${line !== undefined && `:${line}`}</code>${notes}</div>
${source?.trim() && markup`<pre>${source.replaceAll("\t", " ")}</pre>`}</li>\n`;
}

function effectTable(effects: readonly Effect[]): Markup {
  const gravestFirst = Object.keys(EFFECT_KINDS).flatMap((wanted) => effects.filter(({ kind }) => kind === wanted));
  const rows = gravestFirst.map((effect) => {
    const { target, conditional, needsOptions, text } = effect;
    const usually = effect.when ? `if ${effect.when}` : conditional ? "on some hosts or answers" : "always";
    const when = needsOptions ? "with options" : usually;
    const written = text && markup`<pre>${text.trimEnd()}</pre>`;
    return markup`<tr><td>${effectVerb(effect)} <td class="name wide">${target}${written} <td class="faint">${when}
<td><code>${escapeName(placeOfEffect(effect))}</code>\n`;
  });
  return markup`<h3>Effects</h3>
<table class="effects"><tr><th>Running it would <th class="wide">Target <th>When <th>Where\n${rows}</table>`;
}

function memberTable(members: readonly MemberRecord[]): Markup {
  const rows = members.map(({ name, type, target, mode, size, check, withheld, sha256 }) => {
    const isFile = type === "file";
    const suffix = type === "directory" ? "/" : target && ` -> ${escapeName(target)}`;
    const note = withheld && markup` <span class="danger">${withheldText(withheld)}</span>`;
    return markup`<tr><td class="name wide">${escapeName(name)}${suffix}${note}
<td>${octal(mode)} <td class="number">${isFile && size} <td class="${check === "incomplete" ? "warning" : check}">${isFile && check}
<td><code>${sha256?.slice(0, 12)}</code>\n`;
  });
  return markup`<h3>Members</h3>
<table><tr><th class="wide">Name <th>Mode <th class="number">Bytes <th>Check <th>SHA-256\n${rows}</table>`;
}

function label(status: string): Markup {
  return markup`<span class="status ${status}">${status}</span>`;
}
