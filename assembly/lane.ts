import {
  ANSWER_MARK,
  ENTRY_BYTES,
  MARK_BYTES,
  MarkSlot,
  RunSlot,
  Slot,
  StreamSlot,
  Tallied,
  TallySlot,
} from "../src/protocols/opra/kernel/layout";
import { Book } from "./book";
import { allocate } from "./memory";
import { Run } from "./run";
import { Entry } from "./sieve/tray";
import { Wire } from "./sieve/wire";

const SLOTS_AT: usize = 8;
const MARKS_AT: usize = SLOTS_AT + 8 * Slot.Count;

@unmanaged
class Stream {
  @inline read(slot: StreamSlot): f64 {
    return load<f64>(changetype<usize>(this) + 8 * slot);
  }

  @inline write(slot: StreamSlot, value: f64): void {
    store<f64>(changetype<usize>(this) + 8 * slot, value);
  }
}

/** A line, as far as the kernel knows it. Its slots and marks follow its fields. */
@unmanaged
export class Lane {
  line: i32 = 0;
  book: Book = changetype<Book>(0);

  static create(line: i32): Lane {
    const lane = changetype<Lane>(allocate(MARKS_AT + (ANSWER_MARK + 1) * MARK_BYTES));
    lane.line = line;
    lane.book = new Book();
    return lane;
  }

  @inline get slots(): usize {
    return changetype<usize>(this) + SLOTS_AT;
  }

  @inline read(slot: i32): f64 {
    return load<f64>(changetype<usize>(this) + 8 * slot, SLOTS_AT);
  }

  @inline write(slot: i32, value: f64): void {
    store<f64>(changetype<usize>(this) + 8 * slot, value, SLOTS_AT);
  }

  @inline add(slot: i32, more: f64): void {
    this.write(slot, this.read(slot) + more);
  }

  /** 0 for A and 1 for B. */
  @inline stream(index: i32): Stream {
    return changetype<Stream>(this.slots + 8 * (Slot.Streams + index * StreamSlot.Count));
  }

  @inline tally(which: Tallied, amount: i32, clock: f64, entry: Entry): void {
    if (amount === 0) return;
    const first = Slot.Tallies + which * TallySlot.Count;
    if (this.read(first + TallySlot.Amount) === 0) {
      this.write(first + TallySlot.Time, clock);
      this.mark(which, entry, this.read(Slot.PeriodEnd) !== this.read(Slot.RoutineEnd));
    }
    this.add(first + TallySlot.Amount, amount);
    this.write(first + TallySlot.Until, clock);
  }

  /** Keeps the frame, as evidence. */
  mark(which: i32, entry: Entry, withBlock: bool): void {
    const block = entry.block;
    const size = withBlock ? Wire.u16(block + 1) : 0;
    const later = (f64(changetype<usize>(entry)) - Run.read(RunSlot.FirstEntry)) / ENTRY_BYTES + 1;
    const at = changetype<usize>(this) + MARKS_AT + which * MARK_BYTES;
    store<f64>(at + 8 * MarkSlot.File, Run.read(RunSlot.File));
    store<f64>(at + 8 * MarkSlot.Frame, Run.read(RunSlot.Frame) + later);
    store<f64>(at + 8 * MarkSlot.Seconds, entry.seconds);
    store<f64>(at + 8 * MarkSlot.Nanos, entry.nanos);
    store<f64>(at + 8 * MarkSlot.Size, size);
    // The last sixteen bytes may run past the block, but not past the mark.
    for (let from: u32 = 0; from < size; from += 16) v128.store(at + from, v128.load(block + from), 8 * MarkSlot.Count);
  }
}
