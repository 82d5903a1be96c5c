import { Lane } from "./lane";

const SLOT_BITS = 12;
const SLOTS: u32 = 1 << SLOT_BITS;
const CHANNEL_BYTES = 32;
const CHANNELS = memory.data(SLOTS * CHANNEL_BYTES, 16);

let known: u32 = 0;

/** A group and port that the caller has seen carry a line. Addresses and ports are in the wire's byte order. */
@unmanaged
export class Channel {
  address: u32 = 0;
  /** One more than the port, so that 0 marks a free slot. */
  port: u32 = 0;
  /** Its latest source, and that source's site. */
  source: u32 = 0;
  site: f64 = 0;
  /** 0 for A and 1 for B. */
  stream: i32 = 0;
  /** Null for a line that another share judges. */
  lane: Lane | null = null;

  /** The channel, or the free slot where it would go. */
  @inline static probe(address: u32, port: u32): Channel {
    let slot = u32((((u64(port) << 32) | address) * 0x9e3779b97f4a7c15) >> (64 - SLOT_BITS));
    let channel = changetype<Channel>(CHANNELS + slot * CHANNEL_BYTES);
    while ((channel.address !== address || channel.port !== port + 1) && channel.port !== 0) {
      slot = (slot + 1) & (SLOTS - 1);
      channel = changetype<Channel>(CHANNELS + slot * CHANNEL_BYTES);
    }
    return channel;
  }
}

/** Channels past the table's room are left to the caller. */
export function route(address: u32, port: u16, source: u32, site: f64, stream: i32, lane: Lane | null): void {
  const channel = Channel.probe(bswap(address), bswap(port));
  if (channel.port === 0) {
    if (known === SLOTS / 2) return;
    known++;
  }
  channel.address = bswap(address);
  channel.port = u32(bswap(port)) + 1;
  channel.source = bswap(source);
  channel.site = site;
  channel.stream = stream;
  channel.lane = lane;
}
