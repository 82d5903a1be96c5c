import { placeOf } from "../../base/place.js";
import type { Millis } from "../../base/time.js";
import { byteSize } from "../../base/words.js";
import type { Moment } from "../../net/stream.js";
import type { EventSink } from "../events.js";
import type { Envelope } from "./framer.js";
import type { Link } from "./link.js";
import { Market } from "./market.js";
import { Sampler } from "./sampler.js";
import { AUCTION_PHASES } from "./traits.js";

const MOST_REPLACED = 200_000;

/** One run of InternalSeqNum: from a logon with 0, through any recoveries, to the next such logon. */
export class Feed {
  market = new Market();
  private readonly sampler: Sampler;
  /** The connections that carried it, in order. Only the last one's data is applied. */
  readonly links: Link[] = [];
  /** The last InternalSeqNum received; undefined until there is one, if the input joined part-way. */
  last: number | undefined;
  /** Why the books may be wrong, until a refresh replaces them. */
  doubt: string | undefined;
  private readonly replaced = new Set<number>();

  constructor(
    private readonly sink: EventSink,
    fromStart: boolean,
    private readonly mostBytes: number,
  ) {
    this.sampler = new Sampler(sink, fromStart ? "start-of-day" : "unknown");
    if (fromStart) this.last = 0;
  }

  get dayClosed(): boolean {
    return this.sampler.announced.has("day-close");
  }

  get hadAuction(): boolean {
    return AUCTION_PHASES.some((phase) => this.sampler.announced.has(phase));
  }

  /** Whether any message was about the security, before the latest refresh or since. */
  hasNamed(code: number): boolean {
    return this.market.has(code) || this.replaced.has(code);
  }

  /** Empties the books. With no `doubt`, a snapshot follows that will make them whole. */
  clear(doubt?: string): void {
    for (const code of this.market.codes()) if (this.replaced.size < MOST_REPLACED) this.replaced.add(code);
    this.market = new Market();
    this.doubt = doubt;
  }

  /** From `at` on, the input cannot show that the books build. */
  distrust(reason: string, at: Moment): void {
    this.doubt ??= reason;
    this.sink.blind({ from: at.time, to: at.time, scope: {}, reason, place: placeOf(at) });
  }

  /** Takes a data message. False if it was a copy of one that an earlier connection brought. */
  take(envelope: Envelope, snapshot: boolean, replaying: boolean, time: Millis, at: Moment): boolean {
    const { market, sampler } = this;
    if (!snapshot) {
      const { internalSeqNum } = envelope;
      if (replaying && internalSeqNum <= (this.last ?? -1)) return false;
      this.last = internalSeqNum;
    }
    if (!envelope.layout) return true;
    const fault = market.apply(envelope);
    if (fault !== undefined && this.doubt === undefined) {
      const fields = { connection: this.links.at(-1)?.number ?? null, fault, internalSeqNum: envelope.internalSeqNum };
      this.sink.event({ type: "book-error", time, fields, place: placeOf(at) });
    }
    sampler.take(envelope, market, time, at);
    market.pushedOut = false;
    if (market.weight > this.mostBytes) {
      this.clear();
      this.distrust(`the books outgrew the limit of ${byteSize(this.mostBytes)}, and were dropped`, at);
    }
    return true;
  }
}
