import {
  ANSWER_MARK,
  BLOCK_ROOM,
  ENTRY_BYTES,
  MARKS,
  MarkSlot,
  RunSlot,
  Slot,
  StreamSlot,
  Tallied,
  TallySlot,
} from "../src/protocols/opra/kernel/layout";
import { Book } from "./book";
import { allocate, compact } from "./memory";
import { Run } from "./run";
import { Entry } from "./sieve/tray";
import { Wire } from "./sieve/wire";

const SLOTS_AT: usize = 24;

let newest: usize = 0;
/** Whether any lane has an `answer`. */
let answered = false;

@unmanaged
class Stream {
  @inline read(slot: StreamSlot): f64 {
    return load<f64>(changetype<usize>(this) + 8 * slot);
  }

  @inline write(slot: StreamSlot, value: f64): void {
    store<f64>(changetype<usize>(this) + 8 * slot, value);
  }
}

/** A line, as far as the kernel knows it. Its slots follow its fields. */
@unmanaged
export class Lane {
  line: i32 = 0;
  book: Book = changetype<Book>(0);
  /** A copy of each mark's block. */
  blocks: usize = 0;
  /** The lane that was created before it, or 0. */
  earlier: usize = 0;
  /** The latest entry with a zero quote that was owed, until `markAnswers`; or 0. */
  answer: usize = 0;

  static create(line: i32): Lane {
    const lane = changetype<Lane>(compact(SLOTS_AT + 8 * Slot.Count));
    lane.line = line;
    lane.book = Book.create();
    lane.blocks = allocate(MARKS * BLOCK_ROOM);
    lane.earlier = newest;
    newest = changetype<usize>(lane);
    lane.write(Slot.Site, NaN);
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

  /** As Tallies.add. */
  @inline tally(which: Tallied, amount: i32, clock: f64, entry: Entry): void {
    // Which blocks have trades is past predicting, so those are counted without a branch.
    if (which !== Tallied.Trades && amount === 0) return;
    const first = Slot.Tallies + which * TallySlot.Count;
    if (i32(this.read(first + TallySlot.Amount) === 0) & i32(amount !== 0)) {
      this.write(first + TallySlot.Time, clock);
      this.mark(which, entry, this.read(Slot.PeriodEnd) !== this.read(Slot.RoutineEnd));
    }
    this.add(first + TallySlot.Amount, amount);
    const until = this.slots + 8 * (first + TallySlot.Until);
    store<u64>(until, select(reinterpret<u64>(clock), load<u64>(until), amount !== 0));
  }

  @inline noteAnswer(entry: Entry): void {
    this.answer = changetype<usize>(entry);
    answered = true;
  }

  /** Keeps the frame, as evidence. */
  mark(which: i32, entry: Entry, withBlock: bool): void {
    const size = withBlock ? Wire.u16(entry.block + 1) : 0;
    const later = (f64(changetype<usize>(entry)) - Run.read(RunSlot.FirstEntry)) / ENTRY_BYTES + 1;
    const at = this.slots + 8 * (Slot.Marks + which * MarkSlot.Count);
    store<f64>(at + 8 * MarkSlot.File, Run.read(RunSlot.File));
    store<f64>(at + 8 * MarkSlot.Frame, Run.read(RunSlot.Frame) + later);
    store<f64>(at + 8 * MarkSlot.Seconds, entry.seconds);
    store<f64>(at + 8 * MarkSlot.Nanos, entry.nanos);
    store<f64>(at + 8 * MarkSlot.Size, size);
    // The last sixteen bytes may run past the block, but not past its room.
    const copy = this.blocks + which * BLOCK_ROOM;
    for (let from: u32 = 0; from < size; from += 16) v128.store(copy + from, v128.load(entry.block + from));
  }
}

/** Call before the host runs again. Only each line's latest answer is evidence, so the others need no copy. */
export function markAnswers(): void {
  if (!answered) return;
  answered = false;
  for (let at = newest; at !== 0; at = changetype<Lane>(at).earlier) {
    const lane = changetype<Lane>(at);
    if (lane.answer === 0) continue;
    lane.write(Slot.Answered, 1);
    lane.mark(ANSWER_MARK, changetype<Entry>(lane.answer), true);
    lane.answer = 0;
  }
}

/** When the earliest open period began, or `now`. NaN if a line is not steady, or has a period that is over. */
export function settledBefore(now: f64): f64 {
  let settled = now;
  for (let at = newest; at !== 0; at = changetype<Lane>(at).earlier) {
    const lane = changetype<Lane>(at);
    if (Number.isNaN(lane.read(Slot.Site)) || now >= lane.read(Slot.PeriodEnd)) return NaN;
    settled = min(settled, lane.read(Slot.PeriodStart));
  }
  return settled;
}
