import type { ByteString } from "../../core/bytes.js";
import type { Assignment, Command, Simple, Word } from "../../sh/syntax/tree.js";

// The few forms of conditions that the proof can learn from.

/** The folder that is there if a condition `holds`, or if it does not. */
export function folderFoundBy(condition: Command, holds: boolean): ByteString | undefined {
  if (condition.kind !== "simple" || condition.words[holds ? 1 : 2]?.plain !== "-d" || condition.redirects.length > 0)
    return undefined;
  const text = condition.words.map(({ plain }) => plain ?? "?").join(" ");
  const [, not, name] = /^(?:test|\[) (! )?-d (\w[\w./+-]*)(?: \])?$/.exec(text) ?? [];
  return holds === !not && !name?.includes("..") ? name : undefined;
}

/** Whether a command is no more than `test "a" = "b"` or its opposite, which takes both as text whatever they hold. */
export function comparesTexts({ words, assignments, redirects }: Simple): boolean {
  const operator = words[2]?.plain;
  if ((operator !== "=" && operator !== "!=") || assignments.length + redirects.length > 0) return false;
  const isTest = words[0]?.plain === "test" ? words.length === 4 : words[0]?.plain === "[" && words.length === 5;
  return isTest && words.every(isOneField);
}

/** The tests of the form `test "$name" = text` that have all failed if a condition has. */
export function equalitiesOf(condition: Command): [name: string, text: ByteString][] {
  const isEither = condition.kind === "and-or" && !condition.operators.includes("&&");
  const found: [string, ByteString][] = [];
  for (const test of isEither ? condition.commands : [condition]) {
    if (test.kind !== "simple" || !comparesTexts(test)) return [];
    const [program, left, operator, right, end] = test.words;
    const [part, more] = left?.parts ?? [];
    // Without its bracket a test fails, whatever it compares.
    const isWhole = program?.plain === "test" || end?.plain === "]";
    if (part?.kind !== "parameter" || part.operator || more || right?.plain === undefined || !isWhole) return [];
    if (operator?.plain === "=" && /^[A-Za-z_]/.test(part.name) && /^\w+$/.test(right.plain))
      found.push([part.name, right.plain]);
  }
  return found;
}

/** Whether a command only assigns fixed texts, and so cannot fail. */
export function isAssignment(command: Command | undefined): boolean {
  const isPlain = ({ value }: Assignment): boolean =>
    "parts" in value && value.parts.every(({ kind }) => kind === "text");
  return (
    command?.kind === "simple" &&
    command.words.length + command.redirects.length === 0 &&
    command.assignments.every(isPlain)
  );
}

function isOneField({ plain, parts, hasBraces, assignment }: Word): boolean {
  if (plain !== undefined) return true;
  const isWhole = (part: Word["parts"][number]): boolean =>
    "quoted" in part && part.quoted && (part.kind !== "parameter" || (part.name !== "@" && !part.operator));
  return !hasBraces && !assignment && parts.every(isWhole);
}
