import { type ByteString, toByteString } from "../../core/bytes.js";
import { PROCESS_ID, SCRATCH_FOLDERS } from "../../sandbox/host.js";
import { MADE_UP, type MarkedText } from "../../sandbox/marks.js";
import type { DirectoryNode } from "../../sandbox/nodes.js";
import { Pipe, Source } from "../../sandbox/streams.js";
import type { Shell } from "../shell.js";
import { after, type Soon } from "../soon.js";
import { type Command, plainWord } from "../syntax/tree.js";

const FIRST_DESCRIPTOR = 63;

/** Runs `$(…)`. */
export function substitute(shell: Shell, body: Command): Soon<MarkedText> {
  const { status, statusMarks } = shell;
  return after(capture(shell, body, true), (output) => {
    shell.substitutionStatus = shell.status;
    if (shell.isStrict) Object.assign(shell, { status, statusMarks });
    shell.budget.scan(output.data.length * 4);
    shell.budget.produce(output.data.length);
    const bytes = output.data.bytes();
    let end = bytes.length;
    while (end > 0 && (bytes[end - 1] === 0x0a || bytes[end - 1] === 0)) end--;
    return { text: toByteString(bytes, 0, end).replaceAll("\0", ""), marks: output.marks };
  });
}

function capture(shell: Shell, body: Command, dropsErrexit: boolean): Soon<Pipe> {
  const readsFile =
    shell.scope.isBash &&
    body.kind === "simple" &&
    body.words.length + body.assignments.length === 0 &&
    body.redirects.length === 1 &&
    body.redirects[0]?.operator === "<";
  const command = readsFile ? { ...body, words: ["command", "cat"].map(plainWord) } : body;
  if (shell.overrides) return shell.overrides.capture(command);
  const { origin } = shell.journal;
  const output = new Pipe(shell.budget);
  const running = shell.subshell(() => {
    const { options } = shell.scope;
    if (dropsErrexit && options.has("errexit") && !shell.isStrict && !options.has("inherit_errexit"))
      shell.setOption("errexit", false);
    shell.setDescriptor(1, output);
    return shell.run(command);
  });
  return after(running, () => {
    shell.journal.origin = origin;
    return output;
  });
}

/**
 * Runs `<(…)` now, or `>(…)` once the command has ended. A scratch file stands for the pipe, so that any program
 * can open it by the name that is given.
 */
export async function substituteProcess(shell: Shell, operator: "<" | ">", body: Command): Promise<MarkedText> {
  if (shell.overrides) return shell.overrides.process(operator, body);
  const { tree, files } = shell.sandbox;
  const { status, statusMarks, scope } = shell;
  const file = tree.file(0o600);
  if (operator === "<") {
    const output = await capture(shell, body, false);
    file.data.append(output.data.content());
    file.marks = output.marks;
    Object.assign(shell, { status, statusMarks });
  }
  const devices = files.stat("/dev") as DirectoryNode;
  if (files.stat("/dev/fd")?.type !== "directory")
    tree.setEntry(devices, "fd", { ...tree.directory(0o755), origin: undefined });
  const [links, scratch] = ["/dev/fd", SCRATCH_FOLDERS[0] as ByteString].map((path) => files.stat(path)) as [
    DirectoryNode,
    DirectoryNode,
  ];
  let number = FIRST_DESCRIPTOR;
  while (links.entries.has(String(number)))
    number = number > 10 && number <= FIRST_DESCRIPTOR ? number - 1 : Math.max(number, FIRST_DESCRIPTOR) + 1;
  shell.budget.step(1 + links.entries.size / 16);
  const name = `pipe.${PROCESS_ID}.${number}`;
  const path = `${SCRATCH_FOLDERS[0]}/${name}`;
  tree.setEntry(scratch, name, file);
  tree.setEntry(links, String(number), tree.symlink(path));
  const end = async (isLastChance: boolean): Promise<boolean> => {
    // After `exec > >(tee log)`, the pipe stays open.
    const isOpen = shell.scope.descriptors.some((stream) => stream && "path" in stream && stream.path === path);
    if (isOpen && !isLastChance) return false;
    tree.setEntry(scratch, name, undefined);
    tree.setEntry(links, String(number), undefined);
    if (operator === "<") return true;
    shell.flow = undefined;
    await shell.subshell(() => {
      shell.scope.descriptors = descriptors.with(0, new Source(file.data.content(), file.marks));
      return shell.run(body);
    });
    return true;
  };
  const { descriptors } = scope;
  shell.scope.processes = [...shell.scope.processes, end];
  return { text: `/dev/fd/${number}`, marks: MADE_UP };
}
