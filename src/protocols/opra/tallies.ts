import { type Place, placeOf } from "../../base/place.js";
import { MINUTE, type Millis } from "../../base/time.js";
import type { EventSink } from "../events.js";
import type { Lane } from "./kernel/lane.js";
import { TALLY_PERIOD as PERIOD, Slot, Tallied, TallySlot } from "./kernel/layout.js";
import type { Site } from "./plan.js";

/** The event of each Tallied. */
const TYPES = ["traffic", "zero-quote", "quote", "trade", "open-interest"] as const;

const slotOf = (which: Tallied): number => Slot.Tallies + which * TallySlot.Count;

/** A line's bulk traffic, sent to the judge as a few events each period. The counts are in the lane, where the kernel adds to them too. */
export class Tallies {
  /** Of the open period. Periods share it while it stays the same. */
  private fields: { line: number; site: Site | undefined; retransmitted: boolean };
  /** By Tallied, the period's first block, if it was added here. The lane has a mark for any other. */
  private readonly places: (Place | undefined)[] = TYPES.map(() => undefined);

  constructor(
    line: number,
    private readonly sink: EventSink,
    private readonly lane: Lane,
  ) {
    this.fields = { line, site: undefined, retransmitted: false };
    this.close();
    lane.write(Slot.RoutineEnd, Infinity);
  }

  /** When the open period began, or Infinity. */
  get since(): Millis {
    return this.lane.read(Slot.PeriodStart);
  }

  total(which: Tallied): number {
    return this.lane.read(slotOf(which) + TallySlot.Earlier) + this.lane.read(slotOf(which) + TallySlot.Amount);
  }

  /** Call before adding a block's messages. */
  prepare(site: Site | undefined, retransmitted: boolean, time: Millis): void {
    const { lane } = this;
    if (this.since !== Infinity && time < lane.read(Slot.PeriodEnd) && this.isOf(site, retransmitted)) return;
    this.flush();
    this.turnTo(site, retransmitted);
    lane.write(Slot.PeriodStart, time);
    lane.write(Slot.PeriodEnd, (Math.floor(time / PERIOD) + 1) * PERIOD);
  }

  add(which: Tallied, count: number, block: Place, time: Millis): void {
    const { lane } = this;
    const at = slotOf(which);
    const amount = lane.read(at + TallySlot.Amount);
    if (amount === 0) {
      const { file, frame, seconds, nanos } = block;
      const known = this.places.find((place) => place?.frame === frame && place.file === file);
      this.places[which] = known ?? (this.routine ? { file, frame, seconds, nanos } : placeOf(block));
      lane.write(at + TallySlot.Time, time);
    }
    lane.write(at + TallySlot.Amount, amount + count);
    lane.write(at + TallySlot.Until, time);
  }

  /** False if the open period could not take live blocks from the site. */
  lend(site: Site | undefined): boolean {
    if (this.since === Infinity) this.turnTo(site, false);
    return this.isOf(site, false);
  }

  flushIfOver(now: Millis): void {
    if (now >= this.lane.read(Slot.PeriodEnd)) this.flush();
  }

  /** Call before any other event of the line, which must not fall inside a tally. */
  flush(): void {
    const { lane, places, fields } = this;
    if (this.since === Infinity) return;
    for (let which = 0; which < Tallied.Count; which++) {
      const at = slotOf(which);
      const count = lane.take(at + TallySlot.Amount);
      if (count === 0) continue;
      const place = places[which] ?? lane.marked(which);
      places[which] = undefined;
      lane.write(at + TallySlot.Earlier, lane.read(at + TallySlot.Earlier) + count);
      const time = lane.read(at + TallySlot.Time);
      const until = lane.read(at + TallySlot.Until);
      this.sink.event({ type: TYPES[which] as string, time, fields, place, count, until });
    }
    const end = lane.read(Slot.PeriodEnd);
    lane.write(Slot.RoutineEnd, end % MINUTE === 0 ? Infinity : end + PERIOD);
    this.close();
  }

  /**
   * A period that simply follows another in the same minute keeps no copy of its blocks for the report. Evidence is
   * nearly always from the first of a window, or the first after some event.
   */
  private get routine(): boolean {
    return this.lane.read(Slot.PeriodEnd) === this.lane.read(Slot.RoutineEnd);
  }

  private close(): void {
    this.lane.write(Slot.PeriodStart, Infinity);
    this.lane.write(Slot.PeriodEnd, Infinity);
  }

  private turnTo(site: Site | undefined, retransmitted: boolean): void {
    if (!this.isOf(site, retransmitted)) this.fields = { line: this.fields.line, site, retransmitted };
  }

  private isOf(site: Site | undefined, retransmitted: boolean): boolean {
    return site === this.fields.site && retransmitted === this.fields.retransmitted;
  }
}
