import { ENTRY_BYTES, TraySlot } from "../../src/protocols/opra/kernel/layout";
import { Block } from "./block";
import { walk } from "./messages";
import { Entry, Tray } from "./tray";
import { Wire } from "./wire";

const ENHANCED_PACKET = 6;
/** A longer one may be more than src/capture allows. */
const LONGEST_RECORD: u32 = 262_144;
const UDP = 17;
const IP_AND_UDP = 28;
/** 0x0800, as a little-endian load sees it. */
const IPV4 = 0x0008;

/**
 * Adds to the tray an entry for each of the little-endian pcap or pcapng records from `from` to `to` that holds a
 * datagram, and returns where the whole records end. It gives an entry only to what src/capture and src/net would read
 * in the same way, and without a warning.
 */
export function sift(tray: Tray, from: usize, to: usize): usize {
  const first = tray.read(TraySlot.EntriesEnd);
  const end = tray.read(TraySlot.Interfaces) === 0 ? framePcap(tray, from, to) : framePcapng(tray, from, to);
  const last = tray.read(TraySlot.EntriesEnd);
  examine(first, last, tray.read(TraySlot.Recent));
  tray.write(TraySlot.QuotesEnd, walk(first, last, tray.read(TraySlot.QuotesEnd)));
  return end;
}

/** Leaves `quotes` other than 0 where the messages are worth reading. */
function examine(first: usize, last: usize, recent: usize): void {
  for (let at = first; at < last; at += ENTRY_BYTES) {
    const entry = changetype<Entry>(at);
    if (Block.examine(entry) && recent !== 0) entry.quotes = Block.novelty(entry.block, recent);
  }
}

function framePcap(tray: Tray, from: usize, to: usize): usize {
  let entry = tray.read(TraySlot.EntriesEnd);
  let at = from;
  while (at + 16 <= to && load<u32>(at, 8) <= u32(to - at - 16)) {
    const end = at + 16 + load<u32>(at, 8);
    if (
      end - at <= LONGEST_RECORD &&
      Frame.enter(changetype<Entry>(entry), tray, at + 16, end, load<u32>(at), load<u32>(at, 4))
    ) {
      changetype<Entry>(entry).start = at;
      changetype<Entry>(entry).end = end;
      entry += ENTRY_BYTES;
    }
    at = end;
  }
  tray.write(TraySlot.EntriesEnd, entry);
  return at;
}

function framePcapng(tray: Tray, from: usize, to: usize): usize {
  const perSecond = u64(tray.read(TraySlot.TicksPerSecond));
  let entry = tray.read(TraySlot.EntriesEnd);
  let at = from;
  while (at + 12 <= to) {
    const length = load<u32>(at, 4);
    if (length < 12 || length % 4 !== 0 || length > u32(to - at)) break;
    const all = (u64(load<u32>(at, 12)) << 32) | load<u32>(at, 16);
    const seconds = all / perSecond;
    const ticks = u32(all - seconds * perSecond);
    if (
      Frame.isPacket(at, length, tray.read(TraySlot.Interfaces)) &&
      seconds <= u64(u32.MAX_VALUE) &&
      Frame.enter(changetype<Entry>(entry), tray, at + 28, at + 28 + load<u32>(at, 20), u32(seconds), ticks)
    ) {
      changetype<Entry>(entry).start = at;
      changetype<Entry>(entry).end = at + length;
      entry += ENTRY_BYTES;
    }
    at += length;
  }
  tray.write(TraySlot.EntriesEnd, entry);
  return at;
}

class Frame {
  @inline static isPacket(at: usize, length: u32, interfaces: usize): bool {
    if (load<u32>(at) !== ENHANCED_PACKET || length < 32 || load<u32>(at + length - 4) !== length) return false;
    return load<usize>(at, 8) < interfaces && load<u32>(at, 20) <= length - 32 && length <= LONGEST_RECORD;
  }

  /** Begins the entry, if the frame holds a whole UDP datagram over IPv4 with no options. Its length is left in `seq`. */
  @inline static enter(entry: Entry, tray: Tray, start: usize, end: usize, seconds: u32, ticks: u32): bool {
    let ip = start + tray.read(TraySlot.PayloadAt);
    for (let type = load<u16>(start + tray.read(TraySlot.TypeAt)); type !== IPV4; ip += 4) {
      // VLAN tags 0x8100, 0x88a8 and 0x9100.
      if ((type !== 0x0081 && type !== 0xa888 && type !== 0x0091) || ip >= end) return false;
      type = load<u16>(ip, 2);
    }
    if (load<u8>(ip) !== 0x45) return false;
    // In one word: the fragment's offset and "more fragments", the time to live, and the protocol.
    if ((load<u32>(ip, 6) & 0xff00ff3f) !== UDP << 24) return false;
    const length = Wire.u16(ip + 24) + 20;
    if (length < u32(IP_AND_UDP)) return false;
    if (length > Wire.u16(ip + 2)) return false;
    if (ip + length > end) return false;
    if (ticks >= u32(tray.read(TraySlot.TicksPerSecond))) return false;
    const nanos = ticks * u32(tray.read(TraySlot.NanosPerTick));
    entry.time = f64(i64(seconds)) * 1000 + f64(i32(nanos)) / 1e6;
    entry.seconds = seconds;
    entry.nanos = nanos;
    entry.address = load<u32>(ip, 16);
    entry.source = load<u32>(ip, 12);
    entry.port = load<u16>(ip, 22);
    entry.block = ip + IP_AND_UDP;
    entry.seq = length - IP_AND_UDP;
    return true;
  }
}
