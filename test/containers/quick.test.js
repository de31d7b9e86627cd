import { describe, expect, test } from "vitest";
import * as library from "../../src/index.ts";
import { canJail } from "../differential/compare.js";
import { hasPeer, requirePeer } from "../support/peers.js";
import { compare } from "./compare.js";
import { caseOf } from "./generate.js";

const canCompare =
  ["tar", "bsdtar", "unzip", "cpio", "ar", "dash", "bwrap"].every(hasPeer) && requirePeer("a working bwrap", canJail());
const seeds = (count) => Array.from({ length: count }, (_, seed) => seed);
const seedsWith = (results, isWanted) => results.filter(({ verdict }) => isWanted(verdict)).map(({ seed }) => seed);

describe.skipIf(!canCompare)("beside the real archivers", () => {
  test("sound archives give their members, and exit status 0", async () => {
    const results = await compare(
      library,
      seeds(120).map((seed) => caseOf(seed, () => false)),
    );
    const withV7 = ({ format, model }) => format === "tar" && model.some(({ magic }) => magic === "");
    // No program puts a pax header into a V7 archive, so those may be reported.
    expect(
      seedsWith(
        results.filter((one) => !withV7(one)),
        (verdict) => verdict !== "same",
      ),
    ).toEqual([]);
  });

  test("mutated ones give their members, or another exit status", async () => {
    const results = await compare(
      library,
      seeds(400).map((seed) => caseOf(seed)),
    );
    expect(seedsWith(results, (verdict) => verdict === "silent")).toEqual([]);
    // Reporting everything would meet the property too.
    expect(seedsWith(results, (verdict) => verdict === "same").length).toBeGreaterThan(140);
  });

  test("a lost member is noticed", async () => {
    const inspect = async (...words) => {
      const inspection = await library.inspect(...words);
      return { ...inspection, members: inspection.members.slice(0, -1) };
    };
    const [{ verdict }] = await compare({ ...library, inspect }, [caseOf(1, () => false)]);
    expect(verdict).toBe("silent");
  });
});
