import { PairOrder, type Quote } from "./pair-order.js";
import type { SeriesKey } from "./series.js";
import { SeriesTable } from "./series-table.js";

/** A series' three masks, each with a bit for each participant. */
const OWED = 0;
const ANSWERED = 1;
const ZEROED = 2;

const MOST_NAMED = 200;

export interface StandingQuote {
  series: string;
  /** The participant's bit. */
  participant: number;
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

/**
 * One line's zero quotes after one failover. A participant whose last quote in a series before the failover was not
 * zero is owed one, and its first quote afterwards must be that zero quote. "Last" and "first" go by sequence number,
 * so the order in which gaps are filled makes no difference.
 */
export class ZeroQuoteAudit {
  /** Owed, and not quoted since. */
  unanswered = 0;
  private readonly table = new SeriesTable(3);
  private readonly firstAfter = new PairOrder();

  /** `live` holds a mask for each series; `lastBefore` is there if a gap was open at the failover. */
  constructor(
    readonly epoch: number,
    live: SeriesTable,
    private readonly key: SeriesKey,
    private readonly lastBefore = new PairOrder(),
  ) {
    this.table.reserve(live.size);
    live.forEach(key, (from) => {
      const mask = live.words[from] as number;
      if (mask === 0) return;
      const at = this.table.add(key);
      this.table.words[at + OWED] = mask;
      this.unanswered += bitCount(mask);
    });
  }

  /** Takes a quote sent after the failover. */
  after(quote: Quote, gapsOpen: boolean): void {
    // While a gap is open, a pair that is owed nothing so far may yet turn out to be.
    const at = gapsOpen ? this.table.add(quote.series) : this.table.find(quote.series);
    if (at < 0) return;
    const { words } = this.table;
    const bit = 1 << quote.participant;
    if ((words[at + ANSWERED] as number) & bit) {
      if (!gapsOpen || (this.firstAfter.compare(quote) ?? 0) >= 0) return;
    } else if ((words[at + OWED] as number) & bit) {
      this.unanswered--;
    }
    setBit(words, at + ANSWERED, bit, true);
    setBit(words, at + ZEROED, bit, quote.zero);
    if (gapsOpen) this.firstAfter.record(quote);
  }

  /** Takes a quote sent before the failover and retransmitted after it. True if it is now the pair's latest. */
  before(quote: Quote): boolean {
    if (!this.lastBefore.keepIfLatest(quote)) return false;
    const at = this.table.add(quote.series);
    const { words } = this.table;
    const bit = 1 << quote.participant;
    const answered = ((words[at + ANSWERED] as number) & bit) !== 0;
    if (!answered) this.unanswered += Number(!quote.zero) - bitCount((words[at + OWED] as number) & bit);
    setBit(words, at + OWED, bit, !quote.zero);
    return !answered;
  }

  result(): AuditResult {
    const result: AuditResult = { owed: 0, received: 0, requoted: 0, quotedSinceGap: 0, standing: [] };
    const { words } = this.table;
    this.table.forEach(this.key, (at) => {
      const owed = words[at + OWED] as number;
      const answered = words[at + ANSWERED] as number;
      const missing = owed & ~(words[at + ZEROED] as number);
      result.owed += bitCount(owed);
      result.received += bitCount(owed & ~missing);
      result.requoted += bitCount(missing & answered);
      for (let rest = missing; rest !== 0; rest &= rest - 1) {
        const bit = rest & -rest;
        const participant = 31 - Math.clz32(bit);
        if (this.lastBefore.has(this.key, participant)) result.quotedSinceGap++;
        if (result.standing.length === MOST_NAMED) continue;
        result.standing.push({ series: this.key.describe(), participant, requoted: (answered & bit) !== 0 });
      }
    });
    result.standing.sort((a, b) => a.series.localeCompare(b.series, "en", { numeric: true }));
    return result;
  }
}

function setBit(words: Int32Array, at: number, bit: number, on: boolean): void {
  words[at] = on ? (words[at] as number) | bit : (words[at] as number) & ~bit;
}

function bitCount(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}
