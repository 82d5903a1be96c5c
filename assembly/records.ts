import { BLOCK_ROOM, INPUT_ROOM, RunSlot } from "../src/protocols/opra/kernel/layout";
import { takeDatagram } from "./block";
import { Channel } from "./channels";
import { Run, Wire } from "./run";

/** Reads may run a little past the last record or block. */
const SLACK = 64;
export const INPUT = memory.data(INPUT_ROOM + SLACK, 16);
export const DATAGRAM = memory.data(BLOCK_ROOM + SLACK, 16);

const ENHANCED_PACKET = 6;
const UDP = 17;
const IP_AND_UDP = 28;

/** Whether `skim` stopped because its next record is not whole. */
export let starved = false;

/**
 * Takes the little-endian pcap or pcapng records at INPUT[from..to] for as long as they are routine, and returns where
 * it stopped. It accepts only what src/capture and src/net would read in the same way, and without a warning.
 */
export function skim(from: usize, to: usize): usize {
  const interfaces = u32(Run.read(RunSlot.Interfaces));
  const perSecond = u32(Run.read(RunSlot.TicksPerSecond));
  const nanosPerTick = 1_000_000_000 / perSecond;
  const typeAt = usize(Run.read(RunSlot.TypeAt));
  const payloadAt = usize(Run.read(RunSlot.PayloadAt));
  const header: u32 = interfaces === 0 ? 16 : 28;
  let at = INPUT + from;
  starved = true;
  while (at + header <= INPUT + to) {
    const captured = load<u32>(at + header - 8);
    const length = interfaces === 0 ? u64(header) + captured : u64(load<u32>(at, 4));
    if (length > u64(INPUT + to - at)) break;
    let seconds: u64 = load<u32>(at);
    let ticks = load<u32>(at, 4);
    if (interfaces !== 0) {
      if (!isPacket(at, u32(length), interfaces)) return stop(at);
      const all = (u64(load<u32>(at, 12)) << 32) | load<u32>(at, 16);
      seconds = all / perSecond;
      ticks = u32(all - seconds * perSecond);
    }
    const ip = inline.always(findUdp(at + header + typeAt, at + header + payloadAt, at + header + captured));
    if (ip === 0 || ticks >= perSecond || seconds > u64(u32.MAX_VALUE)) return stop(at);
    if (!inline.always(takeFrame(ip, f64(i64(seconds)), f64(i32(ticks * nanosPerTick))))) return stop(at);
    at += usize(length);
  }
  return at - INPUT;
}

function stop(at: usize): usize {
  starved = false;
  return at - INPUT;
}

function isPacket(at: usize, length: u32, interfaces: u32): bool {
  if (load<u32>(at) !== ENHANCED_PACKET || length < 32 || length % 4 !== 0) return false;
  return load<u32>(at + length - 4) === length && load<u32>(at, 8) < interfaces && load<u32>(at, 20) <= length - 32;
}

/** Where the IP header is, if the frame holds a whole UDP datagram over IPv4 with no options; else 0. */
function findUdp(typeAt: usize, payloadAt: usize, end: usize): usize {
  let ip = payloadAt;
  let type = Wire.u16(typeAt);
  for (; type !== 0x0800; ip += 4) {
    if ((type !== 0x8100 && type !== 0x88a8 && type !== 0x9100) || ip >= end) return 0;
    type = Wire.u16(ip + 2);
  }
  if (ip + IP_AND_UDP > end || load<u8>(ip) !== 0x45 || load<u8>(ip, 9) !== UDP || Wire.u16(ip + 6) & 0x3fff) return 0;
  const length = Wire.u16(ip + 24) + 20;
  return length >= u32(IP_AND_UDP) && length <= Wire.u16(ip + 2) && ip + length <= end ? ip : 0;
}

function takeFrame(ip: usize, seconds: f64, nanos: f64): bool {
  const time = seconds * 1000 + nanos / 1e6;
  const latest = Run.read(RunSlot.Latest);
  if (time >= Run.read(RunSlot.Until) || time < latest - Run.read(RunSlot.Leeway)) return false;
  const earlierSeconds = Run.read(RunSlot.Seconds);
  const earlierNanos = Run.read(RunSlot.Nanos);
  setFrame(1, seconds, nanos);
  const channel = Channel.probe(load<u32>(ip, 16), load<u16>(ip, 22));
  if (!inline.always(takeDatagram(channel, load<u32>(ip, 12), ip + IP_AND_UDP, Wire.u16(ip + 24) - 8, time))) {
    setFrame(-1, earlierSeconds, earlierNanos);
    return false;
  }
  if (time > latest) Run.write(RunSlot.Latest, time);
  return true;
}

function setFrame(step: f64, seconds: f64, nanos: f64): void {
  Run.write(RunSlot.Frame, Run.read(RunSlot.Frame) + step);
  Run.write(RunSlot.Seconds, seconds);
  Run.write(RunSlot.Nanos, nanos);
}

/** Takes the payload at DATAGRAM if it is routine. The caller has described its frame. */
export function offer(address: u32, port: u16, source: u32, length: u32, time: f64): bool {
  return takeDatagram(Channel.probe(bswap(address), bswap(port)), bswap(source), DATAGRAM, length, time);
}
