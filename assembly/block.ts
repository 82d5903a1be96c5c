import {
  ANSWER_MARK,
  BLOCK_ROOM,
  PROBE_LIFE,
  RunSlot,
  Slot,
  StreamSlot,
  TALLY_PERIOD,
  Tallied,
  USUAL_SILENCE,
} from "../src/protocols/opra/kernel/layout";
import { Channel } from "./channels";
import { audited } from "./host";
import { Lane } from "./lane";
import { openInterest, quotesEnd, trades, walk, zeroQuotes } from "./messages";
import { QUOTE_BYTES } from "./quote";
import { Run, Wire } from "./run";

const BLOCK_HEADER: u32 = 21;
const SMALLEST_BLOCK: u32 = 33;
const FEED_OPRA = 0x4f;
const RETRANSMITTED = 0x56;
const CONTROL = 0x48;

/**
 * Takes a datagram if it is routine: a sound block of data that is its line's next, or a copy of one delivered. For
 * anything else it changes nothing and returns false, and the caller's Line, which knows every case, takes it.
 */
export function takeDatagram(channel: Channel, source: u32, block: usize, length: u32, time: f64): bool {
  if (channel.port === 0) return false;
  const lane = channel.lane;
  if (lane) {
    const steady = source === channel.source && lane.read(Slot.Open) === 1 && lane.read(Slot.Site) === channel.site;
    if (!steady || !takeBlock(lane, channel.stream, block, length, time)) return false;
  }
  if (time > Run.read(RunSlot.Reached)) Run.write(RunSlot.Reached, time);
  return true;
}

function takeBlock(lane: Lane, stream: i32, block: usize, length: u32, time: f64): bool {
  const version = load<u8>(block);
  const size = Wire.u16(block + 1);
  const messages = load<u8>(block, 10);
  if (size > length || size < SMALLEST_BLOCK || size > u32(BLOCK_ROOM) || messages === 0) return false;
  if (f64(version) !== lane.read(Slot.Version) || load<u8>(block, 3) !== FEED_OPRA) return false;
  if (load<u8>(block, 4) === RETRANSMITTED || load<u8>(block, BLOCK_HEADER + 1) === CONTROL) return false;
  if (inline.always(checksum(block, size)) !== Wire.u16(block + 19)) return false;

  const seq = Wire.u32(block + 6);
  const first = f64(seq);
  const end = first + f64(version === 5 ? 1 : messages);
  const stamp = f64(Wire.u32(block + 11)) * 1000 + f64(Wire.u32(block + 15)) / 1e6;
  const own = Slot.Streams + stream * StreamSlot.Count;
  if (first < lane.read(own + StreamSlot.Next) || stamp < lane.read(own + StreamSlot.Stamp)) return false;
  if (time - lane.read(Slot.HeardAt) > USUAL_SILENCE) return false;
  const fresh = first === lane.read(Slot.Next);
  const clock = select(time, lane.read(Slot.Clock), time > lane.read(Slot.Clock));
  if (fresh) {
    if (clock >= lane.read(Slot.PeriodEnd)) return false;
    if (!walk(block + BLOCK_HEADER, block + size, messages, lane.book)) return false;
  } else if (end > lane.read(Slot.Next) || first < lane.read(Slot.Floor)) return false;

  lane.add(own + StreamSlot.Blocks, 1);
  lane.add(own + StreamSlot.Lost, first - lane.read(own + StreamSlot.Next));
  lane.write(own + StreamSlot.Next, end);
  lane.write(own + StreamSlot.Stamp, stamp);
  if (stamp < lane.read(Slot.FirstStamp)) lane.write(Slot.FirstStamp, stamp);
  inline.always(hear(lane, stream, first, stamp, time));
  if (!fresh) return true;
  lane.write(Slot.Next, end);
  lane.write(Slot.Clock, clock);
  lane.write(Slot.DeliveredAt, time);
  lane.write(Slot.DeliveredSeconds, Run.read(RunSlot.Seconds));
  lane.write(Slot.DeliveredNanos, Run.read(RunSlot.Nanos));
  lane.add(Slot.Messages, messages);
  deliver(lane, block, size, seq, clock);
  return true;
}

