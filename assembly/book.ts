import { Audit } from "./audit";
import { LiveQuotes } from "./live-quotes";
import { allocate } from "./memory";
import { PairOrder } from "./pair-order";
import { QUOTE_BYTES, Quote } from "./quote";

const MASK_BITS = 32;

/** A line's quotes: which are live, and after a failover, which have had their zero quote. */
@unmanaged
export class Book {
  readonly live: LiveQuotes = new LiveQuotes();
  /** Open from a failover until its outcome is known. */
  audit: Audit | null = null;
  /** There while a gap is open. */
  order: PairOrder | null = null;
  /** Quotes of earlier numberings than this are too old to change what is live. */
  private firstEpoch: u32 = 0;
  /** By participant code, one more than its bit; then by bit, the code. */
  private readonly bits: usize = allocate(256 + MASK_BITS);
  private participants: i32 = 0;

  /** -1 for a participant that has not been enrolled. */
  @inline bitOf(code: u32): i32 {
    return i32(load<u8>(this.bits + code)) - 1;
  }

  /** -1 if a mask has no bit left for it. */
  enrol(code: u32): i32 {
    if (this.bitOf(code) < 0 && this.participants < MASK_BITS) {
      store<u8>(this.bits + 256 + this.participants, code);
      store<u8>(this.bits + code, ++this.participants);
    }
    return this.bitOf(code);
  }

  /** Takes one block's quotes, which have been written from `live.tail` to before `end`. No retransmission can come between them, so they share the place of the first. */
  @inline take(end: usize, epoch: u32, seq: u32): void {
    const plain = !this.audit && !this.order;
    this.live.keep(plain ? end : this.sift(end, epoch, seq));
  }

  setGapsOpen(open: bool): void {
    const order = this.order;
    if (open && !order) this.order = new PairOrder();
    if (open || !order) return;
    order.free();
    this.order = null;
  }

  beginAudit(epoch: u32): void {
    const order = this.order;
    this.audit = new Audit(this.live.masks(), order ? order : new PairOrder());
    this.firstEpoch = epoch;
    if (order) this.order = new PairOrder();
  }

  reportAudit(): void {
    const audit = this.audit;
    if (audit) audit.report(this.bits + 256);
  }

  endAudit(): void {
    const audit = this.audit;
    if (audit) audit.free();
    this.audit = null;
  }

  /** No quote outlives its day. */
  beginDay(epoch: u32): void {
    this.live.clear();
    this.firstEpoch = epoch;
  }

  /** Leaves out the quotes that are not their pair's latest, and returns where the rest end. */
  private sift(end: usize, epoch: u32, seq: u32): usize {
    let kept = this.live.tail;
    for (let at = kept; at < end; at += QUOTE_BYTES) {
      const quote = changetype<Quote>(at);
      if (!this.isNews(quote, epoch, (u64(epoch) << 32) | seq)) continue;
      v128.store(kept, v128.load(at));
      kept += QUOTE_BYTES;
    }
    return kept;
  }

  /** Tells the audit, and says whether the quote is its pair's latest. */
  private isNews(quote: Quote, epoch: u32, place: u64): bool {
    const audit = this.audit;
    const order = this.order;
    if (epoch < this.firstEpoch) return audit ? audit.before(quote, place) : false;
    if (audit) audit.after(quote, place, order !== null);
    return order ? order.keepIfLatest(quote, place) : true;
  }
}
