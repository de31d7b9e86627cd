import { quote } from "../core/bytes.js";
import { shownPath } from "../sandbox/host.js";
import { isDoubtful } from "../sandbox/marks.js";
import { FileError } from "../sandbox/nodes.js";
import type { Utility } from "./call.js";
import { forEachOperand } from "./support/command-line/operands.js";
import { declareOptions } from "./support/command-line/options.js";
import { treeToChange } from "./support/files/paths.js";

export const OPTIONS = declareOptions({
  simulated: ["-R --recursive", "-h --no-dereference", "-f --silent --quiet"],
  outputUnknown: ["-v --verbose", "-c --changes"],
});

/** `chown` and `chgrp`. Members have no owner, so the change is only noted. */
export const run: Utility = (call) => {
  const options = OPTIONS.read(call);
  const [owner = "", ...paths] = options.operands;
  const what = call.name === "chgrp" ? "group" : "owner";
  const { journal, watch } = call.sandbox;
  // An owner that the fake host made up is not shown, since a real host has other names and numbers.
  const { marks } = call.words[options.operandIndexes[0] ?? 0] ?? {};
  const toWhom = marks?.madeUp || isDoubtful(marks) ? "" : ` to ${quote(owner)}`;
  return forEachOperand(
    call,
    paths,
    (path) => {
      const at = call.files.locate(path, !options.has("h"));
      watch.change(at, `changes the ${what} of`);
      if (!at.node) throw new FileError("ENOENT", path);
      if (options.has("R")) treeToChange(call, path);
      const file = at.zone === "scratch" ? "a temporary file or folder" : quote(shownPath(at.path));
      journal.note("owner-ignored", `The ${what} of ${file} was not set${toWhom}.`, at.path);
    },
    options.has("f"),
  );
};
