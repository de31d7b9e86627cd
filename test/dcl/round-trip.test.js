import fc from "fast-check";
import { expect, test } from "vitest";
import { FAMILIES, posted, share } from "./encoder.js";
import { asText, open } from "./support.js";

const anyByte = fc.integer({ min: 0, max: 255 }).map((code) => String.fromCharCode(code));
const printable = fc.integer({ min: 32, max: 126 }).map((code) => String.fromCharCode(code));
const awkward = fc.constantFrom(
  " ",
  "  ",
  "`",
  "``009",
  "&0C2D",
  "\\0101",
  "$ exit",
  "-".repeat(300),
  "again and again",
);

function archives(family) {
  const unit = fc.oneof(FAMILIES[family].version === 4 ? printable : anyByte, awkward);
  const record = fc.array(unit, { maxLength: 12 }).map((units) => units.join(""));
  return fc.record({
    contents: fc.array(fc.array(record, { maxLength: 6 }), { minLength: 1, maxLength: 4 }),
    width: fc.integer({ min: 8, max: 78 }),
    splits: fc.uniqueArray(fc.nat(40), { maxLength: 4 }),
  });
}

function build(family, { contents, width, splits }) {
  const members = contents.map((records, index) => ({ name: `M${index}.DAT`, records }));
  const parts = share(family, members, { width, splitBefore: (_, index) => splits.includes(index) }).map(posted);
  return { parts, files: Object.fromEntries(members.map(({ name, records }) => [name, asText(records)])) };
}

test.each(Object.keys(FAMILIES))("%s: random records survive random split points", async (family) => {
  const property = fc.asyncProperty(archives(family), fc.boolean(), async (archive, joined) => {
    const { parts, files } = build(family, archive);
    const result = await open(joined ? parts.join("\n") : parts);
    expect(result.codes).toEqual([]);
    expect(result.files).toEqual(files);
    expect(new Set(Object.values(result.states))).toEqual(new Set(["verified"]));
  });
  await fc.assert(property, { seed: 1987, numRuns: 30 });
});

test.each(Object.keys(FAMILIES))("%s: a lost part is named once, and no wrong member passes", async (family) => {
  const property = fc.asyncProperty(archives(family), fc.nat(), async (archive, choice) => {
    const { parts, files } = build(family, archive);
    fc.pre(parts.length > 1);
    const result = await open(parts.toSpliced(choice % parts.length, 1));
    expect(result.findings.filter(({ code }) => code === "missing-part")).toHaveLength(1);
    expect(result.findings.filter(({ severity }) => severity === "danger")).toEqual([]);
    for (const [name, state] of Object.entries(result.states)) {
      expect(state).not.toBe("failed");
      if (state === "verified" && name in files) expect(result.files[name]).toBe(files[name]);
    }
  });
  await fc.assert(property, { seed: 1993, numRuns: 30 });
});
