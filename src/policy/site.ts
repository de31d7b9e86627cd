import type { ByteString } from "../core/bytes.js";
import { sha256 } from "../core/sha256.js";
import type { Site } from "../recovery/continuation.js";
import { Layout } from "./layout.js";
import { refuseName } from "./rules.js";
import type { Destination } from "./types.js";

/** The destination as `--continue` sees it. The stored state is untrusted, so its paths must pass the policy. */
export function siteOf(folder: Destination & Pick<Site, "name" | "read">): Site {
  const layout = new Layout(folder);
  const existing = (path: ByteString) => (refuseName(path, folder) ? undefined : layout.existing(path));
  return {
    name: folder.name,
    look: (path) => folder.look(path),
    read: (path) => folder.read(path),
    holds({ path, size, sha256: digest }) {
      const found = existing(path);
      return found?.type === "file" && found.size === size && sha256(folder.read(path)) === digest;
    },
  };
}
