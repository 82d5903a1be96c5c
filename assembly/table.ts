import { allocate, release } from "./memory";
import { Series } from "./quote";

const FIRST_SLOTS: u32 = 256;
const QUICK_GROWTH: u32 = 16_384;

/** A hash table of entries of type E, each a Series and its values: open addressing, at most 5/8 full. */
@unmanaged
export class Table<E extends Series> {
  size: u32 = 0;
  slots: u32 = FIRST_SLOTS;
  private base: usize = allocate(u64(FIRST_SLOTS) * offsetof<E>());

  /** A free slot has a strike of 0. */
  @inline at(slot: u32): E {
    return changetype<E>(this.base + slot * offsetof<E>());
  }

  /** The slot at which the search for a series starts. */
  @inline home(series: Series): u32 {
    const mixed = (series.name ^ (u64(series.strike) * 0x9e3779b97f4a7c15)) * 0xd6e8feb86659fd93;
    return u32(((mixed ^ (mixed >> 32)) * 0xd6e8feb86659fd93) >> 32) & (this.slots - 1);
  }

  /** The series' entry, or the free slot where it would go. */
  @inline probe(series: Series): E {
    let slot = this.home(series);
    let entry = this.at(slot);
    while (!entry.is(series) && entry.strike !== 0) {
      slot = (slot + 1) & (this.slots - 1);
      entry = this.at(slot);
    }
    return entry;
  }

  /** A new series starts with zeros. Entries that were got earlier may have moved. */
  @inline add(series: Series): E {
    const entry = this.probe(series);
    return entry.strike !== 0 ? entry : this.insert(series, entry);
  }

  /** Makes room for `count` series at once, which spares moving them as the table grows. */
  reserve(count: u32): void {
    const old = this.base;
    const oldSlots = this.slots;
    let slots = oldSlots;
    while (u64(count) * 8 > u64(slots) * 5) slots *= 2;
    if (slots === oldSlots) return;
    this.base = allocate(u64(slots) * offsetof<E>());
    this.slots = slots;
    for (let slot: u32 = 0; slot < oldSlots; slot++) {
      const from = old + slot * offsetof<E>();
      if (changetype<E>(from).strike === 0) continue;
      const to = changetype<usize>(this.probe(changetype<E>(from)));
      for (let at: usize = 0; at < offsetof<E>(); at += 4) store<i32>(to + at, load<i32>(from + at));
    }
    release(old, u64(oldSlots) * offsetof<E>());
  }

  free(): void {
    release(this.base, u64(this.slots) * offsetof<E>());
    heap.free(changetype<usize>(this));
  }

  private insert(series: Series, free: E): E {
    let entry = free;
    if (u64(++this.size) * 8 > u64(this.slots) * 5) {
      // Small tables grow in larger steps, since each step moves every entry.
      this.reserve(this.slots < QUICK_GROWTH ? this.size * 2 : this.size);
      entry = this.probe(series);
    }
    entry.name = series.name;
    entry.strike = series.strike;
    return entry;
  }
}
