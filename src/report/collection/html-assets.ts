/** The statuses differ in lightness as well as hue, and each is always named in words too. */
export const STYLE = `
:root { color-scheme: light dark; --page: #f6f7f9; --card: #fff; --ink: #1c2128; --faint: #59636e; --rule: #d8dee4;
  --accent: #0b5cad; --bad: #b3261e; --doubt: #8a5300; --good: #1a6f44; }
@media (prefers-color-scheme: dark) {
  :root { --page: #12161c; --card: #1b212a; --ink: #e4e9ef; --faint: #9ba7b4; --rule: #333c48;
    --accent: #7db8f7; --bad: #ff8d85; --doubt: #f0b95c; --good: #6fd3a0; }
}
.ok { --status: #63b995; } .damaged { --status: #f0b429; } .incomplete { --status: #3d7fd1; }
.dangerous { --status: #cf3030; } .unsupported { --status: #a97fd6; } .unreadable { --status: #68727d; }
* { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0 auto; padding: 2rem 1.25rem; max-width: 72rem; background: var(--page); color: var(--ink);
  font: 15px/1.45 system-ui, sans-serif; }
h1 { margin: 0; font-size: 1.6rem; overflow-wrap: anywhere; }
h2 { margin: 2rem 0 .6rem; scroll-margin-top: 1rem; font-size: 1.1rem; }
h3 { margin: 1rem 0 .3rem; font-size: .9rem; }
p { margin: .3rem 0; }
button, input, select { font: inherit; color: inherit; }
button { cursor: pointer; text-align: left; }
code, pre, .name { font-family: ui-monospace, monospace; font-size: .87rem; overflow-wrap: anywhere; }
pre { margin: .25rem 0 0; padding: .3rem .5rem; border-radius: 4px; background: var(--page); white-space: pre-wrap; }
.faint, th { color: var(--faint); }
.danger, .failed, .fails { color: var(--bad); } .warning { color: var(--doubt); } .verified, .passes { color: var(--good); }
.verdict { font-weight: 600; }
.card { border: 1px solid var(--rule); border-radius: 8px; background: var(--card); }
.tiles { display: grid; grid-template-columns: repeat(auto-fit, minmax(8rem, 1fr)); gap: .75rem; margin-top: 1.25rem; }
.tiles button { padding: .6rem .9rem; }
.tiles b { display: block; font-size: 1.6rem; }
button[aria-pressed=true] { outline: 2px solid var(--accent); outline-offset: -2px; }
.status::before { content: ""; display: inline-block; width: .7em; height: .7em; margin-right: .45em; border-radius: 2px;
  background: var(--status); }
#chart { display: grid; grid-template-columns: fit-content(35%) 1fr auto; column-gap: .75rem;
  padding: .6rem; max-height: 46rem; overflow-y: auto; }
#chart button { display: grid; grid-column: 1 / -1; grid-template-columns: subgrid; align-items: center;
  padding: 1px .4rem; border: 0; border-radius: 4px; background: none; }
#chart button:hover, summary:hover { background: var(--page); }
#chart .name { overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.bar { display: flex; gap: 1px; height: .9rem; }
.bar span { min-width: 3px; background: var(--status); }
.number { text-align: right; font-variant-numeric: tabular-nums; }
form { position: sticky; top: 0; display: flex; flex-wrap: wrap; gap: .5rem .75rem; align-items: center; padding: .5rem 0;
  background: var(--page); }
#search { flex: 1 1 14rem; }
#search, select, [type=reset] { max-width: 100%; padding: .35rem .6rem; }
details:not([hidden]) ~ details { border-top: 1px solid var(--rule); }
summary { display: flex; flex-wrap: wrap; gap: 0 .75rem; align-items: baseline; padding: .4rem .9rem; cursor: pointer; }
summary::before { content: "\\25B8"; width: .6rem; color: var(--faint); }
details[open] > summary::before { content: "\\25BE"; }
summary .status { flex: 0 0 7.5rem; }
summary .name { flex: 1 1 12rem; }
.reason { flex-basis: 100%; min-width: 0; padding-left: 1.35rem; overflow-wrap: anywhere; }
details[open] .reason { display: none; }
.inside { padding: 0 .9rem 1rem 2.25rem; overflow-x: auto; }
ul { margin: 0; padding: 0; list-style: none; }
li { padding: .3rem 0; overflow-wrap: anywhere; }
#gone li, #none { padding: .4rem .9rem; }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .15rem 1rem .15rem 0; border-bottom: 1px solid var(--rule); text-align: left; font-weight: 400;
  vertical-align: baseline; }
td:not(.name), td code { white-space: nowrap; }
@media (max-width: 40rem) {
  .inside { padding-left: .9rem; }
  .reason { padding-left: 0; }
  table, tbody { display: block; }
  tr { display: flex; flex-wrap: wrap; gap: 0 .75rem; padding: .2rem 0; border-bottom: 1px solid var(--rule); }
  th, td { padding: 0; border: 0; }
  tr > .wide { flex-basis: 100%; }
}
`;

/** The page is whole without this script, which only filters. It never turns text into markup. */
export const SCRIPT = `
const form = document.querySelector("form");
const { search, status, folder, failing, shown } = form.elements;
const buttons = [...document.querySelectorAll("button[data-filter]")];
const archives = [...document.querySelectorAll("details")];
// Every archive has the same headings and labels, so they would match all.
const textOf = (node) =>
  node.matches?.("h3, th, .label") ? " " : (node.nodeValue ?? [...node.childNodes].map(textOf).join(""));
const texts = archives.map((archive) => textOf(archive).toLowerCase());
function filter() {
  const words = search.value.toLowerCase().split(/\\s+/);
  archives.forEach((archive, index) => {
    archive.hidden = !(
      ["", archive.dataset.status].includes(status.value) &&
      ["", archive.dataset.folder].includes(folder.value) &&
      (!failing.checked || archive.dataset.fails === "true") &&
      words.every((word) => texts[index].includes(word))
    );
  });
  const count = archives.filter((archive) => !archive.hidden).length;
  shown.value = count + " of " + archives.length;
  document.getElementById("none").hidden = count > 0;
  for (const button of buttons) button.ariaPressed = form.elements[button.dataset.filter].value === button.value;
}
for (const button of buttons) {
  button.addEventListener("click", () => {
    const field = form.elements[button.dataset.filter];
    field.value = field.value === button.value ? "" : button.value;
    filter();
    if (field.value) form.previousElementSibling.scrollIntoView({ behavior: "smooth" });
  });
}
form.addEventListener("input", filter);
form.addEventListener("reset", () => setTimeout(filter));
form.addEventListener("submit", (event) => event.preventDefault());
form.hidden = false;
filter();
`;
