import { allocate, release } from "./memory";
import { Quote, Series } from "./quote";
import { Table } from "./table";

const TABLES_BYTES: usize = 32 * sizeof<usize>();

@unmanaged
class Placed extends Series {
  /** Which numbering, counted from 1: a new entry is before any quote. */
  epoch: u32 = 0;
  seq: u32 = 0;

  @inline get place(): u64 {
    return (u64(this.epoch) << 32) | this.seq;
  }

  @inline set place(place: u64) {
    this.epoch = u32(place >> 32);
    this.seq = u32(place);
  }
}

/**
 * The place of one quote of each participant in each series: its numbering in the upper half, and its sequence number
 * in the lower. It is kept only while a gap is open, when a retransmission may bring quotes older than those taken.
 */
@unmanaged
export class PairOrder {
  private readonly tables: usize = allocate(TABLES_BYTES);

  /** 0 if none is recorded. */
  placeOf(series: Series, participant: u32): u64 {
    const table = load<Table<Placed> | null>(this.tables + participant * sizeof<usize>());
    return table ? table.probe(series).place : 0;
  }

  record(quote: Quote, place: u64): void {
    this.tableOf(quote.participant).add(quote).place = place;
  }

  /** Records the quote unless a later one is known, and says whether it did. */
  keepIfLatest(quote: Quote, place: u64): bool {
    const entry = this.tableOf(quote.participant).add(quote);
    if (place < entry.place) return false;
    entry.place = place;
    return true;
  }

  free(): void {
    for (let at: usize = 0; at < TABLES_BYTES; at += sizeof<usize>()) {
      const table = load<Table<Placed> | null>(this.tables + at);
      if (table) table.free();
    }
    release(this.tables, TABLES_BYTES);
    heap.free(changetype<usize>(this));
  }

  private tableOf(participant: u32): Table<Placed> {
    const at = this.tables + participant * sizeof<usize>();
    if (load<usize>(at) === 0) store<usize>(at, changetype<usize>(new Table<Placed>()));
    return load<Table<Placed>>(at);
  }
}
