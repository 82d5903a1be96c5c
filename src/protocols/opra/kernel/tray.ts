import type { RecordLayout } from "../../../capture/frame.js";
import type { TypedHeader } from "../../../net/link.js";
import type { Kernel, Pointer } from "./kernel.js";
import { ENTRY_BYTES, QUOTE_BYTES, SLACK, TraySlot } from "./layout.js";

const HEADER_BYTES = 64;
/** The smallest record that gets an entry, and the smallest quote. */
const [SMALLEST_RECORD, SMALLEST_QUOTE] = [58, 29];

/** Room in the kernel's memory for a stretch of a capture, and for all that the sieve can make of it. */
export class Tray {
  readonly tray: Pointer;
  readonly bytes: Pointer;
  private readonly slots: Uint32Array;

  /** It holds `room` bytes, and has `before` more in front of them. `recent` is its sieve's table. */
  constructor(kernel: Kernel, recent: Pointer, room: number, before = 0) {
    this.tray = kernel.reserve(HEADER_BYTES);
    this.bytes = kernel.reserve(before + room + SLACK) + before;
    this.slots = new Uint32Array(kernel.memory.buffer, this.tray, TraySlot.Count).fill(0);
    this.slots[TraySlot.Recent] = recent;
    this.slots[TraySlot.Entries] = kernel.reserve(Math.ceil(room / SMALLEST_RECORD + 1) * ENTRY_BYTES);
    this.slots[TraySlot.Quotes] = kernel.reserve(Math.ceil(room / SMALLEST_QUOTE) * QUOTE_BYTES + SLACK);
  }

  /** Says what kind of records it is to hold. */
  expect({ interfaces, ticksPerSecond }: RecordLayout, { typeAt, payloadAt }: TypedHeader): void {
    const { slots } = this;
    slots[TraySlot.Interfaces] = interfaces;
    slots[TraySlot.TicksPerSecond] = ticksPerSecond;
    slots[TraySlot.NanosPerTick] = 1e9 / ticksPerSecond;
    slots[TraySlot.TypeAt] = typeAt;
    slots[TraySlot.PayloadAt] = payloadAt;
  }
}
