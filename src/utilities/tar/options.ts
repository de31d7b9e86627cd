import type { ByteString } from "../../core/bytes.js";
import { declareOptions, type Options } from "../support/command-line/options.js";

const OWNERS = "Owners are never kept.";

export const OPTIONS = declareOptions({
  simulated: [
    "-x --extract --get",
    "-t --list",
    "-f= --file=",
    "-C= --directory=",
    "-O --to-stdout",
    "-P --absolute-names",
    "-m --touch",
    "-k --keep-old-files",
    "--skip-old-files",
    "-v --verbose",
    "-i --ignore-zeros",
    "-I= --use-compress-program=",
    "-T= --files-from=",
    "-X= --exclude-from=",
    "--strip-components= --strip=",
    "--exclude=",
    "--wildcards",
    "--no-wildcards",
    "--anchored",
    "--no-anchored",
    "--no-recursion",
    "--numeric-owner",
    "--force-local",
    "--version",
  ],
  noEffect: {
    "-z -j -J -Z -a --gzip --gunzip --ungzip --bzip2 --xz --lzma --lzip --lzop --zstd --uncompress --auto-compress":
      "The data itself shows its compression, as with BSD's tar.",
    "-p --preserve-permissions --same-permissions --no-same-permissions":
      "A member keeps the mode that the archive gives it, and the policy decides what is written.",
    "-o --no-same-owner --same-owner --owner= --group=": OWNERS,
    "--no-xattrs --no-acls --no-selinux": "Such attributes are never kept.",
    "--overwrite -U --unlink-first": "An older file is always replaced.",
    "--delay-directory-restore": "A folder's mode never stops an entry from being made in it.",
    "-b= --blocking-factor= -B --read-full-records": "The size of a read matters only on a tape.",
    "-S --sparse": "It matters only in making an archive.",
    "--warning= --checkpoint=? --totals": "It changes only standard error.",
  },
});

/** Also takes the old form, `tar xfC file folder`, in which the values follow all the letters. */
export function parseArguments([first = "", ...rest]: readonly ByteString[]): Options {
  if (!/^[A-Za-z]{1,32}$/.test(first)) return OPTIONS.parse([first, ...rest]);
  const takeValue = (letter: string): ByteString[] =>
    OPTIONS.lookUp(letter).value === "none" ? [] : rest.splice(0, 1);
  const options = [...first].flatMap((key) => [`-${key}`, ...takeValue(`-${key}`)]);
  return OPTIONS.parse([...options, ...rest]);
}
