import type { Place } from "../../../base/place.js";
import type { Kernel, Pointer } from "./kernel.js";
import { ANSWER_MARK, MARK_BYTES, MarkSlot, Slot } from "./layout.js";

/**
 * A line's state in the kernel. While the line is steady, its parts lend their state to the lane, and the kernel takes
 * its routine blocks. They collect it again before they do anything themselves.
 */
export class Lane {
  readonly pointer: Pointer;
  /** Its slots, and then its marks. */
  private readonly doubles: Float64Array;
  private readonly mark: Mark;

  constructor(
    readonly kernel: Kernel,
    line: number,
  ) {
    this.pointer = kernel.exports.createLane(line);
    const first = kernel.exports.slotsOf(this.pointer) >>> 0;
    this.doubles = new Float64Array(kernel.memory.buffer, first, Slot.Count + ((ANSWER_MARK + 1) * MARK_BYTES) / 8);
    this.mark = new Mark(this.doubles, kernel.files);
  }

  read(slot: number): number {
    return this.doubles[slot] as number;
  }

  write(slot: number, value: number): void {
    this.doubles[slot] = value;
  }

  /** Reads a count, and starts it again. */
  take(slot: number): number {
    const count = this.read(slot);
    this.write(slot, 0);
    return count;
  }

  /** A frame that the kernel has kept. It is reused, as a Block is. */
  marked(index: number): Place {
    return this.mark.load(Slot.Count + (index * MARK_BYTES) / 8);
  }
}

class Mark implements Place {
  file = "";
  frame = 0;
  seconds = 0;
  nanos = 0;
  private first = 0;
  private readonly bytes: Buffer;

  constructor(
    private readonly doubles: Float64Array,
    private readonly files: readonly string[],
  ) {
    this.bytes = Buffer.from(doubles.buffer, doubles.byteOffset, doubles.byteLength);
  }

  load(first: number): this {
    const { doubles } = this;
    this.first = first;
    this.file = this.files[doubles[first + MarkSlot.File] as number] as string;
    this.frame = doubles[first + MarkSlot.Frame] as number;
    this.seconds = doubles[first + MarkSlot.Seconds] as number;
    this.nanos = doubles[first + MarkSlot.Nanos] as number;
    return this;
  }

  get payload(): string {
    const start = 8 * (this.first + MarkSlot.Count);
    return this.bytes.toString("latin1", start, start + (this.doubles[this.first + MarkSlot.Size] as number));
  }
}
