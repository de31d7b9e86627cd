import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { runCase } from "./fuzz.js";

test("mutated archives end in a result or a refusal, within the budget and the destination", async () => {
  const outcomes = [];
  for (let seed = 1; seed <= 1000; seed++) outcomes.push(await runCase(seed, library));
  // Mutations that destroyed every archive would test nothing.
  expect(outcomes.filter((outcome) => outcome === "opened").length).toBeGreaterThan(500);
});
