// The list of the open inputs.
import { count } from "../report/report.js";
import type { ChosenFiles } from "./choosing.js";
import { button, type Child, element, longList, sizeText } from "./elements.js";
import type { Chosen } from "./messages.js";

const LISTED_AT_FIRST = 12;

/**
 * Adds chosen files to those that are open. A file that is chosen again replaces its earlier copy.
 * Another of the same name gets a number, since findings know an input only by its name.
 */
export async function joined(open: ChosenFiles, added: ChosenFiles): Promise<ChosenFiles> {
  if (open.isSample) return added;
  const files = new Map(open.files.map((file) => [file.name, file]));
  for (const { name: given, blob } of added.files) {
    let name = given;
    for (let number = 2; await isOther(files.get(name), blob); number++) name = `${given} (${number})`;
    files.set(name, { name, blob });
  }
  return { ...added, files: [...files.values()], unread: [...new Set([...open.unread, ...added.unread])] };
}

async function isOther(known: Chosen | undefined, blob: Blob): Promise<boolean> {
  if (!known) return false;
  const old = known.blob;
  if (!(old instanceof File && blob instanceof File)) return (await old.text()) !== (await blob.text());
  if (old.size === blob.size && old.lastModified === blob.lastModified) return false;
  // A browser refuses to read a file that has changed since it was chosen, so this is its new version.
  const firstByte = old.slice(0, 1).arrayBuffer();
  return firstByte.then(
    () => true,
    () => false,
  );
}

export function inputList(files: readonly Chosen[], remove: (files: readonly Chosen[]) => void): Child {
  const item = (file: Chosen): HTMLLIElement =>
    element(
      "li",
      { className: "card" },
      element("span", { className: "name" }, file.name),
      element("span", { className: "faint size" }, sizeText(file.blob.size)),
      Object.assign(
        button("Remove", () => remove([file]), "link"),
        { ariaLabel: `Remove ${file.name}` },
      ),
    );
  return [
    longList(files, item, LISTED_AT_FIRST),
    files.length > 1 && button(`Remove all ${count(files.length, "input")}`, () => remove(files), "link"),
  ];
}
