import { participantName, SHORT_QUOTE } from "./codes.js";
import { LiveQuotes } from "./live-quotes.js";
import { PairOrder, type Quote } from "./pair-order.js";
import { SeriesKey } from "./series.js";
import { ZeroQuoteAudit } from "./zero-quote-audit.js";

const MASK_BITS = 32;

/** Both prices and both sizes are zero. */
export function isZeroQuote(view: DataView, at: number, category: number): boolean {
  if (category === SHORT_QUOTE) return (view.getInt32(at + 21) | view.getInt32(at + 25)) === 0;
  return (view.getInt32(at + 27) | view.getInt32(at + 31) | view.getInt32(at + 35) | view.getInt32(at + 39)) === 0;
}

/** Which participants have a live quote in each of a line's series. */
export class QuoteBook {
  /** Open from a failover until its outcome is known. */
  audit: ZeroQuoteAudit | undefined;
  /** More participant codes came than a mask has bits, so some quotes are not tracked. */
  overflowed = false;
  private live = new LiveQuotes();
  private order: PairOrder | undefined;
  /** Quotes of earlier numberings than this are too old to change what is live. */
  private firstEpoch = 0;
  private readonly bits = new Int8Array(256).fill(-1);
  private readonly participants: number[] = [];
  private readonly quote: Quote = { series: new SeriesKey(), participant: 0, zero: false, epoch: 0, seq: 0 };

  get series(): number {
    return this.live.masks().size;
  }

  /** Takes the quote at `at`, and says whether it is a zero quote. */
  take(view: DataView, at: number, category: number, epoch: number, seq: number): boolean {
    const { quote, audit, order } = this;
    const zero = isZeroQuote(view, at, category);
    const id = view.getUint8(at);
    if ((this.bits[id] as number) < 0 && !this.enrol(id)) return zero;
    quote.series.read(view, at, category);
    quote.participant = this.bits[id] as number;
    quote.zero = zero;
    if (audit || order) {
      quote.epoch = epoch;
      quote.seq = seq;
      if (!this.isNews(quote)) return zero;
    }
    this.live.set(quote.series, quote.participant, !zero);
    return zero;
  }

  setGapsOpen(open: boolean): void {
    this.order = open ? (this.order ?? new PairOrder()) : undefined;
  }

  beginAudit(epoch: number): void {
    this.audit = new ZeroQuoteAudit(epoch, this.live.masks(), this.quote.series, this.order);
    this.firstEpoch = epoch;
    if (this.order) this.order = new PairOrder();
  }

  /** No quote outlives its day. */
  beginDay(epoch: number): void {
    this.live = new LiveQuotes();
    this.firstEpoch = epoch;
  }

  participantAt(bit: number): string {
    return participantName(String.fromCharCode(this.participants[bit] ?? 0));
  }

  /** Tells the audit, and says whether the quote is its pair's latest. */
  private isNews(quote: Quote): boolean {
    if (quote.epoch < this.firstEpoch) return this.audit?.before(quote) ?? false;
    this.audit?.after(quote, this.order !== undefined);
    return this.order?.keepIfLatest(quote) ?? true;
  }

  private enrol(id: number): boolean {
    if (this.participants.length === MASK_BITS) this.overflowed = true;
    else this.bits[id] = this.participants.push(id) - 1;
    return (this.bits[id] as number) >= 0;
  }
}
