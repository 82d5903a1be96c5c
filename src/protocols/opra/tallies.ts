import { type Place, placeOf } from "../../base/place.js";
import { MINUTE, type Millis, SECOND } from "../../base/time.js";
import type { EventSink } from "../events.js";
import type { Block } from "./block.js";
import type { Site } from "./plan.js";

/** Tallies end on multiples of this, so none straddles the edge of a window given in whole minutes. */
const PERIOD = 5 * SECOND;

/** Counts one kind of bulk message. */
export class Tally {
  count = 0;
  time = Number.NaN;
  until = Number.NaN;
  place: Place | undefined = undefined;

  constructor(
    readonly type: string,
    private readonly locate: (block: Block) => Place,
  ) {}

  add(count: number, block: Block, time: Millis): void {
    if (this.count === 0) {
      this.time = time;
      this.place = this.locate(block);
    }
    this.count += count;
    this.until = time;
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
  private previousEnd: Millis = -Infinity;
  private readonly locate = (block: Block): Place => {
    const { file, frame, seconds, nanos } = block;
    if (this.place?.frame !== frame || this.place.file !== file)
      this.place = placeOf(this.routine ? { file, frame, seconds, nanos } : block);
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
  private site: Site | undefined;
  private retransmitted = false;
  private readonly all = [this.traffic, this.zeroQuotes, this.quotes, this.trades, this.openInterest];

  constructor(
    private readonly line: number,
    private readonly sink: EventSink,
  ) {}

  /** Call before adding a block's messages. */
  prepare(block: Block, time: Millis): void {
    if (time < this.end && block.site === this.site && block.retransmitted === this.retransmitted) return;
    this.flush();
    this.since = time;
    this.end = (Math.floor(time / PERIOD) + 1) * PERIOD;
    this.routine = this.end === this.previousEnd + PERIOD && this.previousEnd % MINUTE !== 0;
    this.previousEnd = this.end;
    this.site = block.site;
    this.retransmitted = block.retransmitted;
  }

  flushIfOver(now: Millis): void {
    if (now >= this.end) this.flush();
  }

  /** Call before any other event of the line, which must not fall inside a tally. */
  flush(): void {
    if (this.since === Infinity) return;
    const fields = { line: this.line, site: this.site, retransmitted: this.retransmitted };
    for (const tally of this.all) {
      const { type, time, until, count, place } = tally;
      if (count > 0 && place) this.sink.event({ type, time, fields, place, count, until });
      tally.count = 0;
    }
    this.since = Infinity;
    this.end = -Infinity;
  }
}
