import type { Place } from "../../../base/place.js";
import type { Kernel, Pointer } from "./kernel.js";
import { MARK_BYTES, MarkSlot, Slot } from "./layout.js";

/**
 * A line's state in the kernel. While the line is steady, its parts lend their state to the lane, and the kernel takes
 * its routine blocks. They collect it again before they do anything themselves.
 */
export class Lane {
  readonly pointer: Pointer;
  /** The index of its first slot among the kernel's doubles. */
  private readonly first: number;
  private readonly mark: Mark;

  constructor(
    readonly kernel: Kernel,
    line: number,
  ) {
    this.pointer = kernel.exports.createLane(line);
    this.first = kernel.exports.slotsOf(this.pointer) >>> 3;
    this.mark = new Mark(kernel);
  }

  read(slot: number): number {
    return this.kernel.doubles[this.first + slot] as number;
  }

  write(slot: number, value: number): void {
    this.kernel.doubles[this.first + slot] = value;
  }

  /** Reads a count, and starts it again. */
  take(slot: number): number {
    const count = this.read(slot);
    this.write(slot, 0);
    return count;
  }

  /** A frame that the kernel has kept. It is reused, as a Block is. */
  marked(index: number): Place {
    return this.mark.load(this.first + Slot.Count + (index * MARK_BYTES) / 8);
  }
}

class Mark implements Place {
  file = "";
  frame = 0;
  seconds = 0;
  nanos = 0;
  private first = 0;

  constructor(private readonly kernel: Kernel) {}

  load(first: number): this {
    const { doubles, files } = this.kernel;
    this.first = first;
    this.file = files[doubles[first + MarkSlot.File] as number] as string;
    this.frame = doubles[first + MarkSlot.Frame] as number;
    this.seconds = doubles[first + MarkSlot.Seconds] as number;
    this.nanos = doubles[first + MarkSlot.Nanos] as number;
    return this;
  }

  get payload(): string {
    const { bytes, doubles } = this.kernel;
    const start = 8 * (this.first + MarkSlot.Count);
    return bytes.toString("latin1", start, start + (doubles[this.first + MarkSlot.Size] as number));
  }
}
