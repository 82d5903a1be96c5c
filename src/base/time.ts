/** Milliseconds since 1970 UTC, with a fraction: close enough to order and window events. Evidence keeps a Timestamp. */
export type Millis = number;

/** An exact time, as a capture holds it. */
export interface Timestamp {
  seconds: number;
  nanos: number;
}

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;

export function millisOf({ seconds, nanos }: Timestamp): Millis {
  return seconds * 1000 + nanos / 1e6;
}

/** To the microsecond: a double holds no finer part of today's dates. */
export function timestampOf(time: Millis): Timestamp {
  const micros = Math.round(time * 1000);
  return { seconds: Math.floor(micros / 1e6), nanos: (micros % 1e6) * 1000 };
}

/** ISO 8601 in UTC with nine decimals, the form of every time in JSON. */
export function isoTime({ seconds, nanos }: Timestamp): string {
  return `${new Date(seconds * 1000).toISOString().slice(0, -5)}.${String(nanos).padStart(9, "0")}Z`;
}

export function isoOf(time: Millis): string {
  return isoTime(timestampOf(time));
}

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(ms|millis(econds?)?)$/, 1],
  [/^(s|secs?|seconds?)$/, SECOND],
  [/^(m|mins?|minutes?)$/, MINUTE],
  [/^(h|hrs?|hours?)$/, HOUR],
];

/** Ten years. Added to any time, it still gives a date. */
const LONGEST_DURATION = 87_600 * HOUR;

/** Reads "90s", "5 min" or "1h 30m". */
export function parseDuration(text: string): Millis | undefined {
  const lower = text.trim().toLowerCase();
  if (lower === "0") return 0;
  if (!/^(\d+(\.\d+)? *[a-z]+ *)+$/.test(lower)) return undefined;
  let total = 0;
  for (const [, amount, unit = ""] of lower.matchAll(/([\d.]+) *([a-z]+)/g)) {
    const size = UNITS.find(([names]) => names.test(unit))?.[1];
    if (size === undefined) return undefined;
    total += Number(amount) * size;
  }
  return total <= LONGEST_DURATION ? total : undefined;
}

/** "40 ms", "1.5 s", "5 min", "1 h 30 min". */
export function formatDuration(length: Millis): string {
  if (length !== 0 && Math.abs(length) < SECOND) return `${Number(length.toPrecision(3))} ms`;
  if (length < MINUTE) return `${Number((length / SECOND).toFixed(1))} s`;
  const seconds = Math.round(length / SECOND);
  const parts = [`${Math.floor(seconds / 3600)} h`, `${Math.floor(seconds / 60) % 60} min`, `${seconds % 60} s`];
  return parts.filter((part) => !part.startsWith("0 ")).join(" ");
}

/** Reads "9:30", "09:30:15" or "7:45 PM" as seconds after midnight on the wall clock. */
export function parseTimeOfDay(text: string): number | undefined {
  const match = /^(\d{1,2})(?::([0-5]\d)(?::([0-5]\d))?)?\s*(?:([ap])\.?m\.?)?$/i.exec(text.trim());
  if (!match) return undefined;
  const [, hours, minutes, seconds, half] = match;
  let hour = Number(hours);
  if (half === undefined ? minutes === undefined || hour > 23 : hour < 1 || hour > 12) return undefined;
  if (half !== undefined) hour = (hour % 12) + (half.toLowerCase() === "p" ? 12 : 0);
  return hour * 3600 + Number(minutes ?? 0) * 60 + Number(seconds ?? 0);
}
