import type { SeriesKey } from "./series.js";
import { SeriesTable } from "./series-table.js";

/** A quote as the quote book sees it. One is reused for every message of a line. */
export interface Quote {
  series: SeriesKey;
  /** The participant's bit in a series' masks, 0 to 31. */
  participant: number;
  zero: boolean;
  /** Its place in the line's order: which numbering, counted from 1, and the sequence number in it. */
  epoch: number;
  seq: number;
}

/**
 * The place of one quote of each participant in each series. It is kept only while a gap is open, when a
 * retransmission may bring quotes older than those already taken.
 */
export class PairOrder {
  private readonly tables: (SeriesTable | undefined)[] = [];

  /** Above 0 if the quote comes after the one recorded, below 0 if before, and undefined if none is recorded. */
  compare(quote: Quote): number | undefined {
    const table = this.tables[quote.participant];
    const at = table?.find(quote.series) ?? -1;
    if (!table || at < 0) return undefined;
    return quote.epoch - (table.words[at] as number) || quote.seq - ((table.words[at + 1] as number) >>> 0);
  }

  has(series: SeriesKey, participant: number): boolean {
    return (this.tables[participant]?.find(series) ?? -1) >= 0;
  }

  record(quote: Quote): void {
    const table = this.tableOf(quote);
    const at = table.add(quote.series);
    table.words[at] = quote.epoch;
    table.words[at + 1] = quote.seq;
  }

  /** Records the quote unless a later one is known, and says whether it did. */
  keepIfLatest(quote: Quote): boolean {
    const table = this.tableOf(quote);
    const at = table.add(quote.series);
    const { words } = table;
    // A new entry has epoch 0, which is before any quote's.
    if ((quote.epoch - (words[at] as number) || quote.seq - ((words[at + 1] as number) >>> 0)) < 0) return false;
    words[at] = quote.epoch;
    words[at + 1] = quote.seq;
    return true;
  }

  private tableOf({ participant }: Quote): SeriesTable {
    const table = this.tables[participant] ?? new SeriesTable(2);
    this.tables[participant] = table;
    return table;
  }
}
