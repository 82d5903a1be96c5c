import { Lane } from "./lane";

const SLOT_BITS = 12;
const SLOTS: u32 = 1 << SLOT_BITS;
const MOST: u32 = SLOTS / 2;
const CHANNEL_BYTES: u32 = 32;
/** A hash table of the channels' numbers, from 1; they themselves lie close together, and number 0 stays blank. */
const NUMBERS = memory.data(SLOTS * 2, 2);
const CHANNELS = memory.data((MOST + 1) * CHANNEL_BYTES, 64);

let known: u32 = 0;

/** A group and port that the caller has seen carry a line. Addresses and ports are in the wire's byte order. */
@unmanaged
export class Channel {
  /** The address, the port above it, and above that a bit that only the blank one lacks. */
  key: u64 = 0;
  /** Its latest source's site, and that source. */
  site: f64 = 0;
  source: u32 = 0;
  /** 0 for A and 1 for B. */
  stream: i32 = 0;
  /** Null for a line that another share judges. */
  lane: Lane | null = null;

  @inline static keyOf(address: u32, port: u32): u64 {
    return (u64(port | 0x10000) << 32) | address;
  }

  /** The slot that has the channel, or the free one where it would go. */
  @inline static probe(key: u64): u32 {
    let slot = u32((key * 0x9e3779b97f4a7c15) >> (64 - SLOT_BITS));
    while (Channel.at(slot).key !== key) {
      if (Channel.at(slot).key === 0) break;
      slot = (slot + 1) & (SLOTS - 1);
    }
    return slot;
  }

  @inline static at(slot: u32): Channel {
    return changetype<Channel>(CHANNELS + u32(load<u16>(NUMBERS + 2 * slot)) * CHANNEL_BYTES);
  }
}

/** Channels past the table's room are left to the caller. */
export function route(address: u32, port: u16, source: u32, site: f64, stream: i32, lane: Lane | null): void {
  const key = Channel.keyOf(bswap(address), bswap(port));
  const slot = Channel.probe(key);
  if (Channel.at(slot).key === 0) {
    if (known === MOST) return;
    store<u16>(NUMBERS + 2 * slot, ++known);
  }
  const channel = Channel.at(slot);
  channel.key = key;
  channel.source = bswap(source);
  channel.site = site;
  channel.stream = stream;
  channel.lane = lane;
}
