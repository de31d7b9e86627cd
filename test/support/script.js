import { Budget } from "../../src/core/limits.js";
import { interpret } from "../../src/library/interpret.js";

/** Interprets Latin-1 texts as the parts of one archive, each a script from its first line. */
export function runScript(scripts, options = {}) {
  const parts = [scripts].flat().map((script, index) => ({
    input: `part${index + 1}`,
    dialect: "sh",
    bytes: Buffer.from(script, "latin1"),
    start: 0,
    userLine: (line) => line,
  }));
  const size = parts.reduce((sum, part) => sum + part.bytes.length, 0);
  return interpret([{ parts, findings: [] }], options, new Budget(size, options.limits));
}

/** The members that may be written, in the form that `readTree` gives. */
export function treeOf({ members }) {
  const entry = ({ path, type, content, target }) => {
    if (type === "directory") return [`${path}/`, ""];
    return [path, type === "symlink" ? `-> ${target}` : content.toString("latin1")];
  };
  return Object.fromEntries(members.filter((member) => !member.withheld).map(entry));
}

/** The codes of the findings that need attention, each once. */
export function alarms({ findings }) {
  return [...new Set(findings.filter(({ severity }) => severity !== "info").map(({ code }) => code))];
}
