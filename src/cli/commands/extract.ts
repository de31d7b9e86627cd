import { SafesharError } from "../../core/errors.js";
import { ARCHIVE_OPERANDS, type CommandDefinition } from "../definition.js";
import { type ExtractFlags, extractOptions } from "../extract-flags.js";

export const extractCommand: CommandDefinition<ExtractFlags> = {
  name: "extract",
  summary: "write the approved members",
  description:
    "Work out what the archives would unpack, without running them, and write the approved members: all, or none.",
  operands: ARCHIVE_OPERANDS,
  options: extractOptions,
  examples: [
    { command: "safeshar extract -C out part*.shar", purpose: "Unpack all the parts, in any order, into out." },
    { command: "safeshar extract -w posting.shar", purpose: "Review each member before anything is written." },
    { command: "safeshar extract --member src --exclude '*.o' posting.shar", purpose: "Take only some members." },
    {
      command: "safeshar extract -r --tidy --apply-patches -C src volume21",
      purpose: "Turn a folder of postings into source trees, with their official patches.",
    },
    { command: "safeshar extract --to-tar setup.tar setup.run", purpose: "Turn an installer into a tar file." },
  ],
  async run(files, flags) {
    if (flags.recursive) return (await import("../actions/extract-recursive.js")).extractRecursive(files, flags);
    if (flags.jobs !== undefined || flags.shard !== undefined) {
      throw new SafesharError("usage", "--jobs and --shard need --recursive");
    }
    if (flags.tidy) throw new SafesharError("usage", "--tidy needs --recursive");
    if (flags.continue) return (await import("../continue.js")).extractContinuing(files, flags);
    return (await import("../actions/extract.js")).extract(files, flags);
  },
};
