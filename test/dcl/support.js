import { inspect } from "../../src/index.ts";

/** Inspects texts as files of their own. `files` holds what would be written, and `codes` all but infos. */
export async function open(texts, options) {
  const inputs = [texts].flat().map((text, index) => ({ name: `p${index + 1}`, bytes: Buffer.from(text, "latin1") }));
  const { members, findings, trace } = await inspect(inputs, options);
  const written = members.filter(({ type, withheld }) => type === "file" && !withheld);
  return {
    members,
    findings,
    trace,
    files: Object.fromEntries(written.map(({ path, content }) => [path, content.toString("latin1")])),
    states: Object.fromEntries(written.map(({ path, check }) => [path, check])),
    codes: [...new Set(findings.filter(({ severity }) => severity !== "info").map(({ code }) => code))].sort(),
  };
}

/** A plain procedure that makes A.TXT and then runs `commands`. */
export function procedure(...commands) {
  return `$! A sample\n$ create A.TXT\nalpha\n${commands.map((command) => `$ ${command}\n`).join("")}`;
}

export const asText = (records) => records.map((record) => `${record}\n`).join("");
