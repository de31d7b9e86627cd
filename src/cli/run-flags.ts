import { InvalidArgumentError, Option } from "commander";
import { SafesharError } from "../core/errors.js";
import { HOSTS } from "../core/given-run.js";
import type { HostName } from "../core/options.js";
import { splitWords } from "../core/split-words.js";
import { grouped } from "./flags.js";

export interface DownloadFlag {
  readonly url: string;
  readonly file: string;
}

/** What `audit` is told of the run, beside its arguments. */
export interface RunFlags {
  readonly env?: Readonly<Record<string, string>>;
  readonly host?: HostName;
  readonly download?: readonly DownloadFlag[];
}

export function argumentsOption(): Option {
  const description = "the script's arguments, split as a shell would, with no expansion; '' means none";
  return new Option("--args <words>", description).argParser(addArguments);
}

export function runOptions(): Option[] {
  return grouped("One given run (by default, any arguments and any host):", [
    argumentsOption(),
    new Option("--env <name=value>", "set a variable for the script (repeatable)").argParser(addVariable),
    new Option("--host <system/cpu>", "the system and the processor that it runs on").choices(HOSTS),
    new Option("--download <url=file>", "follow a file that you have as what the URL gives (repeatable)").argParser(
      addDownload,
    ),
  ]);
}

function addArguments(text: string, earlier: string[] = []): string[] {
  try {
    return [...earlier, ...splitWords(text)];
  } catch (error) {
    if (!(error instanceof SafesharError)) throw error;
    throw new InvalidArgumentError(`It cannot be split into words: ${error.message}.`);
  }
}

function addVariable(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf("=");
  if (at < 1) throw new InvalidArgumentError("It must be NAME=VALUE.");
  return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
}

/** The last `=` divides, since a URL's query may hold others. */
function addDownload(text: string, earlier: DownloadFlag[] = []): DownloadFlag[] {
  const at = text.lastIndexOf("=");
  if (at < 1 || at === text.length - 1) throw new InvalidArgumentError("It must be URL=FILE.");
  return [...earlier, { url: text.slice(0, at), file: text.slice(at + 1) }];
}
