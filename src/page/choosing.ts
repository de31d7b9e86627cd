import type { Chosen } from "./messages.js";

/** What the user gave. As on the command line, a folder means the files directly in it, less the hidden ones. */
export interface ChosenFiles {
  readonly files: readonly Chosen[];
  /** What a folder held that was not read: hidden files, and other folders, whose names end in a slash. */
  readonly unread: readonly string[];
  readonly isPasted?: boolean;
  /** The sample gives way to whatever is chosen next. */
  readonly isSample?: boolean;
}

export const NO_FILES: ChosenFiles = { files: [], unread: [] };

export function fromInput(list: FileList): ChosenFiles {
  const files: Chosen[] = [];
  const unread = new Set<string>();
  for (const blob of list) {
    const name = blob.webkitRelativePath || blob.name;
    const [folder, child, below] = name.split("/");
    if (below !== undefined) unread.add(`${folder}/${child}/`);
    else if (child?.startsWith(".")) unread.add(name);
    else files.push({ name, blob });
  }
  return { files: files.sort(byName), unread: [...unread].sort() };
}

export function fromText(text: string): ChosenFiles {
  // A selection in a browser usually loses its last line end, and a closing line needs one.
  const blob = new Blob([text.endsWith("\n") ? text : `${text}\n`]);
  return { files: [{ name: "pasted text", blob }], unread: [], isPasted: true };
}

/** For a drop or a paste. Call it at once: the browser empties `data` when the event ends. */
export async function fromTransfer(data: DataTransfer): Promise<ChosenFiles> {
  const items = [...data.items].filter(({ kind }) => kind === "file");
  if (items.length === 0) return fromText(data.getData("text/plain"));
  const dropped = items.map((item) => ({ blob: item.getAsFile(), children: childrenOf(item) }));
  const files: Chosen[] = [];
  const unread: string[] = [];
  for (const { blob, children } of dropped) {
    if (blob && !children) files.push({ name: blob.name, blob });
    for (const child of (await children) ?? []) {
      const name = `${blob?.name}/${child.name}`;
      if (!child.getFile) unread.push(`${name}/`);
      else if (child.name.startsWith(".")) unread.push(name);
      else files.push({ name, blob: await child.getFile() });
    }
  }
  return { files: files.sort(byName), unread: unread.sort() };
}

/** What a dropped folder holds. A folder has no `getFile`. */
interface Child {
  readonly name: string;
  readonly getFile?: (() => Promise<File>) | undefined;
}

type Item = DataTransferItem & { getAsFileSystemHandle?(): Promise<{ values(): AsyncIterable<Child> }> };

/** Chromium reads a folder's entries only for a page from a host, and the other browsers have no handles. */
function childrenOf(item: Item): Promise<Child[]> | undefined {
  const entry = item.webkitGetAsEntry();
  if (!entry?.isDirectory) return undefined;
  const handle = item.getAsFileSystemHandle?.();
  return handle?.then(throughHandle) ?? throughEntry(entry as FileSystemDirectoryEntry);
}

async function throughHandle(folder: { values(): AsyncIterable<Child> }): Promise<Child[]> {
  const children: Child[] = [];
  for await (const child of folder.values()) children.push(child);
  return children;
}

async function throughEntry(folder: FileSystemDirectoryEntry): Promise<Child[]> {
  const reader = folder.createReader();
  const children: Child[] = [];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) return children;
    for (const entry of batch) {
      const getFile = (): Promise<File> =>
        new Promise((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
      children.push({ name: entry.name, getFile: entry.isFile ? getFile : undefined });
    }
  }
}

function byName(a: Chosen, b: Chosen): number {
  return a.name < b.name ? -1 : Number(a.name > b.name);
}
