import type { Progress } from "../core/progress.js";
import { isTerminal } from "../disk/descriptors.js";
import { STDERR, showStatus } from "./output.js";

const BAR_WIDTH = 20;
const MILLISECONDS_BEFORE_FIRST_DRAW = 1000;
const MILLISECONDS_BETWEEN_DRAWS = 100;

/** Where a pass over some bytes was first seen, for its speed. */
export interface PassStart {
  readonly done: number;
  readonly time: number;
}

let isVisible: boolean | undefined;
let nextDraw = MILLISECONDS_BEFORE_FIRST_DRAW;
let start: PassStart | undefined;
let last: Progress | undefined;

/** Draws a bar once the run has lasted a second, if standard error is a terminal. */
export function showProgress(progress: Progress): void {
  // Members are read while they are written, and one bar is enough.
  if (last?.phase === "writing" && progress.phase === "reading") return;
  // `performance` takes milliseconds to load.
  const time = process.uptime() * 1000;
  const isNewPass = !last || progress.done < last.done || progress.total !== last.total;
  if (!start || isNewPass) start = { done: progress.done, time };
  last = progress;
  if (time < nextDraw) return;
  nextDraw = time + MILLISECONDS_BETWEEN_DRAWS;
  isVisible ??= process.env.TERM !== "dumb" && isTerminal(STDERR);
  if (isVisible) showStatus(progressLine(progress, start, time));
}

/** It fits in 64 columns. */
export function progressLine({ phase, done, total }: Progress, start: PassStart, time: number): string {
  const label = phase === "reading" ? "Reading" : "Writing";
  if (!total) return `${label} ${amount(done)}`;
  const left = done > start.done ? `, ${clock(((total - done) * (time - start.time)) / (done - start.done))} left` : "";
  return `${label} ${bar(done, total)} ${amount(done)} of ${amount(total)}${left}`;
}

function bar(done: number, total: number): string {
  return `[${"#".repeat(Math.floor((BAR_WIDTH * Math.min(done, total)) / total)).padEnd(BAR_WIDTH, ".")}]`;
}

function amount(bytes: number): string {
  return bytes < 1e9 ? `${Math.round(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
}

function clock(milliseconds: number): string {
  const seconds = Math.ceil(Math.max(milliseconds, 0) / 1000);
  return `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
}
