import { BLOCK_ROOM, Constant, RECENT_BITS } from "../../src/protocols/opra/kernel/layout";
import { Entry } from "./tray";
import { Wire } from "./wire";

export const BLOCK_HEADER: u32 = 21;
const SMALLEST_BLOCK: u32 = 33;
const FEED_OPRA = 0x4f;
const RETRANSMITTED = 0x56;
const CONTROL = 0x48;

export class Block {
  /**
   * Reads the header of an entry's block, whose datagram's length is in `seq`. True if it is sound, live and of data.
   */
  @inline static examine(entry: Entry): bool {
    const block = entry.block;
    const size = Wire.u16(block + 1);
    entry.version = 0;
    entry.quotes = 0;
    if (size > entry.seq) return false;
    if (size - SMALLEST_BLOCK > u32(BLOCK_ROOM) - SMALLEST_BLOCK) return false;
    if (load<u8>(block, 3) !== FEED_OPRA) return false;
    if (load<u8>(block, 4) === RETRANSMITTED) return false;
    if (load<u8>(block, 10) === 0) return false;
    if (load<u8>(block, BLOCK_HEADER + 1) === CONTROL) return false;
    if (!Block.sums(block, size)) return false;
    entry.version = load<u8>(block);
    entry.messages = load<u8>(block, 10);
    entry.seq = Wire.u32(block + 6);
    entry.stamp = f64(i64(Wire.u32(block + 11))) * 1000 + f64(i64(Wire.u32(block + 15))) / 1e6;
    return true;
  }

  /**
   * 0 if the table at `recent` has a block of this number, time and checksum, as it has for the other stream's copy. One
   * that is wrongly taken for a copy is only slower, since the kernel delivers no block whose messages were not read.
   */
  @inline static novelty(block: usize, recent: usize): u32 {
    const mixed = (load<u64>(block, 13) + load<u32>(block, 6)) * 0x9e3779b97f4a7c15;
    const slot = recent + 4 * usize(mixed >> (64 - RECENT_BITS));
    const difference = load<u32>(slot) ^ u32(mixed >> 20);
    store<u32>(slot, u32(mixed >> 20));
    return difference;
  }

  /** Whether the low 16 bits of the sum of its bytes, less its checksum field, are that field. Only those bits count, so lanes may wrap. */
  @inline static sums(block: usize, size: u32): bool {
    let sums = i16x8.splat(0);
    let at = block;
    const last = block + size - 64;
    for (; at < last; at += 64) {
      sums = i16x8.add(sums, Block.pairs(v128.load(at), v128.load(at, 16)));
      sums = i16x8.add(sums, Block.pairs(v128.load(at, 32), v128.load(at, 48)));
    }
    const keep = at - last;
    sums = i16x8.add(sums, Block.pairs(Block.kept(at, keep, 0), Block.kept(at, keep, 16)));
    sums = i16x8.add(sums, Block.pairs(Block.kept(at, keep, 32), Block.kept(at, keep, 48)));
    const fours = u64(i64x2.extract_lane(i16x8.add(sums, i64x2.shuffle(sums, sums, 1, 0)), 0));
    const sum = u32((fours & 0xffff) + (fours >> 16) + (fours >> 32) + (fours >> 48));
    return ((sum - 257 * u32(load<u8>(block, 19)) - 2 * u32(load<u8>(block, 20))) & 0xffff) === 0;
  }

  @inline static pairs(a: v128, b: v128): v128 {
    return i16x8.add(i16x8.extadd_pairwise_i8x16_u(a), i16x8.extadd_pairwise_i8x16_u(b));
  }

  @inline static kept(at: usize, keep: usize, offset: usize): v128 {
    return v128.and(v128.load(at + offset), v128.load(keep + offset, Constant.Keep));
  }
}
