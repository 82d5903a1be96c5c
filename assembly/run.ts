import { RunSlot } from "../src/protocols/opra/kernel/layout";

export const RUN = memory.data(8 * RunSlot.Count, 8);

/** The doubles in which the caller describes its input, and learns how far the kernel came. */
export class Run {
  @inline static read(slot: RunSlot): f64 {
    return load<f64>(RUN + 8 * slot);
  }

  @inline static write(slot: RunSlot, value: f64): void {
    store<f64>(RUN + 8 * slot, value);
  }
}
