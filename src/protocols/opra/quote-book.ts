import { naturally } from "../../base/words.js";
import { participantName, SHORT_QUOTE } from "./codes.js";
import type { Kernel, Pointer } from "./kernel/kernel.js";
import type { Lane } from "./kernel/lane.js";
import { AuditSlot, StandingSlot } from "./kernel/layout.js";
import { SeriesKey } from "./series.js";

export interface StandingQuote {
  series: string;
  participant: string;
  /** It quoted again with no zero quote first; otherwise nothing came at all. */
  requoted: boolean;
}

export interface AuditResult {
  owed: number;
  received: number;
  requoted: number;
  /** Of those with no zero quote, how many were quoted while a gap from before the failover was open. */
  quotedSinceGap: number;
  /** The first few hundred of those with no zero quote. */
  standing: StandingQuote[];
}

/** Both prices and both sizes are zero. */
function isZeroQuote(view: DataView, at: number, category: number): boolean {
  if (category === SHORT_QUOTE) return (view.getInt32(at + 21) | view.getInt32(at + 25)) === 0;
  return (view.getInt32(at + 27) | view.getInt32(at + 31) | view.getInt32(at + 35) | view.getInt32(at + 39)) === 0;
}

/** Which participants have a live quote in each of a line's series, and the zero quotes that a failover owes. The tables and the rules are in assembly/book.ts. */
export class QuoteBook {
  /** The numbering that a failover began, from then until its outcome is known. */
  auditing: number | undefined;
  /** More participant codes came than a mask has bits, so some quotes are not tracked. */
  overflowed = false;
  private readonly key = new SeriesKey();
  private readonly kernel: Kernel;
  private readonly lane: Pointer;

  constructor({ kernel, pointer }: Lane) {
    this.kernel = kernel;
    this.lane = pointer;
  }

  get series(): number {
    return this.kernel.exports.countSeries(this.lane);
  }

  /** Zero quotes that are owed by pairs that have not quoted since. Undefined while there is no audit. */
  get unanswered(): number | undefined {
    return this.auditing === undefined ? undefined : this.kernel.exports.countUnanswered(this.lane);
  }

  /** Takes the quote at `at`, and says whether it is a zero quote. */
  take(view: DataView, at: number, category: number, epoch: number, seq: number): boolean {
    const { key, lane, kernel } = this;
    const zero = isZeroQuote(view, at, category);
    key.read(view, at, category);
    if (!kernel.exports.takeQuote(lane, key.root, key.contract, key.strike, view.getUint8(at), zero, epoch, seq))
      this.overflowed = true;
    return zero;
  }

  setGapsOpen(open: boolean): void {
    this.kernel.exports.setGapsOpen(this.lane, open);
  }

  beginDay(epoch: number): void {
    this.kernel.exports.beginDay(this.lane, epoch);
  }

  beginAudit(epoch: number): void {
    this.auditing = epoch;
    this.kernel.exports.beginAudit(this.lane, epoch);
  }

  endAudit(): void {
    this.auditing = undefined;
    this.kernel.exports.endAudit(this.lane);
  }

  /** As things stand. */
  auditResult(): AuditResult {
    const { key } = this;
    const { reportAudit, OUTCOME } = this.kernel.exports;
    reportAudit(this.lane);
    const words = new Int32Array(this.kernel.memory.buffer, OUTCOME.value);
    const word = (index: number): number => words[index] as number;
    const standing = Array.from({ length: word(AuditSlot.Named) }, (_, index) => {
      const at = AuditSlot.Count + index * StandingSlot.Count;
      key.root = word(at + StandingSlot.Root);
      key.contract = word(at + StandingSlot.Contract);
      key.strike = word(at + StandingSlot.Strike);
      const participant = participantName(String.fromCharCode(word(at + StandingSlot.Participant)));
      return { series: key.describe(), participant, requoted: word(at + StandingSlot.Requoted) === 1 };
    });
    return {
      owed: word(AuditSlot.Owed),
      received: word(AuditSlot.Received),
      requoted: word(AuditSlot.Requoted),
      quotedSinceGap: word(AuditSlot.QuotedSinceGap),
      standing: standing.sort((a, b) => naturally(a.series, b.series)),
    };
  }
}
