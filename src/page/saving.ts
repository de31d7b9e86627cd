import { element } from "./elements.js";
import type { Engine } from "./engine.js";
import type { MemberRow, SavedForm } from "./messages.js";
import { notify, whileBusy } from "./notices.js";

/** A browser needs a download's address only until the download has begun. */
const MILLISECONDS_TO_KEEP_A_DOWNLOAD = 60_000;

export async function saveMembers(
  engine: Engine,
  form: SavedForm,
  rows: readonly MemberRow[],
  archive: string,
): Promise<void> {
  const indexes = rows.map(({ index }) => index);
  const blob = await whileBusy("Saving", engine.call("download", form, indexes));
  const name = form === "file" ? lastName(rows[0]?.name ?? "") : nameAfter(archive, form);
  saveBlob(blob, name);
  if (form === "file" && name.startsWith("."))
    notify(`A browser drops the dot that begins '${name}'. Rename the file, or save it in a zip or a tar.`);
}

export async function saveAllowFile(engine: Engine, script: string): Promise<void> {
  saveBlob(await whileBusy("Saving", engine.call("allowFile")), nameAfter(script, "allow"));
}

/** The name of an input, with another ending. */
function nameAfter(input: string, ending: string): string {
  return `${lastName(input).replace(/(?<=.)\.\w+$/, "")}.${ending}`;
}

function saveBlob(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), MILLISECONDS_TO_KEEP_A_DOWNLOAD);
}

function lastName(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}
