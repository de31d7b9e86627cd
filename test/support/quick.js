import { TestRunner } from "vitest";

/** True under `npm run test:quick`, which uses neither dist/ nor any real tool, even where they are present. */
export const IS_QUICK = process.env.MODE === "quick";

/** Skips the rest of the current test in a quick run. */
export function needsBuild() {
  if (IS_QUICK) TestRunner.getCurrentTest().context.skip("it needs the build");
}
