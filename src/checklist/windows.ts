import { type Millis, parseTimeOfDay } from "../base/time.js";
import type { Spot } from "../base/yaml/yaml-file.js";
import type { Zone } from "../base/zone.js";
import type { Window } from "./model.js";
import type { WindowText } from "./schema.js";
import type { Scope } from "./scope.js";

export const ALWAYS: Window = { from: -Infinity, to: Infinity, tolerance: 0 };

const HALF_DAY = 12 * 3600;

/** Turns a script's wall-clock times into instants on the day of the test. */
export class Timetable {
  constructor(
    private readonly date: string | undefined,
    private readonly zone: Zone,
  ) {}

  /** A window with no `to` lasts until the first of `starts` that is later than its own. */
  window(written: WindowText, spot: Spot, scope: Scope, starts: readonly Millis[]): Window {
    const from = this.start(written, spot, scope);
    const tolerance = scope.amount(written.tolerance, "duration", spot.at("tolerance")) ?? 0;
    if (written.to === undefined) return { from, to: Math.min(...starts.filter((start) => start > from)), tolerance };
    const [first, last] = [
      timeOfDay(written.from, spot.at("from"), scope),
      timeOfDay(written.to, spot.at("to"), scope),
    ];
    const overnight = last <= first;
    if (overnight && (first < HALF_DAY || last === first)) {
      spot.at("to").fail("this window ends before it starts", "use the 24-hour clock, or add PM");
    }
    return { from, to: this.instant(last, dayOf(written, spot, scope) + Number(overnight), spot), tolerance };
  }

  start(written: WindowText, spot: Spot, scope: Scope): Millis {
    return this.instant(timeOfDay(written.from, spot.at("from"), scope), dayOf(written, spot, scope), spot);
  }

  private instant(secondOfDay: number, days: number, spot: Spot): Millis {
    if (this.date === undefined)
      return spot.failKey("a window needs a date", 'add "date: YYYY-MM-DD" to the checklist');
    return this.zone.instant(this.date, secondOfDay, days);
  }
}

function dayOf({ day }: WindowText, spot: Spot, scope: Scope): number {
  const days = scope.amount(day, "number", spot.at("day")) ?? 0;
  if (Number.isInteger(days) && Math.abs(days) <= 366) return days;
  return spot
    .at("day")
    .fail(`"day" cannot be ${days}`, "count whole days from the checklist's date: -1 is the day before");
}

function timeOfDay(written: string, writtenAt: Spot, scope: Scope): number {
  const [{ typed, spot } = { typed: written, spot: writtenAt }] = scope.expand(written, writtenAt);
  return (
    parseTimeOfDay(typed) ?? spot.fail(`"${typed}" is not a time of day`, "write it as 09:30, 21:15:30 or 9:15 PM")
  );
}
