import { escapeLines, escapeText } from "../report/escape.js";

export type Child = Node | string | false | undefined | readonly Child[];

/** The only way in which the page makes elements. A string is always text, with its invisible characters spelled out. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  return fill(Object.assign(document.createElement(tag), properties), ...children);
}

export function fill<Parent extends Element>(parent: Parent, ...children: Child[]): Parent {
  const add = (child: Child): void => {
    if (typeof child === "string") parent.append(escapeText(child));
    else if (child instanceof Node) parent.append(child);
    else if (child) child.forEach(add);
  };
  parent.replaceChildren();
  children.forEach(add);
  return parent;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return document.getElementById(id) as Found;
}

export function button(label: string, onclick: () => unknown, className = ""): HTMLButtonElement {
  return element("button", { type: "button", className, onclick }, label);
}

/** For a file's text: tabs and line ends stay as they are. */
export function verbatim(tag: "pre" | "code", text: string, className = ""): HTMLElement {
  return element(tag, { className }, document.createTextNode(escapeLines(text)));
}

export function folded(summary: Child, content: Child): HTMLElement {
  return element("details", {}, element("summary", {}, summary), content);
}

const AT_ONCE = 200;

/** A list that makes its items a batch at a time, so that a hundred thousand cannot freeze the page. */
export function longList<Item>(
  items: readonly Item[],
  show: (item: Item) => HTMLLIElement,
  first = AT_ONCE,
): HTMLUListElement {
  const list = element("ul");
  const extend = (from: number, count: number): void => {
    list.append(...items.slice(from, from + count).map(show));
    const left = items.length - from - count;
    if (left <= 0) return;
    const showMore = (): void => {
      more.remove();
      extend(from + count, AT_ONCE);
      list.children[from + count]?.querySelector<HTMLElement>("button, input")?.focus();
    };
    const more = element("li", {}, button(`Show more (${left.toLocaleString("en")} left)`, showMore, "link"));
    list.append(more);
  };
  extend(0, first);
  return list;
}

export function sizeText(bytes: number): string {
  if (bytes < 1000) return `${bytes} B`;
  const power = Math.min(Math.floor(Math.log10(bytes) / 3), 3);
  return `${(bytes / 1000 ** power).toFixed(1)} ${["", "kB", "MB", "GB"][power]}`;
}
