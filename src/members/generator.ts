import type { Part } from "../core/archive.js";
import { toByteString } from "../core/bytes.js";

/** Each archiver's banner, and its name; `$1` is the version. The first that matches wins. */
const BANNERS: readonly (readonly [RegExp, string])[] = [
  [/produced by GNU sharutils (\d[\d.]{0,12})/, "GNU shar $1"],
  [/produced by GNU shar (\d[\d.]{0,12})/, "GNU shar $1"],
  [/generated using Makeself (\d[\d.]{0,12})/, "makeself $1"],
  [/^# Display usage\ncpack_usage\(\)/m, "CPack"],
  [/Created by constructor (\d[\d.]{0,12})/, "conda constructor $1"],
  [/\b(?:made|packed|produced) by safeshar\b/i, "safeshar"],
  [/\b(VMS_SHARE?) (?:Version )?V?-?(\d[\d.-]{0,12})/i, "$1 $2"],
  [/\bVPACK Version (\d[\d.]{0,12})/i, "VPACK $1"],
  [/\((?:produced by )?shar (\d[\w.]{0,12})\)/, "shar $1"],
  [/shar: {1,2}Shell Archiver {1,2}\(v(\d[\d.]{0,12})\)/, "shar2 $1"],
  [/Remove anything before this line, then (?:unpack|feed it)/, "cshar"],
  [/Make a new directory for the \w{1,20} sources, cd to it, and run kits/, "makedist kit"],
  [/This is a shell archive, meaning:/, "Perlman shar"],
  [/This is a shell archive\. {2}Save it in a file, remove anything before/, "BSD shar"],
  [/Remove anything before this line,\n# then unpack it by saving it in a file/, "Connoisseur's shar"],
  [/^#!\/bin\/sh\n# This is a shell archive\n(?:echo x|mkdir)/, "libarchive"],
];
const BANNER_LENGTH = 4096;

export function nameGenerator(part: Part | undefined): string | undefined {
  if (!part) return undefined;
  const before = part.dialect === "dcl" ? Math.max(0, part.start - BANNER_LENGTH) : part.start;
  const text = toByteString(part.bytes, before, part.start + BANNER_LENGTH);
  for (const [pattern, name] of BANNERS) {
    const match = pattern.exec(text);
    if (match) return name.replace(/\$(\d)/g, (_, group: string) => (match[Number(group)] ?? "").replace(/[.-]$/, ""));
  }
  return undefined;
}
