// What is open. A change is tried in a new worker, and the result that is shown stays until that has a better one.
import { count } from "../report/report.js";
import { offers } from "./advice.js";
import { type ChosenFiles, NO_FILES } from "./choosing.js";
import { byId, type Child, element, fill } from "./elements.js";
import { Engine } from "./engine.js";
import { inputList, joined } from "./inputs.js";
import type { Chosen, Failure, Opened, Remedies, Remedy } from "./messages.js";
import { clearNotice, complain, notify, showProgress, whileBusy } from "./notices.js";
import { failureOf, resultOf } from "./result.js";
import { saveAllowFile, saveMembers } from "./saving.js";
import { Ticks } from "./ticks.js";
import { closeViewer, viewMember, viewPlace } from "./viewer.js";

interface Wish {
  readonly choice: ChosenFiles;
  readonly remedies: Remedies;
}

interface Attempt extends Wish {
  /** Absent if no result came of it. */
  readonly engine?: Engine;
}

const NOTHING: Wish = { choice: NO_FILES, remedies: {} };

let shown: Attempt = NOTHING;
let pending: Attempt | undefined;
let ticks = new Ticks();

/** Gives true if what was chosen is now among the open inputs. */
export async function add(added: ChosenFiles): Promise<boolean> {
  if (added.files.length === 0) {
    complain({ code: "no-archive", message: "the folder has no files directly in it" }, "Not opened");
    return false;
  }
  const { choice: open, remedies } = pending ?? shown;
  const choice = await joined(open, added);
  if (open.isSample) ticks = new Ticks();
  const isOnlyChange = shown.engine !== undefined && pending === undefined;
  const pasted = added.isPasted && isOnlyChange ? choice.files.filter((file) => !open.files.includes(file)) : [];
  return attempt({ choice, remedies }, "Not added", pasted);
}

export function cancel(): void {
  interrupt();
  notify("Cancelled.");
}

function remove(removed: readonly Chosen[]): void {
  const { choice, remedies } = shown;
  const files = choice.files.filter((file) => !removed.includes(file));
  if (files.length > 0) return void attempt({ choice: { ...choice, files }, remedies });
  interrupt();
  ticks = new Ticks();
  show(NOTHING, undefined);
  byId("choose-files").focus();
}

function withRemedy({ choice, remedies }: Wish, refusal: string): (remedy: Remedy) => void {
  return (remedy) => void attempt({ choice, remedies: { ...remedies, [remedy]: true } }, refusal);
}

/** With a `refusal`, a failure leaves the result as it is, and a notice that opens with those words says why. */
async function attempt(wish: Wish, refusal?: string, pasted: readonly Chosen[] = []): Promise<boolean> {
  interrupt();
  const { choice, remedies } = wish;
  const engine = new Engine(showProgress);
  setPending({ ...wish, engine });
  try {
    const opened = await whileBusy("Working", engine.call("open", choice.files, remedies));
    refuseIfSkipped(pasted, opened);
    show({ ...wish, engine }, resultFor(wish, engine, opened));
    return true;
  } catch (thrown) {
    const failure = thrown as Failure;
    engine.stop();
    if (pending?.engine !== engine) return false;
    setPending(undefined);
    const ways = offers([failure], remedies, withRemedy(wish, refusal ?? "Not done"));
    if (refusal && shown.engine) complain(failure, refusal, ways);
    else show({ choice, remedies }, [failureOf(failure, choice.unread), ways]);
    return shown.choice === choice;
  }
}

/** A stray Ctrl+V should change nothing. A patch is skipped too, until it is applied, and must stay. */
function refuseIfSkipped(pasted: readonly Chosen[], { findings }: Opened): void {
  if (findings.some(({ code }) => code === "patch-passed-over")) return;
  const skipped = new Set(findings.filter(({ code }) => code === "input-ignored").map(({ input }) => input));
  if (pasted.length > 0 && pasted.every(({ name }) => skipped.has(name)))
    throw { code: "no-archive", message: "what was pasted holds no archive and no script" } satisfies Failure;
}

function resultFor(wish: Wish, engine: Engine, opened: Opened): Child {
  const { files, unread } = wish.choice;
  const name = files.length === 1 ? files[0]?.name : undefined;
  const about = { title: name ?? count(files.length, "input"), unread, remedies: wish.remedies, ticks };
  return resultOf(opened, about, {
    take: withRemedy(wish, "Not done"),
    viewPlace: (place) => viewPlace(engine, place),
    viewMember: (row) => viewMember(engine, row),
    saveAllowFile: () => void saveAllowFile(engine, name ?? "scripts").catch(complain),
    save: (form, rows) => void saveMembers(engine, form, rows, name ?? "members").catch(complain),
  });
}

/** Ends all that is under way, and takes away what spoke of it. */
function interrupt(): void {
  pending?.engine?.stop();
  shown.engine?.abandon();
  setPending(undefined);
  closeViewer();
  clearNotice();
}

/** While a change is tried, the old result must not be taken for its outcome. */
function setPending(next: Attempt | undefined): void {
  pending = next;
  for (const id of ["inputs", "result"]) byId(id).inert = next !== undefined;
}

function show(next: Attempt, result: Child): void {
  shown.engine?.stop();
  shown = next;
  setPending(undefined);
  const { files, isSample } = next.choice;
  document.body.classList.toggle("opened", files.length > 0);
  document.body.classList.toggle("adding", files.length > 0 && !isSample);
  fill(byId("inputs"), files.length > 0 && [element("h2", {}, "Inputs"), inputList(files, remove)]);
  fill(byId("result"), result).focus({ preventScroll: true });
  scrollTo(0, 0);
}
