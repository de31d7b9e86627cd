// The page: it takes files, has a worker open them, and shows the result.
import { type ChosenFiles, fromInput, fromText, fromTransfer } from "./choosing.js";
import { byId } from "./elements.js";
import { complain } from "./notices.js";
import { sample } from "./sample.js";
import { add, cancel } from "./session.js";
import { closeViewer } from "./viewer.js";

const textBox = byId<HTMLTextAreaElement>("text");

/** True while something of the page's own, such as selected text, is being dragged. */
let isOwnDrag = false;

/** Files are always for the page. Text is for the field that it lands in, if there is one. */
function isInput(data: DataTransfer | null, target: EventTarget | null): data is DataTransfer {
  if (data?.types.includes("Files")) return true;
  const isField = target instanceof Element && target.matches("textarea, input:not([type=checkbox])");
  return !isField && !!data?.types.includes("text/plain");
}

function receive(data: DataTransfer, more: Partial<ChosenFiles> = {}): void {
  fromTransfer(data).then(
    (choice) => add({ ...choice, ...more }),
    () => complain({ code: "unreadable", message: "the browser would not read that folder" }),
  );
}

function showTextForm(isShown: boolean): void {
  byId("text-form").hidden = !isShown;
  byId("show-text").ariaExpanded = String(isShown);
  if (isShown) textBox.focus();
}

for (const id of ["files", "folder"]) {
  const input = byId<HTMLInputElement>(id);
  byId(`choose-${id}`).addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    if (input.files?.length) void add(fromInput(input.files));
    // Otherwise choosing the same file again would be no change.
    input.value = "";
  });
}
byId("show-text").addEventListener("click", () => showTextForm(byId("show-text").ariaExpanded !== "true"));
byId("open-text").addEventListener("click", async () => {
  if (!textBox.reportValidity() || !(await add(fromText(textBox.value)))) return;
  textBox.value = "";
  showTextForm(false);
});
byId("sample").addEventListener("click", () => add(sample()));
byId("cancel").addEventListener("click", cancel);
byId("viewer-close").addEventListener("click", closeViewer);
byId("viewer").addEventListener("cancel", closeViewer);
for (const type of ["dragstart", "dragend"]) {
  addEventListener(type, () => {
    isOwnDrag = type === "dragstart";
  });
}
addEventListener("dragover", (event) => {
  if (isOwnDrag || !isInput(event.dataTransfer, event.target)) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
addEventListener("dragleave", () => document.body.classList.remove("dragging"));
addEventListener("drop", (event) => {
  document.body.classList.remove("dragging");
  // Left to itself, a browser may take dropped text for an address, and leave the page.
  if (event.target !== textBox) event.preventDefault();
  if (isOwnDrag || !isInput(event.dataTransfer, event.target)) return;
  event.preventDefault();
  receive(event.dataTransfer);
});
addEventListener("paste", ({ target, clipboardData }) => {
  if (!byId<HTMLDialogElement>("viewer").open && isInput(clipboardData, target))
    receive(clipboardData, { isPasted: true });
});
