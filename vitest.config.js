import { defineConfig } from "vitest/config";

/**
 * What `npm run test:quick` leaves out: files that are about the built package, and slow ones. In the other files, a
 * test that starts the built command or needs a real tool is skipped (test/support/quick.js).
 */
const NOT_QUICK = [
  "test/{cli,page,package,release,fuzz}/**",
  "test/readme.test.js",
  "test/collection/{baseline,bench,check,errors,extract,formats,recipes}.test.js",
  // These replace `node:fs`, which works only where each file loads the source anew.
  "test/disk/**",
  "test/library/large-inputs.test.js",
  "test/audit/limits.test.js",
  "test/{sh,dcl}/round-trip.test.js",
  "test/sh/which-shell.test.js",
  "test/input/mail-peers.test.js",
];

export default defineConfig(({ mode }) => ({
  test: {
    include: ["test/**/*.test.{js,ts}"],
    maxWorkers: 2,
    // Many tests start the built command, and CI machines are slow; no test measures time.
    testTimeout: 120_000,
    hookTimeout: 300_000,
    // Loading the source anew for each file would take longer than the quick tests themselves.
    ...(mode === "quick" && { exclude: NOT_QUICK, isolate: false }),
  },
}));
