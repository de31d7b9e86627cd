import type { ByteString } from "../../core/bytes.js";
import { toByteString, toBytes } from "../../core/bytes.js";
import { baseName } from "../../core/names.js";
import type { Action } from "../../sandbox/actions.js";
import { HOME, isSystemPath, WORK } from "../../sandbox/host.js";
import type { Marks } from "../../sandbox/marks.js";
import { Pipe, Source } from "../../sandbox/streams.js";
import { EVERY_NAME, isBlank, isWild, loosened, WILDCARD } from "../../sandbox/wildcard.js";
import { runSimulated } from "../../sh/programs/dispatch.js";
import { UTILITIES } from "../../utilities/registry.js";
import type { Analysis } from "../analysis.js";
import { derivedFrom, isUnknown, lookAt, print, UNKNOWN_NAME } from "../files/contents.js";
import { contentOf, downloadsListed, passesCheck } from "../files/downloads.js";
import { FILE } from "../files/store.js";
import { Choice, FAILURE, SURE } from "../state/choice.js";
import { isOpen } from "../values/conditions.js";
import { keepsMadeUp } from "../values/words.js";
import { carryOut } from "./actions.js";
import type { Words } from "./builtin.js";
import { runOpaque } from "./opaque.js";
import { runFile } from "./scripts.js";

// The programs of the host. One is simulated where its input is known, and otherwise does what the table says.

/** These print what they were given, so what is known of it stays known. */
const COPIES = /^(?:echo|printf|cat|tee|basename|dirname|pwd|readlink|realpath)$/;
/** The status of these is an answer, and not a success or a failure. */
const ASKS = /^(?:[ef]?grep|cmp|diff|expr|awk|ls|tty|(?:md5|sha\d+)sum)$/;
const NEVER_FAILS = /^(?:true|false|echo|printf|pwd|basename|dirname|uname|arch|date|whoami|hostname)$/;
/** What these do to files is all that they do, and the table tells it whatever the folder holds. */
const MOVES_FILES = /^(?:rm|rmdir|mkdir|cp|mv|ln|install|chmod|chown|chgrp|env)$/;
/** These print one word with no slash in it. */
const PRINTS_NAME =
  /^(?:(?:uname|arch|whoami|logname|hostname|nproc|id -[ug])(?: -[a-z]{1,2})?|date(?: -u)? \+[-\w.%]+)$/;
const DECODES =
  /^(?:base64|atob|xxd|uudecode|openssl|rev|g?unzip|gzip|zcat|b[uz]\w+|(?:un)?xz(?:cat)?|(?:un)?zstd(?:cat)?)$/;
const LONGEST_LOOK = 1 << 12;

export function likely(status: number): Choice<number> {
  return Choice.of(undefined, [status, SURE], [Number(status === 0), FAILURE]);
}

export async function runOfHost(analysis: Analysis, words: Words, lost: Marks | undefined): Promise<void> {
  const { shell, knowledge } = analysis;
  const [first, ...args] = words;
  const path = first.text;
  const name = baseName(path);
  const texts = args.map(({ text }) => text);
  const isSimulated = UTILITIES.has(name);
  const isFed = shell.streams.stdin !== shell.terminal;
  const table = tableFileOf(name, texts);
  const input = table !== undefined || isFed ? lookAt(analysis, table ?? "-").text : undefined;
  const actions = knowledge.programs({ name, path, args: texts, input });
  const isLocal = path.includes("/") && !isSystemPath(path) && !path.startsWith(`${WILDCARD}/`);
  if (isLocal && (!actions || !path.startsWith("/"))) return runFile(analysis, first, args, "itself");
  if (!isSimulated && actions?.some(({ does }) => does !== "read" && does !== "print") !== false)
    shell.journal.record({ kind: "program", words: [path, ...texts.slice(0, 3)], isFed, isStartup: false });
  if (!actions && !isSimulated) {
    // A function that another path defines is no program.
    if (!shell.scope.functions.has(path))
      analysis.deed("unknown", name, { text: [texts.join(" "), input].filter(Boolean).join("\n") });
    return runOpaque(analysis);
  }
  const isTold =
    !isSimulated || MOVES_FILES.test(name) || actions?.some((action) => needsTable(analysis, action, words));
  if (!isTold && (await simulate(analysis, [{ text: name }, ...args], lost, actions ?? []))) return;
  await carryOut(
    analysis,
    actions ?? [{ does: "effect", effect: "unknown", target: name, text: texts.join(" ") }],
    words,
  );
}

/** The file that holds the jobs which a scheduler is given. */
function tableFileOf(name: ByteString, args: readonly ByteString[]): ByteString | undefined {
  if (name === "at") return args[args.indexOf("-f") + 1 || -1];
  return name === "crontab" ? args.findLast((text, index) => text[0] !== "-" && args[index - 1] !== "-u") : undefined;
}

