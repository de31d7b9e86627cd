import { escapeText } from "../escape.js";

/** Text that is already HTML or XML. Only the `markup` tag makes it, so archive text cannot become it by mistake. */
class Markup {
  constructor(readonly text: string) {}
}

export type { Markup };
export type Content = Markup | string | number | false | undefined | readonly Content[];

const ENTITIES: Readonly<Record<string, string>> = {
  "<": "&lt;",
  ">": "&gt;",
  "&": "&amp;",
  '"': "&quot;",
  "'": "&#39;",
};

/** A template tag that escapes every value, for elements and quoted attributes alike. `false` gives nothing. */
export function markup(fixed: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(fixed.map((text, index) => text + render(values[index])).join(""));
}

function render(content: Content): string {
  if (content === undefined || content === false) return "";
  if (content instanceof Markup) return content.text;
  if (typeof content === "object") return content.map(render).join("");
  // XML forbids the two non-characters, even as references.
  return escapeText(String(content)).replace(/[<>&"'\ufffe\uffff]/g, (found) => ENTITIES[found] ?? "\ufffd");
}
