// The dialog that shows a member or a script, a page at a time.
import { escapeLines } from "../report/escape.js";
import { button, byId, type Child, element, fill, sizeText, verbatim } from "./elements.js";
import type { Engine } from "./engine.js";
import type { Failure, MemberRow, Place, ScriptLine } from "./messages.js";
import { complain } from "./notices.js";
import { cutNear, PAGE_BYTES, readable, SLACK } from "./paging.js";

type Form = "Text" | "Hex";

interface View {
  readonly title: string;
  readonly tools: Child;
  readonly body: Child;
}

interface Range {
  readonly start: number;
  readonly end: number;
  readonly size: number;
}

/** The view that was asked for last. Any other that the worker delivers comes too late. */
let awaited: Promise<View> | undefined;

/** As text, unless it looks binary. */
export function viewMember(engine: Engine, row: MemberRow): void {
  present(
    engine
      .call("read", row.index, 0, 4096)
      .then((head) => memberView(engine, row, head.includes(0) ? "Hex" : "Text", 0)),
  );
}

export function viewPlace(engine: Engine, place: Place): void {
  present(scriptView(engine, place));
}

export function closeViewer(): void {
  awaited = undefined;
  byId<HTMLDialogElement>("viewer").close();
  fill(byId("viewer-body"));
}

function present(view: Promise<View>): void {
  awaited = view;
  const fail = (failure: Failure): void => {
    closeViewer();
    complain(failure, "Not shown");
  };
  view.then(
    (ready) => view === awaited && draw(ready),
    (failure) => view === awaited && fail(failure),
  );
}

function draw({ title, tools, body }: View): void {
  const dialog = byId<HTMLDialogElement>("viewer");
  const nameOf = (control: Element | null): unknown => control?.ariaLabel ?? control?.textContent;
  const focused = byId("viewer-tools").contains(document.activeElement) && nameOf(document.activeElement);
  fill(byId("viewer-title"), title);
  const controls = fill(byId("viewer-tools"), tools).querySelectorAll<HTMLElement>("button:enabled, input");
  if (!dialog.open) dialog.showModal();
  const pane = fill(byId("viewer-body"), body);
  pane.scrollTo(0, 0);
  pane.querySelector(".spot")?.scrollIntoView({ block: "center" });
  ([...controls].find((control) => nameOf(control) === focused) ?? pane).focus();
}

/** The page that holds the offset `at`. `isSought` marks that offset in the hex. */
async function memberView(engine: Engine, row: MemberRow, form: Form, at: number, isSought = false): Promise<View> {
  const go = (other: Form, to: number, seeks = false): void => present(memberView(engine, row, other, to, seeks));
  const length = PAGE_BYTES[form];
  const from = at - (at % length);
  const read = await engine.call("read", row.index, from, from + length + SLACK);
  const [start, end] = form === "Hex" ? [0, length] : [from > 0 ? cutNear(read, 0) : 0, cutNear(read, length)];
  const bytes = read.subarray(start, end);
  const range = { start: from + start, end: from + start + bytes.length, size: row.size };
  const choice = (other: Form): HTMLElement =>
    Object.assign(
      button(other, () => go(other, at)),
      { ariaPressed: String(other === form) },
    );
  const tools = [
    choice("Text"),
    choice("Hex"),
    form === "Hex" && row.size > 0 && offsetBox(row.size, (to) => go("Hex", to, true)),
    pager(range, (step) => go(form, from + step * length)),
  ];
  const body =
    form === "Hex" ? hexOf(bytes, from, isSought ? at : undefined) : verbatim("pre", readable(bytes), "text");
  return { title: row.name, tools, body };
}

async function scriptView(engine: Engine, place: Place, wanted?: number): Promise<View> {
  const page = await engine.call("script", place.id, wanted);
  const { lines, at, start, end, size, payload, isDecoded } = page;
  const turn = (step: number): void => present(scriptView(engine, place, at + step * PAGE_BYTES.Script));
  const sign = (text: string): HTMLElement => element("p", { className: "faint sign" }, text);
  const body = [
    start > 0 && sign(`${sizeText(start)} of the script come before this. Press Previous.`),
    element("div", { className: "script" }, lines.map(scriptRow)),
    end < size
      ? sign(`${sizeText(size - end)} of the script follow. Press Next.`)
      : payload > 0 && sign(`${sizeText(payload)} of data follow the script, and are not shown.`),
  ];
  const title = `${place.script}, ${isDecoded ? "decoded from " : ""}line ${place.line}`;
  return { title, tools: pager(page, turn), body };
}

/** On a long line, the spot at which the command begins is what must be in sight. */
function scriptRow({ number, text, markedAt }: ScriptLine): HTMLElement {
  const code = verbatim("code", text.slice(0, markedAt));
  if (markedAt !== undefined) code.append(element("span", { className: "spot" }), escapeLines(text.slice(markedAt)));
  const label = element("span", { className: "number faint" }, String(number));
  return element("div", markedAt === undefined ? {} : { ariaCurrent: "true" }, label, code);
}

function pager({ start, end, size }: Range, turn: (step: number) => void): Child {
  const step = (label: string, by: number, disabled: boolean): HTMLElement =>
    Object.assign(
      button(label, () => turn(by)),
      { disabled },
    );
  return (
    end - start < size && [
      step("Previous", -1, start === 0),
      step("Next", 1, end >= size),
      element("span", { className: "faint" }, `${sizeText(start)} to ${sizeText(end)} of ${sizeText(size)}`),
    ]
  );
}

/** Offsets are hexadecimal, as in the view. One with a minus counts from the end. */
function offsetBox(size: number, go: (offset: number) => void): HTMLElement {
  const label = "Go to offset (hex)";
  const box = element("input", { className: "card", size: 16, placeholder: label, ariaLabel: label });
  const seek = (): void => {
    const [, minus, digits = ""] = /^\s*(-)?(?:0x)?([\da-f]+)\s*$/i.exec(box.value) ?? [];
    const offset = minus ? size - Number.parseInt(digits, 16) : Number.parseInt(digits, 16);
    const isInside = offset >= 0 && offset < size;
    box.setCustomValidity(
      isInside ? "" : `Give an offset from 0 to ${(size - 1).toString(16)}, or -1 for the last byte.`,
    );
    if (box.reportValidity()) go(offset);
  };
  box.addEventListener("input", () => box.setCustomValidity(""));
  box.addEventListener("keydown", ({ key }) => key === "Enter" && seek());
  return element("span", { className: "tools" }, box, button("Go", seek));
}

function hexOf(bytes: Uint8Array, start: number, sought: number | undefined): HTMLElement {
  const pane = element("pre", { className: "hex" });
  const width = matchMedia("(max-width: 44rem)").matches ? 8 : 16;
  for (let at = start; at < start + bytes.length; at += width) {
    const row = [...bytes.subarray(at - start, at - start + width)];
    const digits = row.map((byte) => byte.toString(16).padStart(2, "0")).join(" ");
    const letters = row.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : ".")).join("");
    const line = `${at.toString(16).padStart(8, "0")}  ${digits.padEnd(3 * width - 1)}  ${letters}`;
    const isSought = sought !== undefined && at <= sought && sought < at + width;
    pane.append(isSought ? element("span", { className: "spot", ariaCurrent: "true" }, line) : line, "\n");
  }
  return pane;
}
