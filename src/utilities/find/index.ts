import { MADE_UP } from "../../sandbox/marks.js";
import { FileError } from "../../sandbox/nodes.js";
import { remark } from "../../sandbox/remarks.js";
import { type Call, Unsupported } from "../call.js";
import { childrenOf, type Visited, visit } from "../support/files/visit.js";
import { Expression, type Test, WORDS } from "./expression.js";

export async function run(call: Call): Promise<number> {
  const start = call.args[0] === "-P" && WORDS.lookUp("-P") ? 1 : 0;
  const found = call.args.findIndex((arg, index) => index >= start && /^(-.|[!(]$)/.test(arg));
  const first = found < 0 ? call.args.length : found;
  const expression = new Expression(call, first);
  const test = expression.parse();
  call.showsArguments();
  for (const path of first > start ? call.args.slice(start, first) : ["."]) {
    try {
      await walk(call, expression, test, visit(call, path, () => false)[0] as Visited);
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      expression.status = call.fail(error.message);
    }
  }
  await expression.finish();
  return expression.status;
}

async function walk(call: Call, expression: Expression, test: Test, root: Visited): Promise<void> {
  // On a real host the user's own files would match too, so the action is recorded as reaching beyond the members.
  if (expression.changes && call.marks?.glob) {
    call.sandbox.journal.record(remark("wholesale", "find"));
  }
  const pending = [{ item: root, entered: false }];
  for (let next = pending.pop(); next && !expression.quit; next = pending.pop()) {
    const { item, entered } = next;
    call.budget.step(call.args.length / 8);
    expression.pruned = false;
    if (entered === expression.childrenFirst && item.depth >= expression.shallowest) await test(item);
    if (entered) continue;
    if (expression.childrenFirst) pending.push({ item, entered: true });
    if (expression.pruned || item.depth >= expression.deepest) continue;
    const children = childrenOf(call, item);
    if (item.node.type === "directory" && call.files.stat(item.path) !== item.node) {
      throw new Unsupported("moving or removing a folder before it is entered");
    }
    // A real folder gives its names in any order.
    if (children.length > 1) call.addMarks(MADE_UP);
    for (const child of children.reverse()) pending.push({ item: child, entered: false });
  }
}
