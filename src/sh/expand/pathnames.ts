import { type ByteString, quote } from "../../core/bytes.js";
import { isTemporaryName } from "../../sandbox/bookkeeping.js";
import { HOST_DEPENDENT, type MarkedText, type Marks, mergeMarks } from "../../sandbox/marks.js";
import { type Shell, ShellError } from "../shell.js";
import { asPattern } from "./fields.js";
import { joinPieces, type Piece } from "./join.js";
import { isPattern, matcherOf } from "./patterns.js";

export interface Matches {
  readonly paths: MarkedText[];
  readonly marks: Marks | undefined;
}

/** The parser takes `@(a|b)` wherever it stands, but to a shell without `extglob` it is a syntax error. */
export function refuseGroups(shell: Shell, pieces: readonly Piece[]): void {
  if (!shell.scope.options.has("extglob") && pieces.some(({ kind, text }) => kind === "literal" && text.includes("(")))
    throw new ShellError("syntax error: unexpected '('", "shell");
}

/** The paths that a field's pattern matches, or else the field itself. */
export function expandPathnames(shell: Shell, pieces: readonly Piece[]): Matches {
  const field = joinPieces(pieces);
  const { options } = shell.scope;
  // Bash lets `eval` be given the assignment of a list as it stands.
  if (!/[*?[(]/.test(field.text) || (pieces[0]?.kind === "literal" && /^\w+\+?=\(/.test(pieces[0].text)))
    return { paths: [field], marks: field.marks };
  refuseGroups(shell, pieces);
  const pattern = pieces.map(asPattern).join("");
  if (options.has("noglob") || !isPattern(pattern, { extended: options.has("extglob") }))
    return { paths: [field], marks: field.marks };
  const search = new Search(shell);
  const found = search.find(pattern);
  if (shell.overrides) return { paths: shell.overrides.matches(pieces, found), marks: field.marks };
  const marks = mergeMarks(field.marks, search.marks);
  if (found.length === 0 && options.has("failglob")) throw new ShellError(`nothing matches ${quote(field.text)}`);
  const paths = found.length > 0 || options.has("nullglob") ? found : [field.text];
  return { paths: paths.map((text) => ({ text, marks })), marks };
}

class Search {
  /** Set once the pattern could match more on a real host. */
  marks: Marks | undefined;

  constructor(private readonly shell: Shell) {}

  find(pattern: ByteString): ByteString[] {
    const { sandbox, budget, scope } = this.shell;
    const options = { extended: scope.options.has("extglob"), ignoresCase: scope.options.has("nocaseglob") };
    const components = pattern.split("/");
    // Each is empty, or ends in a slash, until the last component is added.
    let paths = [""];
    for (const [index, component] of components.entries()) {
      const slash = index < components.length - 1 ? "/" : "";
      budget.step(paths.length / 4);
      if (component === "**" && scope.options.has("globstar")) paths = paths.flatMap((path) => this.below(path, slash));
      else if (isPattern(component, options)) {
        const matches = matcherOf(component, options, budget);
        paths = paths.flatMap((path) => this.names(path, component, matches).map((name) => path + name + slash));
      } else paths = paths.map((path) => path + component.replace(/\\(.)/gs, "$1") + slash);
    }
    return [...new Set(paths)].filter((path) => sandbox.files.peek(path, false)).sort();
  }

  private names(prefix: ByteString, component: ByteString, matches: (name: ByteString) => boolean): ByteString[] {
    const { sandbox, budget, scope } = this.shell;
    const folder = sandbox.files.peek(prefix || ".");
    const isOutside = folder?.type !== "file" && sandbox.isOutside(`${prefix}x`);
    if (isOutside) this.marks = HOST_DEPENDENT;
    if (folder?.type !== "directory" || isOutside) return [];
    const asksForDot = /^(?:[?*+@]\((?:[^()]*\|)?)?\\?\./.test(component);
    // Older shells give `..` for `.*`.
    const dots = asksForDot && !(scope.isBash && scope.options.has("globskipdots")) ? [".", ".."] : [];
    const names = [...dots, ...sandbox.files.list(prefix || ".")];
    budget.step(names.length / 64);
    const wantsHidden = asksForDot || scope.options.has("dotglob");
    const found = names.filter((name) => (wantsHidden || name[0] !== ".") && matches(name));
    if (!folder.origin && isBroad(component, found)) this.marks ??= { glob: true };
    return found;
  }

  /** `**`: the folder itself and all that lies below it, or with `slash` only the folders. No link is followed. */
  private below(prefix: ByteString, slash: string): ByteString[] {
    const paths = [prefix];
    const pending = [prefix];
    for (let folder = pending.pop(); folder !== undefined; folder = pending.pop()) {
      for (const name of this.names(folder, "*", () => true)) {
        const isFolder = this.shell.sandbox.files.peek(folder + name, false)?.type === "directory";
        if (isFolder) pending.push(`${folder}${name}/`);
        if (isFolder || !slash) paths.push(folder + name + slash);
      }
    }
    return paths;
  }
}

/** Whether a pattern is likely to match files that were in the folder before. `part.a?` for its own pieces is not. */
export function isBroad(component: ByteString, found: readonly ByteString[]): boolean {
  if (isTemporaryName(component)) return false;
  return found.length === 0 || !/^[^*?[(]{3}/.test(component);
}
