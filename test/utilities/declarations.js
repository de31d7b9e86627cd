import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { OptionTable } from "../../src/utilities/support/command-line/options.js";
import { ROOT } from "../support/cli.js";
import { IS_QUICK } from "../support/quick.js";

/** For each table, the keys that this test file's comparisons have used. */
const used = new Map();

/** Runs a simulation whose result the caller compares with the real program's, and notes the options that it uses. */
export async function compared(simulation) {
  const { lookUp } = OptionTable.prototype;
  const spy = vi.spyOn(OptionTable.prototype, "lookUp").mockImplementation(function (spelling) {
    const option = lookUp.call(this, spelling);
    used.set(this, (used.get(this) ?? new Set()).add(option.key));
    return option;
  });
  try {
    return await simulation();
  } finally {
    spy.mockRestore();
  }
}

/** Every declaration in the source files whose path below src/ is wanted. */
async function findTables(isWanted) {
  const found = [];
  for (const path of readdirSync(join(ROOT, "src"), { recursive: true })) {
    if (!path.endsWith(".ts") || !isWanted(path)) continue;
    const count = readFileSync(join(ROOT, "src", path), "utf8").match(/(?<!function )\bdeclareOptions\(/g)?.length;
    if (!count) continue;
    const exported = Object.entries(await import(join(ROOT, "src", path)));
    const tables = exported.filter(([, value]) => value instanceof OptionTable);
    expect(tables.length, `${path} must export each of its declarations`).toBeGreaterThanOrEqual(count);
    found.push(...tables.map(([name, table]) => ({ name: `${path} ${name}`, table })));
  }
  return found;
}

/** Call it last in a test file. `paths` is a pattern for the files below src/ whose options that file compares. */
export function everyOptionIsCompared(paths) {
  test.skipIf(IS_QUICK)(
    "each declared option is compared with the real program, or has a reason to do nothing",
    async () => {
      const tables = await findTables((path) => paths.test(path));
      expect(tables.length).toBeGreaterThan(0);
      const faults = tables.flatMap(({ name, table }) => {
        const unused = [...table.declared.values()].filter(
          ({ key, kind }) => kind === "simulated" && !used.get(table)?.has(key),
        );
        const unexplained = Object.entries(table.declaration.noEffect ?? {}).filter(([, reason]) => !/ /.test(reason));
        const spellings = [...unused.map(({ spelling }) => spelling), ...unexplained.map(([entry]) => entry)];
        return spellings.length > 0 ? [`${name}: ${spellings.join(" ")}`] : [];
      });
      expect(faults).toEqual([]);
    },
  );
}
