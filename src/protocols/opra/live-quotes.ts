import { SeriesKey } from "./series.js";
import { SeriesTable } from "./series-table.js";

const ENTRY = 4;
const FIRST_QUEUE = 64;
const LARGEST_QUEUE = 16_384;

/**
 * For each series of a line, a mask of the participants whose last quote was not zero.
 *
 * Changes queue up and are applied in batches. Lines take turns block by block, so a look-up made at once would miss
 * the processor's caches every time; a batch brings the line's table in once.
 */
export class LiveQuotes {
  private readonly table = new SeriesTable(1);
  private readonly key = new SeriesKey();
  private queue = new Int32Array(FIRST_QUEUE * ENTRY);
  private queued = 0;

  set({ root, contract, strike }: SeriesKey, participant: number, live: boolean): void {
    const { queue, queued } = this;
    queue[queued] = root;
    queue[queued + 1] = contract;
    queue[queued + 2] = strike;
    queue[queued + 3] = (participant << 1) | (live ? 1 : 0);
    this.queued += ENTRY;
    if (this.queued < queue.length) return;
    this.masks();
    if (queue.length < LARGEST_QUEUE * ENTRY) this.queue = new Int32Array(queue.length * 4);
  }

  /** The table, brought up to date. */
  masks(): SeriesTable {
    const { queue, queued, table, key } = this;
    for (let at = 0; at < queued; at += ENTRY) {
      key.root = queue[at] as number;
      key.contract = queue[at + 1] as number;
      key.strike = queue[at + 2] as number;
      const change = queue[at + 3] as number;
      const slot = table.add(key);
      const { words } = table;
      words[slot] = ((words[slot] as number) & ~(1 << (change >> 1))) | ((change & 1) << (change >> 1));
    }
    this.queued = 0;
    return table;
  }
}
