import { RunSlot } from "../src/protocols/opra/kernel/layout";

// These are static methods because only a method can be marked @inline in a file that Biome reads.

export const RUN = memory.data(8 * RunSlot.Count, 8);

/** The doubles in which the caller describes its input, and the frame at hand. */
export class Run {
  @inline static read(slot: RunSlot): f64 {
    return load<f64>(RUN + 8 * slot);
  }

  @inline static write(slot: RunSlot, value: f64): void {
    store<f64>(RUN + 8 * slot, value);
  }
}

/** Reads the wire's big-endian numbers. */
export class Wire {
  @inline static u16(at: usize): u32 {
    return (u32(load<u8>(at)) << 8) | load<u8>(at, 1);
  }

  @inline static u32(at: usize): u32 {
    return bswap(load<u32>(at));
  }
}
