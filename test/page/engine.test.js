import { spawnSync } from "node:child_process";
import { createHash, randomFillSync } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import * as inNode from "../../dist/lib/index.js";
import { ROOT, scratch } from "../support/cli.js";
import { hasPeer } from "../support/peers.js";
import { choose, saved, usePage } from "./support.js";

const sha256 = (bytes) => createHash("sha256").update(bytes).digest("hex");
const CORPUS = readdirSync(join(ROOT, "corpus"), { recursive: true })
  .map((name) => join(ROOT, "corpus", name))
  .filter((path) => statSync(path).isFile());

/** What the command makes of a file: the digest of its tar and the codes of its findings, or the code of its error. */
async function expected(path) {
  try {
    const planned = await inNode.plan(await inNode.inspect([{ path }], { scripts: true }));
    return { tar: sha256(Buffer.concat([...inNode.toTar(planned)])), codes: planned.findings.map(({ code }) => code) };
  } catch ({ code }) {
    return { code };
  }
}

describe.skipIf(!hasPeer("chromium"))("the engine in a browser", () => {
  const open = usePage();

  test("the page's worker gives the same bytes as the command, for all of the corpus", async () => {
    const page = await open();
    await page.evaluate(() =>
      document.body.insertAdjacentElement(
        "beforeend",
        Object.assign(document.createElement("input"), { id: "all", type: "file", multiple: true }),
      ),
    );
    await page.setInputFiles("#all", CORPUS);
    const results = await page.evaluate(async () => {
      const worker = new Worker(URL.createObjectURL(new Blob([document.getElementById("worker").textContent])));
      const call = (name, ...args) =>
        new Promise((resolve) => {
          worker.onmessage = ({ data }) => data.progress || resolve(data);
          worker.postMessage({ id: 0, call: name, args });
        });
      const all = [];
      for (const blob of document.getElementById("all").files) {
        const { result, failure } = await call("open", [{ name: blob.name, blob }], {});
        const tar =
          result &&
          (
            await call(
              "download",
              "tar",
              result.members.map(({ index }) => index),
            )
          ).result;
        const digest = tar && new Uint8Array(await crypto.subtle.digest("SHA-256", await tar.arrayBuffer()));
        all.push(failure?.code ?? [...digest].map((byte) => byte.toString(16).padStart(2, "0")).join(""));
      }
      return all;
    });
    expect(results.filter((result) => result.length === 64).length).toBeGreaterThan(100);
    for (const [index, path] of CORPUS.entries()) {
      const { tar, code } = await expected(path);
      expect(results[index], path).toBe(tar ?? code);
    }
  });

  test("the browser export takes a Uint8Array, and needs nothing of Node", async () => {
    const { default: entry } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).exports["."].browser;
    const path = join(ROOT, "corpus/installers/checked.run");
    const blank = await (await open()).context().newPage();
    const given = [readFileSync(join(ROOT, entry), "utf8"), [...readFileSync(path)]];
    // As text, since the test runner would rewrite the import.
    const result = await blank.evaluate(`(async ([source, bytes]) => {
      const { inspect, plan, toTar } = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
      const planned = await plan(await inspect([{ name: "a", bytes: Uint8Array.from(bytes) }]));
      return { tar: [...toTar(planned)].flatMap((piece) => [...piece]), codes: planned.findings.map(({ code }) => code) };
    })(${JSON.stringify(given)})`);
    expect({ ...result, tar: sha256(Buffer.from(result.tar)) }).toEqual(await expected(path));
  });

  test.skipIf(!hasPeer("makeself"))(
    "a 200 MB installer shows each pass going forward, and outlasts a save that is cancelled",
    async () => {
      const folder = scratch();
      const data = Buffer.alloc(200e6, randomFillSync(Buffer.alloc(2 ** 20 + 1)));
      mkdirSync(join(folder, "payload"));
      writeFileSync(join(folder, "payload/data"), data);
      expect(spawnSync("makeself", ["--nocomp", "payload", "large.run", "Large", "echo"], { cwd: folder }).status).toBe(
        0,
      );
      const page = await open();
      await page.evaluate(() => {
        window.drawn = new Set();
        const doing = document.getElementById("doing");
        new MutationObserver(() => window.drawn.add(doing.textContent)).observe(doing, { childList: true });
      });
      await choose(page, [join(folder, "large.run")]);
      const drawn = await page.evaluate(() => [...window.drawn]);
      const steps = drawn
        .map((text) => /^Reading large.run, pass (\d+): ([\d.]+) ([kM])B of 200.0 MB$/.exec(text))
        .flatMap((found) => (found ? 1000 * found[1] + found[2] / (found[3] === "k" ? 1000 : 1) : []));
      // How many are shown depends on the machine's speed.
      expect(steps).not.toEqual([]);
      expect(steps).toEqual(steps.toSorted((a, b) => a - b));
      expect(await page.locator("li .check").textContent()).toMatch(/^verified/);

      const names = [];
      page.on("download", (download) => names.push(download.suggestedFilename()));
      await page.evaluate(() => {
        for (const button of [".member-bar .primary", "#cancel"]) document.querySelector(button).click();
      });
      expect(await page.locator("#notice").textContent()).toContain("Cancelled.");
      expect(sha256((await saved(page, "Save data")).bytes)).toBe(sha256(data));
      expect(names).toEqual(["data"]);
    },
  );
});
