import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { JAIL } from "../differential/compare.js";
import { tarFrom } from "./tar.js";

/** As root, so that no mode keeps a tool from writing. */
const AS_ROOT = ["--uid", "0", "--gid", "0", "--cap-drop", "ALL", "--cap-add", "CAP_DAC_OVERRIDE"];
const DRIVER = String.raw`export LC_ALL=C.UTF-8; umask 022; ulimit -t 60; cd /tmp; tar -xof -; ulimit -f 4096
. ./commands < /dev/null > /dev/null 2>&1
cd /tmp/out; find . -mindepth 2 -printf '%P\0%y\0%m\0%l\0'; printf '\0\0\0\0'; find . -type f -exec md5sum -z {} +`;

/** What each command leaves of its archive, by path. One jail serves them all. */
function runReal(jobs) {
  const commands = jobs.map(({ command }, index) => `cd /tmp/out/${index} && ${command} /tmp/${index}.in\n`);
  const records = jobs.flatMap(({ archive }, index) => [
    { name: `${index}.in`, data: archive },
    { name: `out/${index}/` },
  ]);
  const input = Buffer.from(tarFrom([...records, { name: "commands", data: commands.join("") }]), "latin1");
  const words = [...JAIL, ...AS_ROOT, "dash", "-c", DRIVER];
  const { status, stdout, stderr } = spawnSync("bwrap", words, { input, maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`the tools could not be run in bubblewrap: ${stderr}`);
  const fields = stdout.toString("latin1").split("\0");
  const end = fields.findIndex((field, at) => at % 4 === 0 && field === "");
  const digests = new Map(fields.slice(end + 4).map((line) => [line.slice(36), line.slice(0, 32)]));
  const results = jobs.map(() => []);
  for (let at = 0; at < end; at += 4) {
    const [path, type, mode, target] = fields.slice(at, at + 4);
    const [, index, name] = /^(\d+)\/(.*)$/s.exec(path);
    results[index].push(line(name, type, Number.parseInt(mode, 8), type === "f" ? digests.get(path) : target));
  }
  return results.map((lines) => lines.sort());
}

/** How a tool spells the letters outside ASCII depends on its locale, so all words that have one count as alike. */
function line(name, type, mode, content) {
  const text = `${name} ${type}${type === "f" && mode & 0o100 ? "x" : ""} ${content}`;
  return text.replace(/[^/ ]*[\x80-\xff][^/ ]*/g, "?");
}

export const installerOf = ({ use, archive }) =>
  Buffer.from(`#!/bin/sh\ntail -n +4 "$0" > p.in; ${use} p.in; rm p.in\nexit 0\n${archive}`, "latin1");

/** What `extract --allow-symlinks` would write, and whether it would exit with status 0. */
async function simulate({ inspect, plan }, one) {
  try {
    const inspection = await inspect([{ name: "installer", bytes: installerOf(one) }], { effects: false });
    const { entries, ok } = await plan(inspection, { allowSymlinks: true });
    // Data that the tool would not reach is saved beside the members.
    const saved = inspection.findings.filter(({ code }) => code === "leftover-data").map(({ member }) => member);
    const members = entries.filter(({ action, name }) => action === "write" && !saved.includes(name));
    return { members: members.map(({ member }) => lineOf(member)).sort(), ok, findings: inspection.findings };
  } catch (error) {
    if (error.name !== "SafesharError") throw new Error(`the simulation crashed on seed ${one.seed}`, { cause: error });
    return { members: [], ok: false, findings: [{ code: error.code, message: error.message }] };
  }
}

function lineOf({ path, type, mode, content, target = "" }) {
  if (type !== "file") return line(path, type === "directory" ? "d" : "l", mode, target);
  return line(path, "f", mode, createHash("md5").update(content).digest("hex"));
}

/**
 * `same` if every peer leaves our members, `reported` if the exit status is not 0, and otherwise `silent`.
 * With `triesAll` the peers also get what was reported, and `needless` is a report of members that all agree on.
 */
export async function compare(library, cases, triesAll = false) {
  const results = [];
  for (const one of cases) results.push({ ...one, simulated: await simulate(library, one), differing: [] });
  const tried = results.filter(({ simulated }) => triesAll || simulated.ok);
  const jobs = tried.flatMap((result) => result.peers.map((command) => ({ command, archive: result.archive, result })));
  for (const [index, members] of runReal(jobs).entries()) {
    const { command, result } = jobs[index];
    if (members.join("\0") !== result.simulated.members.join("\0")) result.differing.push({ command, members });
  }
  return results.map((result) => {
    const agrees = result.differing.length === 0;
    if (result.simulated.ok) return { ...result, verdict: agrees ? "same" : "silent" };
    return { ...result, verdict: agrees && triesAll ? "needless" : "reported" };
  });
}
