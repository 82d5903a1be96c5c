import { DateTime, IANAZone } from "luxon";
import { HOUR, MINUTE, type Millis } from "./time.js";

/** What the exchanges' own documents call their zones. */
const LABELS: Record<string, string> = {
  "America/New_York": "ET",
  "America/Chicago": "CT",
  "Asia/Hong_Kong": "HKT",
  "Europe/London": "UK time",
};

export function isZone(name: string): boolean {
  return Rules.of(name).isValid;
}

/** Reads a date with the year first, or with its month by name, as YYYY-MM-DD. 07/12/2026 is ambiguous, and refused. */
export function parseDate(text: string): string | undefined {
  const match = /^(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})$/.exec(text.trim());
  if (!match) {
    const words = text.trim().replace(/[\s,-]+/g, " ");
    const named = ["d MMM yyyy", "d MMMM yyyy", "MMM d yyyy", "MMMM d yyyy"].map((form) =>
      DateTime.fromFormat(words, form, { locale: "en" }),
    );
    return named.find(({ isValid }) => isValid)?.toISODate() ?? undefined;
  }
  return DateTime.utc(Number(match[1]), Number(match[2]), Number(match[3]), { locale: "en" }).toISODate() ?? undefined;
}

const MOST_HOURS = 10_000;

/** Asking Intl is slow, so it is asked only about each hour's ends, unless the clocks change in it. */
class Rules extends IANAZone {
  private static readonly known = new Map<string, Rules>();
  private readonly onTheHour = new Map<number, number>();

  static of(name: string): Rules {
    if (!Rules.known.has(name)) Rules.known.set(name, new Rules(name));
    return Rules.known.get(name) as Rules;
  }

  override offset(time: Millis): number {
    const hour = Math.floor(time / HOUR);
    const offset = this.offsetAt(hour);
    return offset === this.offsetAt(hour + 1) ? offset : super.offset(time);
  }

  private offsetAt(hour: number): number {
    const { onTheHour } = this;
    if (onTheHour.size > MOST_HOURS) onTheHour.clear();
    if (!onTheHour.has(hour)) onTheHour.set(hour, super.offset(hour * HOUR));
    return onTheHour.get(hour) as number;
  }
}

/** The exchange's wall clock, in which people see every time. A time is Millis, or an ISO string from a result. */
export class Zone {
  readonly label: string;
  private readonly rules: Rules;

  constructor(readonly name: string) {
    this.label = LABELS[name] ?? name;
    this.rules = Rules.of(name);
  }

  /** The instant at which the wall clock shows `secondOfDay`, `days` after `date`. */
  instant(date: string, secondOfDay: number, days = 0): Millis {
    const time = {
      hour: Math.floor(secondOfDay / 3600),
      minute: Math.floor(secondOfDay / 60) % 60,
      second: secondOfDay % 60,
    };
    return DateTime.fromISO(date, { zone: this.rules, locale: "en" }).plus({ days }).set(time).toMillis();
  }

  date(time: Millis | string): string {
    return this.local(time).slice(0, 10);
  }

  /** "10:26:30", with up to nine `decimals` of an ISO string's second. */
  clock(time: Millis | string, decimals = 0): string {
    const fraction = decimals > 0 && typeof time === "string" ? time.slice(-11, -10 + decimals) : "";
    return this.local(time).slice(11, 19) + fraction;
  }

  /** "2026-07-25 10:26:30 ET". */
  full(time: Millis | string, decimals = 0): string {
    return `${this.date(time)} ${this.clock(time, decimals)} ${this.label}`;
  }

  /** "2026-07-25 08:20:00 to 11:00:25 ET". */
  span(from: Millis | string, to: Millis | string): string {
    const endDate = this.date(to) === this.date(from) ? "" : `${this.date(to)} `;
    return `${this.date(from)} ${this.clock(from)} to ${endDate}${this.clock(to)} ${this.label}`;
  }

  private local(time: Millis | string): string {
    const millis = typeof time === "string" ? Date.parse(time) : Math.floor(time);
    return new Date(millis + this.rules.offset(millis) * MINUTE).toJSON() ?? "";
  }
}
