import { defineConfig } from "vitest/config";

// Many tests start the built command, and CI machines are slow; no test measures time.
export default defineConfig({
  test: { include: ["test/**/*.test.{js,ts}"], maxWorkers: 2, testTimeout: 120_000, hookTimeout: 300_000 },
});
