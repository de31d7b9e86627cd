import { readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { through } from "../../codecs/support.js";
import { collection, DAMAGED } from "../../collection/support.js";
import { hasPeer } from "../../support/peers.js";

const installer = (version, host = "example.invalid", more = "") => `#!/bin/sh
v=${version}
mkdir -p ~/.acme
curl -fsSL -o ~/.acme/acme "https://${host}/acme/v$v/acme-$(uname -m)"
${more}
`;
const MOVED = installer("1.0.0", "other.invalid");

function place(files) {
  const made = collection(files);
  return { ...made, run: (line) => made.run(line.split(" ")), read: (name) => readFileSync(made.path(name), "utf8") };
}

describe("audit", () => {
  test("passes the next release, and gives the rule that a changed one needs", () => {
    const { run, read, write } = place({ "a.sh": installer("1.0.0"), "b.sh": installer("1.1.0"), "c.sh": MOVED });
    expect(["--write-allow r a.sh", "--allow r b.sh"].map((line) => run(`audit ${line}`).status)).toEqual([0, 0]);
    const { status, stdout } = run("audit --allow r c.sh");
    expect([status, stdout.includes(".acme")]).toEqual([1, false]);
    expect(stdout).toMatch(/^r:\d+: nothing uses this rule: download +https:..example/m);
    write({ r: read("r") + /^ {2}download .*/m.exec(stdout)[0] });
    expect(JSON.parse(run("audit --allow r --format json c.sh").stdout)).toMatchObject({
      ok: true,
      effects: [],
      gate: { by: "allow" },
    });
  });

  test("writes its rules over no script", () => {
    const { run, read } = place({ "a.sh": MOVED, "b.sh": MOVED });
    expect([run("audit --write-allow a.sh b.sh").status, read("a.sh")]).toEqual([2, MOVED]);
  });

  test.each(["text", "json"])("takes no %s report for the earlier script", (format) => {
    const { run, write } = place({ "a.sh": MOVED });
    write({ saved: run(`audit --format ${format} a.sh`).stdout });
    expect(run("audit --against saved a.sh")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("no script"),
    });
  });
});

describe("check", () => {
  const news = ({ archives }) =>
    archives.flatMap(({ name, findings }) =>
      findings.filter(({ known, severity }) => !known && severity !== "info").map(({ code }) => `${name} ${code}`),
    );

  test("keeps each script to its own rules, and fails damage and what is no longer a script", () => {
    const { run, json, write } = place({ "v/a.sh": installer("1.0.0"), "v/b.sh": MOVED, "v/c": MOVED });
    expect(run("check --write-allow r v").status).toBe(0);
    write({
      "v/a.sh": MOVED,
      "v/b.sh": MOVED.replace("1.0.0", "2.0"),
      "v/c": "#!/usr/bin/perl\nunlink;\n",
      "v/d": DAMAGED,
    });
    const report = json(["check", "--allow", "r", "v"]);
    expect([news(report), report.gone]).toEqual([["v/a.sh not-allowed", "v/d check-failed"], ["v/c"]]);
    expect(report.unusedRules[0].text).toContain("example.invalid");
  });

  test("with a baseline sees a changed URL and a new package", () => {
    const { run, write, read } = place({ "v/a.sh": installer("1.0.0", undefined, "apt-get install jq") });
    run("check --scripts --write-baseline k v");
    expect(read("k")).not.toContain("curl -fsSL");
    write({ "v/a.sh": installer("1.0.0", "other.invalid", "apt-get install jq nmap") });
    const { status, stdout } = run("check --scripts --baseline k v");
    expect([status, ...["other.invalid", "nmap"].map((word) => stdout.includes(word))]).toEqual([1, true, true]);
  });

  test("with a stored baseline of version 2 knows the same deeds in other bytes, and no others", () => {
    const stored = readFileSync(new URL("baseline-v2.fixture", import.meta.url));
    const script = (name) => `#!/bin/sh\n# Moved.\nrm /opt/${name}\n`;
    const { run } = place({ k: stored, "v/a.sh": script("a"), "v/b.sh": script("c") });
    expect(run("check --scripts --baseline k v").stdout).toMatch(
      /^dangerous +v\/b\.sh\n.*\/opt\/c.*Failed: 1 archive/s,
    );
  });

  test.runIf(hasPeer("makeself"))("passes a harmless makeself installer, and no other", () => {
    const { run, folder, path } = place({ "app/README": "", "v/README": "" });
    const make = (setup) => {
      writeFileSync(path("app/setup.sh"), `#!/bin/sh\n${setup}\n`, { mode: 0o755 });
      through("makeself -q app v/app.run App ./setup.sh", "", { cwd: folder, stdio: "pipe" });
    };
    make("echo hello");
    run("check --write-allow r v");
    const statuses = ["echo hello again", "rm ~/a"].map((setup) => {
      make(setup);
      return run("check --allow r v").status;
    });
    expect(statuses).toEqual([0, 1]);
  });
});
