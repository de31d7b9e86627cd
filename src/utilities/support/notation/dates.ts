import type { ByteString } from "../../../core/bytes.js";

export const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

/** A time in seconds. It is missing if the date has no year, and so depends on when the archive is unpacked. */
export interface Moment {
  readonly seconds: number | undefined;
}

const DAY_AND_TIME = String.raw`(?<month>\d\d)(?<day>\d\d)(?<hour>\d\d)(?<minute>\d\d)`;
const YEAR = String.raw`(?<year>\d\d|\d{4})?`;
const SECOND = String.raw`(?:\.(?<second>\d\d))?`;
const CLOCK_TIME = String.raw`(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,]\d+)?)?`;
const ZONE = String.raw` ?(?:Z|UTC|GMT|(?<zone>[-+]\d\d):?(?<zoneMinute>\d\d))?`;
const NAMED = `(?<month>${MONTHS.join("|")})[a-z]*`;
const WEEKDAY = "(?:[A-Z][a-z]{2},? +)?";

const whole = (form: string): RegExp => new RegExp(`^${form}$`);
const POSIX_STAMP = whole(YEAR + DAY_AND_TIME + SECOND);
/** Archivers that printed the years since 1900 went on from 99 to 100, some with "19" before that. */
const OLD_STAMP = whole(String.raw`${DAY_AND_TIME}(?:19(?=1\d\d))?(?<year>1?\d\d|\d{4})?${SECOND}`);

/** `[[CC]YY]MMDDhhmm[.ss]`, the form of `touch -t`. */
export function parsePosixStamp(text: ByteString): Moment | undefined {
  return parse(text, POSIX_STAMP);
}

/** `MMDDhhmm[[CC]YY][.ss]`, which System V and early GNU `touch` took as their first operand. */
export function parseOldStamp(text: ByteString): Moment | undefined {
  return parse(text, OLD_STAMP);
}

/** The absolute forms of `touch -d`: seconds after "@", ISO 8601, and the dates of mail and of `date`. */
export function parseDate(text: ByteString): Moment | undefined {
  if (/^@\d{1,11}$/.test(text)) return { seconds: Number(text.slice(1)) };
  const forms = [
    String.raw`(?<year>\d{4})(?<sign>[-/])(?<month>\d\d?)\k<sign>(?<day>\d\d?)(?:[ T]${CLOCK_TIME})?${ZONE}`,
    String.raw`${WEEKDAY}(?<day>\d\d?) ${NAMED} (?<year>\d{4})(?: ${CLOCK_TIME})?${ZONE}`,
    String.raw`${WEEKDAY}${NAMED} +(?<day>\d\d?) ${CLOCK_TIME}${ZONE} (?<year>\d{4})`,
  ];
  return forms.map((form) => parse(text, whole(form))).find((moment) => moment);
}

function parse(text: ByteString, form: RegExp): Moment | undefined {
  const fields = text.length < 64 ? form.exec(text)?.groups : undefined;
  if (!fields) return undefined;
  const field = (name: string): number => Number(fields[name] ?? 0);
  const month = MONTHS.includes(fields.month ?? "") ? MONTHS.indexOf(fields.month ?? "") : field("month") - 1;
  // POSIX puts the years 69 to 99 in the twentieth century.
  const year = fields.year?.length === 4 ? field("year") : field("year") + (field("year") < 69 ? 2000 : 1900);
  const date = new Date(Date.UTC(year, month, field("day"), field("hour"), field("minute")));
  if (date.getUTCMonth() !== month || field("hour") > 23 || field("minute") > 59 || field("second") > 61)
    return undefined;
  const offset = field("zone") * 3600 + field("zoneMinute") * (fields.zone?.[0] === "-" ? -60 : 60);
  return { seconds: fields.year ? date.getTime() / 1000 + field("second") - offset : undefined };
}
