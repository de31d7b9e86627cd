import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.js";
import { collection, DAMAGED, DANGEROUS, GOOD } from "./support.js";

const manual = readFileSync(join(ROOT, "docs/collections.md"), "utf8");
const recipes = [...manual.matchAll(/(?:npx --no --|parallel) safeshar (.*)/g)].map(([, line]) =>
  line.replace(/\$\{\{ matrix.shard }}|\$CI_NODE_INDEX|\{}/g, "1").replace("$CI_NODE_TOTAL", "2"),
);

test("each recipe passes on a known collection and fails on news", () => {
  const { run, write } = collection({ "archives/a/x": GOOD, "archives/b/x": DAMAGED });
  run(["check", "--write-baseline", "known.json", "archives"]);
  const exits = () => recipes.map((recipe) => run(recipe.split(" ")).status);
  expect(exits()).toEqual([0, 0, 0, 0]);
  write({ "archives/a/x": DANGEROUS });
  expect(exits()).toEqual([1, 1, 1, 1]);
});
