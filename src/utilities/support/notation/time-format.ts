import { type ByteString, quote } from "../../../core/bytes.js";
import { HOST_DEPENDENT } from "../../../sandbox/marks.js";
import { type Call, Unsupported } from "../../call.js";
import { exported } from "../host/environment.js";

const DAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");
const SHORTHANDS: Readonly<Record<string, string>> = {
  c: "%a %b %e %T %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};
const DAY = 86_400_000;
/** The years 1000 to 9999, whose numbers need no padding. */
const [EARLIEST, LATEST] = [-30_610_137_600, 253_402_214_399];

/** The time zone that a program would use. The fake host's is UTC, and a real one's may be any. */
export function timeZoneOf(call: Call): ByteString {
  const zone = exported(call, "TZ");
  if (zone === undefined) call.addMarks(HOST_DEPENDENT);
  return zone === undefined || /^(?:|UTC0?|Etc\/UTC)$/.test(zone) ? "UTC" : zone;
}

/** As strftime in the C locale. `gnu` adds what only `date` has. */
export function formatTime(call: Call, format: ByteString, seconds: number, zone: ByteString, gnu = false): ByteString {
  if (!(seconds >= EARLIEST && seconds <= LATEST)) throw new Unsupported("so distant a time");
  call.budget.step(1 + format.length / 4);
  const offset = offsetOf(call, zone, seconds);
  const time = new Date((seconds + offset) * 1000);
  const expand = (text: ByteString): ByteString =>
    text.replace(/%([-_0^]?)(:z|.?)/gs, (whole, flag: string, key: string) => {
      const number = numberField(time, key);
      if (number) {
        const [value, width, filler] = number;
        return flag === "-" ? String(value) : String(value).padStart(width, { _: " ", 0: "0" }[flag] ?? filler);
      }
      const shorthand = SHORTHANDS[key];
      const word = shorthand ? expand(shorthand) : (wordField(time, key) ?? zoneField(key));
      if (word === undefined || (flag && !(flag === "^" && /[aAbBh]/.test(key)))) {
        throw new Unsupported(`the time format ${quote(whole)}`);
      }
      return flag ? word.toUpperCase() : word;
    });
  const zoneField = (key: string): string | undefined => {
    const distance = (offset < 0 ? "-" : "+") + new Date(Math.abs(offset) * 1000).toISOString().slice(11, 16);
    const known = { s: String(seconds), z: distance.replace(":", ""), Z: zone === "UTC" ? zone : undefined };
    return { ...known, ...(gnu && { ":z": distance, N: "000000000" }) }[key];
  };
  return expand(format);
}

function offsetOf(call: Call, zone: ByteString, seconds: number): number {
  if (zone === "UTC") return 0;
  call.budget.step(100);
  const [, sign, hours, minutes] = /GMT(?:([-+])(\d\d):(\d\d))?$/.exec(zoneName(zone, seconds)) ?? ["none"];
  const offset = (Number(hours ?? 0) * 60 + Number(minutes ?? 0)) * 60;
  return sign === "-" ? -offset : offset;
}

/** Copies of the database of zones differ before 1970, and only a name spelled as it is there names a file. */
function zoneName(timeZone: ByteString, seconds: number): string {
  try {
    if (/^(?:[A-Z][a-z]*S?\/)?[A-Z][a-z]\w*$/.test(timeZone) && seconds >= 0) {
      return new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" }).format(seconds * 1000);
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw new Unsupported(`the time zone ${quote(timeZone)}`);
}

function wordField(time: Date, key: string): string | undefined {
  const [A = "", B = ""] = [DAYS[time.getUTCDay()], MONTHS[time.getUTCMonth()]];
  const p = time.getUTCHours() < 12 ? "AM" : "PM";
  const b = B.slice(0, 3);
  return { A, a: A.slice(0, 3), B, b, h: b, p, P: p.toLowerCase(), n: "\n", t: "\t", "%": "%" }[key];
}

/** A number with its width and what pads it. */
function numberField(time: Date, key: string): [number, number, string] | undefined {
  const [year, hour, weekday] = [time.getUTCFullYear(), time.getUTCHours(), time.getUTCDay()];
  const dayOfYear = (date: Date): number => Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0)) / DAY);
  const sinceMonday = (weekday + 6) % 7;
  // An ISO week belongs to the year of its Thursday.
  const thursday = new Date(time.getTime() + (3 - sinceMonday) * DAY);
  const value = {
    C: Math.floor(year / 100),
    d: time.getUTCDate(),
    e: time.getUTCDate(),
    g: thursday.getUTCFullYear() % 100,
    G: thursday.getUTCFullYear(),
    H: hour,
    I: hour % 12 || 12,
    j: dayOfYear(time) + 1,
    k: hour,
    l: hour % 12 || 12,
    m: time.getUTCMonth() + 1,
    M: time.getUTCMinutes(),
    S: time.getUTCSeconds(),
    u: sinceMonday + 1,
    U: Math.floor((dayOfYear(time) + 7 - weekday) / 7),
    V: Math.floor(dayOfYear(thursday) / 7) + 1,
    w: weekday,
    W: Math.floor((dayOfYear(time) + 7 - sinceMonday) / 7),
    y: year % 100,
    Y: year,
  }[key];
  return value === undefined ? undefined : [value, { j: 3, u: 1, w: 1 }[key] ?? 2, "ekl".includes(key) ? " " : "0"];
}