/** As LineHealth.hear. */
function hear(lane: Lane, stream: f64, first: f64, stamp: f64, time: f64): void {
  if (time > lane.read(Slot.HeardAt)) lane.write(Slot.HeardAt, time);
  const other = stream !== lane.read(Slot.ProbeStream);
  const waited = time - lane.read(Slot.ProbeTime);
  if (first === lane.read(Slot.ProbeFirst) && stamp === lane.read(Slot.ProbeStamp) && other) {
    const lag = stream === 1 ? waited : lane.read(Slot.ProbeTime) - time;
    lane.add(Slot.LagSum, lag);
    lane.add(Slot.Lags, 1);
    if (abs(lag) > abs(lane.read(Slot.LongestLag))) lane.write(Slot.LongestLag, lag);
    lane.write(Slot.ProbeFirst, -1);
  } else if (stamp > lane.read(Slot.ProbeStamp) && (lane.read(Slot.ProbeFirst) < 0 || other || waited > PROBE_LIFE)) {
    lane.write(Slot.ProbeFirst, first);
    lane.write(Slot.ProbeStamp, stamp);
    lane.write(Slot.ProbeTime, time);
    lane.write(Slot.ProbeStream, stream);
  }
}

/** As Line.deliver, for the block that has just been walked. */
function deliver(lane: Lane, block: usize, size: u32, seq: u32, clock: f64): void {
  const book = lane.book;
  if (lane.read(Slot.PeriodStart) === Infinity) {
    lane.write(Slot.PeriodStart, clock);
    lane.write(Slot.PeriodEnd, (floor(clock / TALLY_PERIOD) + 1) * TALLY_PERIOD);
  }
  lane.tally(Tallied.Traffic, 1, clock, block, size);
  lane.tally(Tallied.Quotes, i32((quotesEnd - book.live.tail) / QUOTE_BYTES) - zeroQuotes, clock, block, size);
  lane.tally(Tallied.ZeroQuotes, zeroQuotes, clock, block, size);
  lane.tally(Tallied.Trades, trades, clock, block, size);
  lane.tally(Tallied.OpenInterest, openInterest, clock, block, size);
  const audit = book.audit;
  const unanswered = audit ? audit.unanswered : 0;
  book.take(quotesEnd, u32(lane.read(Slot.Epoch)), seq);
  if (!audit) return;
  if (zeroQuotes > 0 && audit.unanswered !== unanswered) {
    lane.write(Slot.Answered, 1);
    lane.mark(ANSWER_MARK, block, size);
  }
  if (audit.unanswered === 0 && !book.order) audited(lane.line);
}

/** Bytes 0 to 31 are 0xFF and the rest 0, so a load at 32 - n keeps the first n bytes of another. */
const KEEP = memory.data<i64>([-1, -1, -1, -1, 0, 0, 0, 0]);

/** The low 16 bits of the sum of a block's bytes, less its checksum field. Only those bits count, so lanes may wrap. */
function checksum(block: usize, size: u32): u32 {
  let sums = i16x8.splat(0);
  let at = block;
  const last = block + size - 32;
  for (; at < last; at += 32) {
    sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(v128.load(at)));
    sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(v128.load(at, 16)));
  }
  const keep = KEEP + (at - last);
  sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(v128.and(v128.load(at), v128.load(keep))));
  sums = i16x8.add(sums, i16x8.extadd_pairwise_i8x16_u(v128.and(v128.load(at, 16), v128.load(keep, 16))));
  const fours = i32x4.extadd_pairwise_i16x8_u(sums);
  const twos = u64(i64x2.extract_lane(fours, 0) + i64x2.extract_lane(fours, 1));
  return (u32(twos) + u32(twos >> 32) - load<u8>(block, 19) - load<u8>(block, 20)) & 0xffff;
}