/** Whether a program that is simulated must go by the table all the same, since what it works on is not known. */
function needsTable(analysis: Analysis, action: Action, [{ text: name }, ...args]: Words): boolean {
  const isOpenFile = (path: ByteString | undefined): boolean =>
    path !== undefined &&
    !(path === "-" && analysis.shell.streams.stdin === analysis.shell.terminal) &&
    isUnknown(lookAt(analysis, isBlank(baseName(path)) ? "-" : path));
  if (action.does === "digest" || action.does === "verify") {
    const seen = contentOf(analysis, action.path);
    return isUnknown(seen) || (action.does === "verify" && downloadsListed(analysis, seen).length > 0);
  }
  if (baseName(name) === "find") return true;
  if (action.does === "start") return isOpen(lookAt(analysis, "-")) || args.some(isOpen);
  if (action.does === "write" && action.how === "edit") return baseName(name) !== "touch" && isOpenFile(action.path);
  return (action.does === "write" || action.does === "unpack") && isOpenFile(action.from);
}

/** Gives false if the program refused its command line, or failed for want of something that a real host may have. */
async function simulate(
  analysis: Analysis,
  words: Words,
  lost: Marks | undefined,
  actions: readonly Action[],
): Promise<boolean> {
  const { shell, state } = analysis;
  const mark = state.mark();
  const { facts } = shell.journal;
  const [{ text: name }] = words;
  const { stdout, stdin } = shell.streams;
  const [input, outer] = shell.scope.descriptors;
  const output = new Pipe(shell.budget);
  const known = facts.length;
  shell.setDescriptor(1, output);
  if (stdin === shell.terminal || analysis.lostPlace.has(stdin))
    shell.setDescriptor(0, new Source(toBytes(`${WILDCARD}\n`), lookAt(analysis, "-").marks));
  await runSimulated(shell, words, lost);
  shell.setDescriptor(0, input);
  shell.setDescriptor(1, outer);
  const isRefused =
    facts.slice(known).some(({ fact }) => fact.kind === "unsupported") || output.marks?.unknown?.subject === name;
  const changesFiles = actions.some(
    (action) => !/^(?:read|print|digest|verify)$/.test(action.does) && !("path" in action && action.path === "-"),
  );
  const namesFiles = actions.some((action) =>
    "path" in action ? !isBlank(action.path) && action.does !== "read" : "to" in action,
  );
  const hasWritten = (): boolean => state.capture(mark, (key) => key.startsWith(FILE)).values.size > 0;
  if (isRefused || (shell.status !== 0 && changesFiles && namesFiles && !hasWritten())) return false;
  const text = toByteString(output.data.content().slice(0, LONGEST_LOOK).bytes());
  const isDecoded =
    DECODES.test(name) || (name === "tr" && words.some((word) => /[b-y]-[za]|[B-Y]-[ZA]/.test(word.text)));
  // The last name of a made-up path is often the script's own.
  const isOwnName =
    name === "basename" && !keepsMadeUp(text) && ![HOME, WORK].some((path) => `${baseName(path)}\n` === text);
  const marks = isDecoded
    ? { ...output.marks, isDecoded }
    : isOwnName
      ? { ...output.marks, madeUp: false }
      : output.marks;
  const isMangled = marks?.madeUp && !COPIES.test(name) && !keepsMadeUp(text);
  const isInDoubt = isOpen({ text: "", marks }) || words.some(isOpen) || isMangled;
  // A real folder may hold more than the script has put there.
  if (marks?.glob && name === "ls") output.write(toBytes(`${EVERY_NAME}\n`));
  if (!isInDoubt || COPIES.test(name))
    stdout.write(output.data.content(), marks?.glob ? { ...marks, glob: false, hostDependent: true } : marks);
  else if (
    PRINTS_NAME.test(words.map((word) => word.text).join(" ")) &&
    !words.some((word) => /^-.?[aov]/.test(word.text))
  )
    print(analysis, UNKNOWN_NAME);
  else if (isWild(text) && keepsShape(words) && !isMangled)
    stdout.write(toBytes(isCaseChange(words) ? text : loosened(text)), marks);
  else if (output.data.length > 0 || !(changesFiles || isQuiet(words))) print(analysis, derivedFrom(marks));
  const checked = ASKS.test(name) && name !== "awk" ? (marks?.digestOf ?? digestAmong(words)) : undefined;
  if (checked !== undefined) analysis.status = passesCheck(analysis, [checked]) ? 0 : 1;
  else if (NEVER_FAILS.test(name)) analysis.status = name === "false" ? 1 : 0;
  else if (!ASKS.test(name)) analysis.succeeds();
  else if (isInDoubt) analysis.answers();
  else analysis.status = likely(shell.status);
  return true;
}

function isQuiet([{ text: name }, ...args]: Words): boolean {
  return /^[ef]?grep$/.test(name) && /^-(?:[EFisvwx]*q|-quiet$)/.test(args[0]?.text ?? "");
}

function digestAmong(words: Words): ByteString | undefined {
  return words.find(({ marks }) => marks?.digestOf)?.marks?.digestOf;
}

/** Whether the known text around a wildcard is likely to come out as it does here. A pattern may drop the whole line. */
function keepsShape([{ text: name }]: Words): boolean {
  return !/^[ef]?grep$/.test(name);
}

function isCaseChange(words: Words): boolean {
  return /^tr \[?(?:A-Z|a-z|\[?:\w+:\]?)\]? \[?(?:A-Z|a-z|\[?:(?:low|upp)er:\]?)\]?$/.test(
    words.map(({ text }) => text).join(" "),
  );
}
