import { type Place, placeOf } from "../../base/place.js";
import { MINUTE, type Millis } from "../../base/time.js";
import type { EventSink } from "../events.js";
import type { Lane } from "./kernel/lane.js";
import { TALLY_PERIOD as PERIOD, Slot, TallySlot } from "./kernel/layout.js";
import type { Site } from "./plan.js";

/** Counts one kind of bulk message. */
class Tally {
  /** In the open period, and in all. */
  count = 0;
  total = 0;
  time = Number.NaN;
  until = Number.NaN;
  place: Place | undefined = undefined;

  constructor(
    readonly type: string,
    private readonly locate: (block: Place) => Place,
  ) {}

  add(count: number, block: Place, time: Millis, until = time): void {
    if (this.count === 0) {
      this.time = time;
      this.place = this.locate(block);
    }
    this.count += count;
    this.total += count;
    this.until = until;
  }
}

/** A line's bulk traffic, sent to the judge as a few events each period. */
export class Tallies {
  private place: Place | undefined;
  /**
   * A period that simply follows another in the same minute keeps no copy of its blocks for the report. Evidence is
   * nearly always from the first of a window, or the first after some event.
   */
  private routine = false;
  /** When the next period would end if it were such a one. */
  private routineEnd: Millis = Infinity;
  private readonly locate = (block: Place): Place => {
    const { file, frame, seconds, nanos } = block;
    if (this.place?.frame !== frame || this.place.file !== file)
      this.place = this.routine ? { file, frame, seconds, nanos } : placeOf(block);
    return this.place;
  };
  readonly traffic = new Tally("traffic", this.locate);
  readonly zeroQuotes = new Tally("zero-quote", this.locate);
  readonly quotes = new Tally("quote", this.locate);
  readonly trades = new Tally("trade", this.locate);
  readonly openInterest = new Tally("open-interest", this.locate);
  /** When the open period began, or Infinity. */
  since: Millis = Infinity;
  private end: Millis = -Infinity;
  /** Of the open period. Periods share it while it stays the same. */
  private fields: { line: number; site: Site | undefined; retransmitted: boolean };
  /** In the order of the kernel's Tallied. */
  private readonly all = [this.traffic, this.zeroQuotes, this.quotes, this.trades, this.openInterest];

  constructor(
    line: number,
    private readonly sink: EventSink,
  ) {
    this.fields = { line, site: undefined, retransmitted: false };
  }

  /** Call before adding a block's messages. */
  prepare(site: Site | undefined, retransmitted: boolean, time: Millis): void {
    const alike = this.isOf(site, retransmitted);
    if (time < this.end && alike) return;
    this.flush();
    this.since = time;
    this.end = (Math.floor(time / PERIOD) + 1) * PERIOD;
    this.routine = this.end === this.routineEnd;
    this.routineEnd = this.end % MINUTE === 0 ? Infinity : this.end + PERIOD;
    if (!alike) this.fields = { line: this.fields.line, site, retransmitted };
  }

  /** False if the open period could not take live blocks from the site. */
  lend(lane: Lane, site: Site | undefined): boolean {
    const open = this.since !== Infinity;
    lane.write(Slot.PeriodStart, this.since);
    lane.write(Slot.PeriodEnd, open ? this.end : Infinity);
    lane.write(Slot.RoutineEnd, open ? (this.routine ? this.end : Infinity) : this.routineEnd);
    return !open || this.isOf(site, false);
  }

  collect(lane: Lane, site: Site | undefined): void {
    const { all } = this;
    if (lane.read(Slot.Tallies + TallySlot.Amount) === 0) return;
    this.prepare(site, false, lane.read(Slot.PeriodStart));
    for (let index = 0, at = Slot.Tallies; index < all.length; index++, at += TallySlot.Count) {
      const amount = lane.take(at + TallySlot.Amount);
      if (amount > 0)
        all[index]?.add(amount, lane.marked(index), lane.read(at + TallySlot.Time), lane.read(at + TallySlot.Until));
    }
  }

  flushIfOver(now: Millis): void {
    if (now >= this.end) this.flush();
  }

  /** Call before any other event of the line, which must not fall inside a tally. */
  flush(): void {
    if (this.since === Infinity) return;
    const { fields } = this;
    for (const tally of this.all) {
      const { type, time, until, count, place } = tally;
      if (count > 0 && place) this.sink.event({ type, time, fields, place, count, until });
      tally.count = 0;
    }
    this.since = Infinity;
    this.end = -Infinity;
  }

  private isOf(site: Site | undefined, retransmitted: boolean): boolean {
    return site === this.fields.site && retransmitted === this.fields.retransmitted;
  }
}
