// npm runs this after a plain `npm install`, before it packs, and in its own clone when it installs a git URL.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from "node:fs";
import { basename, join } from "node:path";

await import("./build.js");
unlinkTemporaryClone();

/**
 * To prepare a git URL, npm runs `npm install` in a temporary clone. Under `-g` that inner run is global too, so it
 * puts a link to the clone where the package belongs. npm would then unpack through the link and delete the clone.
 */
function unlinkTemporaryClone() {
  const { npm_config_global: global, npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: innerRun } = process.env;
  const clone = realpathSync(".");
  if (global !== "true" || !prefix || innerRun || !basename(clone).startsWith("git-clone")) return;
  const installed = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "safeshar");
  if (!existsSync(installed) || !lstatSync(installed).isSymbolicLink() || realpathSync(installed) !== clone) return;
  unlinkSync(installed);
  mkdirSync(installed);
}
