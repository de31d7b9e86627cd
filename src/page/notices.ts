// The two bars at the foot of the window: one for work that is under way, and one for a message.
import { reworded } from "./advice.js";
import { button, byId, type Child, element, fill, sizeText } from "./elements.js";
import type { Failure, Pass } from "./messages.js";

let running = 0;

export async function whileBusy<Result>(doing: string, work: Promise<Result>): Promise<Result> {
  clearNotice();
  byId("bar").removeAttribute("value");
  fill(byId("doing"), doing);
  byId("busy").hidden = false;
  running++;
  try {
    return await work;
  } finally {
    byId("busy").hidden = --running === 0;
  }
}

export function showProgress({ name, done, total }: Pass): void {
  byId<HTMLProgressElement>("bar").value = done / total;
  fill(byId("doing"), `${name}: ${sizeText(done)} of ${sizeText(total)}`);
}

export function notify(...content: Child[]): void {
  fill(byId("notice"), element("div", {}, content), button("Dismiss", clearNotice, "link")).hidden = false;
}

/** `outcome` opens the sentence, and `more` may offer a way out. */
export function complain({ code, message }: Failure, outcome = "Not done", more?: Child): void {
  if (code !== "cancelled") notify(element("p", { className: "danger" }, `${outcome}: ${reworded(message)}.`), more);
}

export function clearNotice(): void {
  fill(byId("notice")).hidden = true;
}
