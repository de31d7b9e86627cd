import { expect, test } from "vitest";
import * as library from "../../src/index.js";
import { requirePeer } from "../support/peers.js";
import { compare } from "./compare.js";
import { caseOf } from "./generate.js";
import { canJail } from "./observe.js";

const cases = Array.from({ length: 200 }, (_, seed) => caseOf(seed));

test.runIf(requirePeer("bubblewrap", canJail()))("the audit misses no effect that a real shell has", async () => {
  const results = await compare(library, cases);
  expect(results.filter(({ verdict }) => verdict === "silent" || verdict === "false")).toEqual([]);
  expect(results.filter(({ verdict }) => verdict === "listed").length).toBeGreaterThan(120);
});

test.runIf(requirePeer("bubblewrap", canJail()))("an audit that finds nothing is caught", async () => {
  const blind = { inspect: async () => ({ effects: [], findings: [] }) };
  const results = await compare(blind, cases.slice(0, 10));
  expect(results.map(({ verdict }) => verdict)).toContain("silent");
});
