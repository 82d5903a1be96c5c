import { QUOTE_BYTES } from "../src/protocols/opra/kernel/layout";
import { Audit } from "./audit";
import { LiveQuotes } from "./live-quotes";
import { allocate, compact } from "./memory";
import { PairOrder } from "./pair-order";
import { LETTERS, Quote } from "./quote";

const MASK_BITS: u32 = 32;

/** A line's quotes: which are live, and after a failover, which have had their zero quote. */
@unmanaged
export class Book {
  live: LiveQuotes = changetype<LiveQuotes>(0);
  /** Open from a failover until its outcome is known. */
  audit: Audit | null = null;
  /** There while a gap is open. */
  order: PairOrder | null = null;
  /** Quotes of earlier numberings than this are too old to change what is live. */
  private firstEpoch: u32 = 0;
  /** By bit, the participant's code. */
  private codes: usize = 0;
  private enrolled: u32 = 0;

  static create(): Book {
    const book = changetype<Book>(compact(offsetof<Book>()));
    book.live = LiveQuotes.create();
    book.codes = allocate(MASK_BITS);
    for (; book.enrolled < LETTERS; book.enrolled++) store<u8>(book.codes + book.enrolled, 0x41 + book.enrolled);
    return book;
  }

  /** The participant's bit, or -1 if a mask has none left for it. */
  enrol(code: u32): i32 {
    if (code - 0x41 < LETTERS) return code - 0x41;
    for (let bit = LETTERS; bit < this.enrolled; bit++) if (load<u8>(this.codes + bit) === code) return bit;
    if (this.enrolled === MASK_BITS) return -1;
    store<u8>(this.codes + this.enrolled, code);
    return this.enrolled++;
  }

  /** Whether every quote is simply its pair's latest. */
  @inline get plain(): bool {
    return (changetype<usize>(this.audit) | changetype<usize>(this.order)) === 0;
  }

  /** Takes one block's quotes, which have been written from `live.tail` to before `end`. No retransmission can come between them, so they share the place of the first. */
  @inline take(end: usize, epoch: u32, seq: u32): void {
    this.live.keep(this.plain ? end : this.news(end, epoch, seq));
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
    if (audit) audit.report(this.codes);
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
  private news(end: usize, epoch: u32, seq: u32): usize {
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
