import { QUOTE_BYTES } from "../src/protocols/opra/kernel/layout";
import { compact, reserve } from "./memory";
import { Quote, Series } from "./quote";
import { Table } from "./table";

const QUEUE_BYTES: usize = 4096 * QUOTE_BYTES;
const STRETCH: usize = 512;
/** A full queue is noticed only at the end of a stretch, and then all the quotes of one block may follow. */
const MARGIN: usize = STRETCH + 64 * QUOTE_BYTES;
/** Loads that are stored here cannot be optimised away. */
const TOUCHED = memory.data(4);
/** Takes the quotes that belong to no entry at hand. */
const NOBODY = memory.data(16, 16);

@unmanaged
export class Live extends Series {
  /** The participants whose last quote was not zero. */
  mask: i32 = 0;

  @inline take(quote: Quote): void {
    this.mask = (this.mask | quote.bit) ^ (i32(quote.zero) << i32(quote.participant));
  }
}

/**
 * Which participants have a live quote in each of a line's series.
 *
 * Quotes queue up and are applied in batches. Lines take turns block by block, so a look-up made at once would wait
 * for memory every time; a batch brings the line's table into the processor's cache once.
 */
@unmanaged
export class LiveQuotes {
  private table: Table<Live> = changetype<Table<Live>>(0);
  private queue: usize = 0;
  /** Where the next quotes are to be written. They count only once `keep` has been called. */
  tail: usize = 0;
  /** The queue is in the processor's cache up to here. */
  private fetched: usize = 0;

  static create(): LiveQuotes {
    const live = changetype<LiveQuotes>(compact(offsetof<LiveQuotes>()));
    live.table = new Table<Live>();
    live.tail = live.queue = reserve(QUEUE_BYTES + MARGIN);
    return live;
  }

  /** Copies a block's quotes to the tail, and returns where they end. Most blocks take one turn, so that the loop is predictable. */
  @inline write(quotes: usize, bytes: usize): usize {
    const tail = this.tail;
    let at: usize = 0;
    do {
      v128.store(tail + at, v128.load(quotes + at));
      v128.store(tail + at, v128.load(quotes + at, 16), 16);
      v128.store(tail + at, v128.load(quotes + at, 32), 32);
      v128.store(tail + at, v128.load(quotes + at, 48), 48);
      v128.store(tail + at, v128.load(quotes + at, 64), 64);
      at += 80;
    } while (at < bytes);
    return tail + bytes;
  }

  /** Keeps the quotes from `tail` to before `end`. */
  @inline keep(end: usize): void {
    this.tail = end;
    if (end >= this.fetched) this.fetch();
  }

  /** The table, brought up to date. */
  masks(): Table<Live> {
    const table = this.table;
    const end = this.tail;
    if (table.slots <= u32(end - this.queue)) warm(table);
    const rest = applyNear(table, this.queue, end);
    for (let at = this.queue; at < rest; at += QUOTE_BYTES)
      table.add(changetype<Quote>(at)).take(changetype<Quote>(at));
    this.tail = this.fetched = this.queue;
    return table;
  }

  clear(): void {
    this.table.free();
    this.table = new Table<Live>();
    this.tail = this.fetched = this.queue;
  }

  /** Reads the queue's next stretch at once. Otherwise each block's stores would wait for memory in turn. */
  private fetch(): void {
    if (this.tail - this.queue >= QUEUE_BYTES) this.masks();
    this.fetched = this.tail + STRETCH;
    let touched = 0;
    for (let at = this.tail; at < this.fetched + 128; at += 64) touched |= load<i32>(at);
    store<i32>(TOUCHED, touched);
  }
}

/**
 * Applies the quotes whose series is in its home slot or the next, with no branch to mispredict. It moves the others to
 * the front, and returns where they end. No series moves meanwhile, so the quotes of each keep their order.
 */
function applyNear(table: Table<Live>, first: usize, end: usize): usize {
  let rest = first;
  for (let at = first; at < end; at += QUOTE_BYTES) {
    const quote = changetype<Quote>(at);
    const slot = table.home(quote);
    const home = table.at(slot);
    const next = table.at((slot + 1) & (table.slots - 1));
    const entry = select(home, select(next, changetype<Live>(NOBODY), next.is(quote)), home.is(quote));
    entry.take(quote);
    v128.store(rest, v128.load(at));
    rest += select(usize(QUOTE_BYTES), 0, changetype<usize>(entry) === NOBODY);
  }
  return rest;
}

/** Reads the table from end to end, which is many times faster than fetching its entries as they are needed. It pays for up to sixteen slots a quote. */
function warm(table: Table<Live>): void {
  let touched = 0;
  for (let slot: u32 = 0; slot < table.slots; slot += 4) touched |= table.at(slot).mask;
  store<i32>(TOUCHED, touched);
}
