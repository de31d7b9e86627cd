import type { ByteString } from "../../core/bytes.js";

/**
 * What a line looks like when nothing says yet whether it is part of a script.
 * A `banner` opens a script; `unclear` could be a command that we do not know, or a scrap of prose.
 */
export type LineKind = "blank" | "banner" | "comment" | "command" | "cut" | "prose" | "unclear";

/** Only this much of a line is looked at, which also bounds the work of every pattern below. */
export const LONGEST_LOOK = 400;

const SHEBANG = /^#[ \t]?![ \t]*\S*\/(?:env[ \t]+)?(?:[a-z]{0,3}sh)\b/;
const BANNER =
  /^[#:].*(?:shell archive|\bshar(?:file)?\b|\bbundle\b|\/bin\/sh|\b(?:to|into|through|with|thru|type|run) ["'`]?sh\b)/i;
const CUT = /^\W*(?:cut|tear|snip|clip)\b.{0,40}\b(?:here|line|lines|snip|cut)\b|^\W*[-=_*~+.]{4}/i;
const PROGRAM = /^(?:\/[\w/]*\/)?([a-z][a-z0-9]*)(?=$|[ \t<>;'"])/;
const PROGRAMS = new Set(
  `echo printf cat sed mkdir cd chdir export trap umask set unset rm rmdir cp mv ln chmod touch test exit eval exec
  uudecode base64 atob tail dd tr awk curl wget`.split(/\s+/),
);
const SYNTAX = [
  // UUDeview marks its labels with `_=_`.
  /^(?!_=_)[A-Za-z_]\w*=(?:\S*$|["'`$]|\S*[ \t]*[;#]|\S* +export )/,
  /^(?:if|elif|while|until)[ \t]+(?:! *)?(?:test |\[|\(|\{|\S*\/|.*(?:[;>|$]|\bthen$)|\w+ -)/,
  /^for[ \t]+\w+(?:[ \t]*;|[ \t]*$|[ \t]+in[ \t].*(?:[;$*`\d\\]|\bdo$))/,
  /^case[ \t].*[$`].*[ \t]in\b/,
  /^(?:fi|esac|done|then|else|do|[{}()]|;;)[ \t]*(?:$|[#;<>|&])/,
  /^\w+[ \t]*\(\)[ \t]*(?:\{|$)/,
  /^\[ .* \][ \t]*(?:&&|\|\|)/,
];
const LEAD_IN = /^(?:(?:then|else|do|[({])[ \t]+|\()/;
const SENTENCE = /^(?:[A-Za-z][a-z']*[,.:;]?[ \t]+){5}/;
const FILLER = / (?:the|and|of|is|are|that|you|it|to|a) /;
const NOT_A_COMMAND = /^(?:[A-Z][^\s=]*(?:\s|$)|[\w-]+:(?:\s|$)|[-+*!>|=@%~]|\[\S|\d+[.)acd,])/;
const CASE_PATTERN = /^[-*'"][^\s()]*\)/;
const UUENCODED = /^M[ -`]{60}/;
/** Where a command's name may stand: first, or after an operator, a keyword, an assignment or a redirection. */
const BEFORE_COMMAND = String.raw`^|[;&|({\x60]|\b(?:then|else|do|sudo|exec|eval|env)\s|^\s*(?:\w+=\S*|[<>]+\s*\S+|\S+\))\s`;
const FILTER = String.raw`(?:[\w$./{}-]*/|\$\{?\w*?)?(?:g?cat|g?sed|uudecode|base64|atob|tr|[gmn]?awk|dd|tee|cut|expand|\w*sh)\}?`;
const RUNS_FILTER = new RegExp(String.raw`(?:${BEFORE_COMMAND})[\s"']*${FILTER}(?:[<>'"]|\s+(?![-+*|&^]?=|\s))`);
const HEADER = /^[A-Za-z][\w.-]*:(?:[ \t]|$)/;
const WELL_KNOWN_HEADER = /^(?:From|Subject|Path|Newsgroups|Date|Received|Return-Path|Message-ID|Archive-name):/i;

export function isShebang(line: ByteString): boolean {
  return SHEBANG.test(line);
}

export function kindOf(line: ByteString): LineKind {
  const text = line.trim();
  if (text === "") return "blank";
  if (text[0] === "#" || /^:(?:\s|$)/.test(text)) {
    return SHEBANG.test(line) || BANNER.test(line) ? "banner" : "comment";
  }
  if (UUENCODED.test(line)) return "prose";
  if (isCommand(text.replace(LEAD_IN, ""))) return "command";
  if (CUT.test(text)) return "cut";
  if (CASE_PATTERN.test(text)) return "unclear";
  return NOT_A_COMMAND.test(text) || SENTENCE.test(text) ? "prose" : "unclear";
}

function isCommand(text: ByteString): boolean {
  const program = PROGRAM.exec(text)?.[1];
  if (program === undefined || !PROGRAMS.has(program)) return SYNTAX.some((form) => form.test(text));
  // A wrapped sentence can begin with "set", "test" or "exit".
  return program === "echo" || /[<>|$]/.test(text) || !(FILLER.test(text) || /[a-z][.,]$/.test(text));
}

/** True if a line runs a program that takes a text. In C, or in encoded data, the same letters are no command. */
export function runsFilter(line: ByteString): boolean {
  return RUNS_FILTER.test(line);
}

/** True for a command that puts text of its own into a file, with no here-document. */
export function writesFile(line: ByteString): boolean {
  return /^(?:echo|printf)[ \t].*(?:>[ \t]*(?!\/dev\/)['"]?[\w./~$]|\|[ \t]*uudecode)/.test(line);
}

/** True if two lines are the first of a mail or news message. */
export function opensMessage(line: ByteString, next: ByteString): boolean {
  if (/^(?:From \S+ .*\d\d:\d\d|#! rnews \d|Article:? \d+ )/.test(line)) return HEADER.test(next);
  return HEADER.test(line) && HEADER.test(next) && (WELL_KNOWN_HEADER.test(line) || WELL_KNOWN_HEADER.test(next));
}
