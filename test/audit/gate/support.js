import { checkAllowed, compareAudits, parseAllowFile, writeAllowFile } from "../../../src/library/gate.ts";

/** An effect from `kind target word...`, where the words are as in a rule. */
export function effect(line, more = {}) {
  const [kind, target, ...words] = Array.isArray(line) ? line : line.split(" ");
  const risks = words.filter((word) =>
    /^(?:wipes|unverified|insecure|replaces|world-writable|grants-access)$/.test(word),
  );
  const how = words.filter((word) => !risks.includes(word) && word !== "root" && word !== "with-options");
  const flags = { root: words.includes("root"), needsOptions: words.includes("with-options"), conditional: false };
  return { kind, target, how, risks, ...flags, input: "a.sh", line: 1, ...more };
}

/** The audit of a script that does these things. Each is a line for `effect`, an effect, or a finding. */
export function auditWith(...all) {
  const items = all.map((item) => (typeof item === "string" || Array.isArray(item) ? effect(item) : item));
  const having = (field) => items.filter((item) => field in item);
  const findings = having("code");
  const inspection = { members: having("type"), effects: having("kind"), notFollowed: having("subject"), findings };
  return { inspection, findings, plan: { findings } };
}

export const allows = (text, ...items) => checkAllowed(auditWith(...items), parseAllowFile(text)).ok;

export const rulesFrom = (...items) =>
  writeAllowFile(auditWith(...items))
    .split("\n")
    .slice(3, -1)
    .map((line) => line.replace(/ +/g, " "));

/** Whether the next version passes the allow file of the one before, and whether it passes `--against`. */
export function passes(before, after) {
  const [old, fresh] = [before, after].map((items) => auditWith(...items));
  const file = parseAllowFile(writeAllowFile(old));
  if (!checkAllowed(old, file).ok || !compareAudits(old, old).ok) throw new Error("the earlier script fails");
  return { allow: checkAllowed(fresh, file).ok, against: compareAudits(fresh, old).ok };
}
