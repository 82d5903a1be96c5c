import {
  ANSWER_MARK,
  MARK_BYTES,
  MarkSlot,
  RunSlot,
  Slot,
  Tallied,
  TallySlot,
} from "../src/protocols/opra/kernel/layout";
import { Book } from "./book";
import { allocate } from "./memory";
import { Run } from "./run";

const SLOTS_AT: usize = 8;
const MARKS_AT: usize = SLOTS_AT + 8 * Slot.Count;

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

  @inline tally(which: Tallied, amount: i32, clock: f64, block: usize, size: u32): void {
    if (amount === 0) return;
    const first = Slot.Tallies + which * TallySlot.Count;
    if (this.read(first + TallySlot.Amount) === 0) {
      this.write(first + TallySlot.Time, clock);
      this.mark(which, block, size);
    }
    this.add(first + TallySlot.Amount, amount);
    this.write(first + TallySlot.Until, clock);
  }

  /** Keeps the frame at hand, as evidence. */
  mark(which: i32, block: usize, size: u32): void {
    const at = changetype<usize>(this) + MARKS_AT + which * MARK_BYTES;
    store<f64>(at + 8 * MarkSlot.File, Run.read(RunSlot.File));
    store<f64>(at + 8 * MarkSlot.Frame, Run.read(RunSlot.Frame));
    store<f64>(at + 8 * MarkSlot.Seconds, Run.read(RunSlot.Seconds));
    store<f64>(at + 8 * MarkSlot.Nanos, Run.read(RunSlot.Nanos));
    store<f64>(at + 8 * MarkSlot.Size, size);
    // The last sixteen bytes may run past the block, but not past the mark.
    for (let from: u32 = 0; from < size; from += 16) v128.store(at + from, v128.load(block + from), 8 * MarkSlot.Count);
  }
}
