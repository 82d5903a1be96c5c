import type { Place } from "../../../base/place.js";
import type { Kernel, Pointer } from "./kernel.js";
import { BLOCK_ROOM, MARKS, MarkSlot, Slot } from "./layout.js";

/**
 * A line's state in the kernel. While the line is steady, its parts lend their state to the lane, and the kernel takes
 * its routine blocks. They collect it again before they do anything themselves.
 */
export class Lane {
  readonly pointer: Pointer;
  private readonly slots: Float64Array;
  /** A copy of each mark's block. */
  private readonly blocks: Buffer;

  constructor(
    readonly kernel: Kernel,
    line: number,
  ) {
    const { exports, memory } = kernel;
    this.pointer = exports.createLane(line);
    this.slots = new Float64Array(memory.buffer, exports.slotsOf(this.pointer) >>> 0, Slot.Count);
    this.blocks = Buffer.from(memory.buffer, exports.blocksOf(this.pointer) >>> 0, MARKS * BLOCK_ROOM);
  }

  read(slot: number): number {
    return this.slots[slot] as number;
  }

  write(slot: number, value: number): void {
    this.slots[slot] = value;
  }

  /** Reads a count, and starts it again. */
  take(slot: number): number {
    const count = this.read(slot);
    this.write(slot, 0);
    return count;
  }

  /** A frame that the kernel has kept. */
  marked(index: number): Place {
    const at = Slot.Marks + index * MarkSlot.Count;
    const size = this.read(at + MarkSlot.Size);
    return {
      file: this.kernel.files[this.read(at + MarkSlot.File)] as string,
      frame: this.read(at + MarkSlot.Frame),
      seconds: this.read(at + MarkSlot.Seconds),
      nanos: this.read(at + MarkSlot.Nanos),
      payload: size > 0 ? this.blocks.toString("latin1", index * BLOCK_ROOM, index * BLOCK_ROOM + size) : undefined,
    };
  }
}
