import type { Content } from "../core/content.js";
import type { Budget } from "../core/limits.js";
import type { ArchiveFormat, Listing } from "./entries.js";

type Reader = (content: Content, budget: Budget) => Promise<Listing | undefined>;

const READERS: Readonly<Record<ArchiveFormat, Reader>> = {
  tar: async (content, budget) => (await import("./tar/read.js")).readTar(content, budget),
  zip: async (content, budget) => (await import("./zip/read.js")).readZip(content, budget, "first"),
  cpio: async (content, budget) => (await import("./cpio/read.js")).readCpio(content, budget),
  ar: async (content, budget) => (await import("./ar.js")).readAr(content, budget),
  rpm: async (content, budget) => (await import("./rpm.js")).readRpm(content, budget),
};

export function isArchiveFormat(signature: string | undefined): signature is ArchiveFormat {
  return signature !== undefined && Object.hasOwn(READERS, signature);
}

/** Lists the archive that `content` begins with. A zip may also lie further on, and gives nothing if there is none. */
export function readArchive(format: ArchiveFormat, content: Content, budget: Budget): Promise<Listing | undefined> {
  return READERS[format](content, budget);
}
