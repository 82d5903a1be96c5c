import { formatDuration, MINUTE, type Millis, SECOND } from "../base/time.js";
import type { ClockOffset, Finding, Holdings } from "./diagnosis.js";

/** certsheet's own limits. A message can be late by its journey, but never early. */
const MOST_EARLY = 100;
const MOST_LATE = SECOND;
/** From here on, an event may be taken for another step's. */
const SHIFTS_WINDOWS = MINUTE;
const MOST_SECONDS = 1 << 20;

/** Holds the capture's clock against the exchange's. Queues only add delay, so each second's least is kept. */
export class Clock {
  private readonly offsets: Millis[] = [];
  private second = Number.NaN;

  take(captured: Millis, sent: Millis): void {
    const { offsets } = this;
    const [second, offset] = [Math.floor(captured / SECOND), captured - sent];
    if (!(sent > 0) || offsets.length >= MOST_SECONDS) return;
    if (second !== this.second) offsets.push(offset);
    else offsets[offsets.length - 1] = Math.min(offset, offsets.at(-1) as Millis);
    this.second = second;
  }

  offset(): ClockOffset | null {
    const sorted = Float64Array.from(this.offsets).sort();
    const at = (index: number): Millis => Math.round((sorted.at(index) as Millis) * 1000) / 1000;
    if (sorted.length === 0) return null;
    return { median: at((sorted.length - 1) >> 1), least: at(0), most: at(-1), seconds: sorted.length };
  }
}

export function describeOffset(offset: Millis): string {
  return `${formatDuration(Math.abs(offset))} ${offset < 0 ? "before" : "after"} the exchange's timestamps`;
}

/** `readable` is false for a protocol whose timestamps the survey does not know. */
export function clockFindings({ clock, frames }: Holdings, readable: boolean, timetabled: boolean): Finding[] {
  const synchronise = "check that the host follows NTP or PTP (chronyc tracking, or timedatectl)";
  if (!readable) {
    const found = "doctor does not read this protocol's timestamps, so the clock was not held against them";
    return [{ id: "clock", level: "unchecked", found, advice: synchronise }];
  }
  if (!clock) {
    const logsOnly = frames === 0;
    const found = logsOnly
      ? "a log's times are put on UTC by its SendingTimes, so they cannot show the clock's offset"
      : "the input has no live timestamp of the exchange's to hold the clock against";
    return [{ id: "clock", level: logsOnly ? "note" : "unchecked", found, advice: synchronise }];
  }
  const { median } = clock;
  if (median >= -MOST_EARLY && median <= MOST_LATE) return [];
  const shifts = timetabled && Math.abs(median) >= SHIFTS_WINDOWS;
  const cause =
    median < 0 ? "the capture's clock is behind" : "the capture's clock is ahead, or the feed is delayed or replayed";
  const effect = shifts
    ? "events may fall in the wrong step's window"
    : "the times on the sheet will be off by as much";
  return [
    {
      id: "clock",
      level: shifts ? "problem" : "warning",
      found: `frames are stamped ${describeOffset(median)}: ${cause}, and ${effect}`,
      advice: `${synchronise}, then make another trial capture`,
    },
  ];
}
