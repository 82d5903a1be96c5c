// Here and elsewhere, functions are static methods because only a method can be marked @inline in a file that Biome reads.

/** Reads the wire's big-endian numbers. */
export class Wire {
  @inline static u16(at: usize): u32 {
    return (u32(load<u8>(at)) << 8) | load<u8>(at, 1);
  }

  @inline static u32(at: usize): u32 {
    const word = load<u32>(at);
    return rotr<u32>(word & 0x00ff00ff, 8) | rotl<u32>(word & 0xff00ff00, 8);
  }
}
