import {
  PROBE_LIFE,
  QUOTE_BYTES,
  Slot,
  StreamSlot,
  TALLY_PERIOD,
  Tallied,
  USUAL_SILENCE,
} from "../src/protocols/opra/kernel/layout";
import { Channel } from "./channels";
import { audited } from "./host";
import { Lane, markAnswers } from "./lane";
import { Entry } from "./sieve/tray";

export class Routine {
  /**
   * Takes a datagram if it is routine: a sound block of data that is its line's next, or a copy of one delivered. For
   * anything else it changes nothing and returns false, and the caller's Line, which knows every case, takes it.
   */
  @inline static take(entry: Entry): bool {
    const channel = Channel.at(Channel.probe(Channel.keyOf(entry.address, entry.port)));
    const lane = channel.lane;
    if (!lane) return channel.key !== 0;
    if (entry.source !== channel.source) return false;
    if (lane.read(Slot.Site) !== channel.site) return false;
    if (lane.read(Slot.Version) !== f64(i32(entry.version))) return false;

    const time = entry.time;
    const stamp = entry.stamp;
    const first = f64(i64(entry.seq));
    const end = first + f64(entry.version === 5 ? 1 : i32(entry.messages));
    const own = lane.stream(channel.stream);
    if (first < own.read(StreamSlot.Next)) return false;
    if (stamp < own.read(StreamSlot.Stamp)) return false;
    if (time - lane.read(Slot.HeardAt) > USUAL_SILENCE) return false;
    if (first !== lane.read(Slot.Next)) {
      if (end > lane.read(Slot.Next)) return false;
      if (first < lane.read(Slot.Floor)) return false;
      Routine.hear(lane, channel.stream, first, end, stamp, time);
      return true;
    }
    const clock = select(time, lane.read(Slot.Clock), time > lane.read(Slot.Clock));
    if (clock >= lane.read(Slot.PeriodEnd)) return false;
    if (entry.quotes === 0) return false;
    Routine.hear(lane, channel.stream, first, end, stamp, time);
    lane.write(Slot.Next, end);
    lane.write(Slot.Clock, clock);
    lane.write(Slot.DeliveredAt, time);
    lane.write(Slot.DeliveredSeconds, f64(i64(entry.seconds)));
    lane.write(Slot.DeliveredNanos, f64(i32(entry.nanos)));
    lane.add(Slot.Messages, f64(i32(entry.messages)));
    Routine.deliver(lane, entry, clock);
    return true;
  }

  /** As Numbering does for the block's stream, and then as LineHealth.hear. */
  @inline static hear(lane: Lane, index: i32, first: f64, end: f64, stamp: f64, time: f64): void {
    const own = lane.stream(index);
    own.write(StreamSlot.Blocks, own.read(StreamSlot.Blocks) + 1);
    own.write(StreamSlot.Lost, own.read(StreamSlot.Lost) + (first - own.read(StreamSlot.Next)));
    own.write(StreamSlot.Next, end);
    own.write(StreamSlot.Stamp, stamp);
    if (stamp < lane.read(Slot.FirstStamp)) lane.write(Slot.FirstStamp, stamp);

    if (time > lane.read(Slot.HeardAt)) lane.write(Slot.HeardAt, time);
    const stream = f64(index);
    const waited = time - lane.read(Slot.ProbeTime);
    if (stamp > lane.read(Slot.ProbeStamp)) {
      if (lane.read(Slot.ProbeFirst) >= 0 && stream === lane.read(Slot.ProbeStream) && waited <= PROBE_LIFE) return;
      lane.write(Slot.ProbeFirst, first);
      lane.write(Slot.ProbeStamp, stamp);
      lane.write(Slot.ProbeTime, time);
      lane.write(Slot.ProbeStream, stream);
      return;
    }
    if (first !== lane.read(Slot.ProbeFirst)) return;
    if (stamp !== lane.read(Slot.ProbeStamp)) return;
    if (stream === lane.read(Slot.ProbeStream)) return;
    const lag = index === 1 ? waited : lane.read(Slot.ProbeTime) - time;
    lane.add(Slot.LagSum, lag);
    lane.add(Slot.Lags, 1);
    if (abs(lag) > abs(lane.read(Slot.LongestLag))) lane.write(Slot.LongestLag, lag);
    lane.write(Slot.ProbeFirst, -1);
  }

  /** As Line.deliver. */
  @inline static deliver(lane: Lane, entry: Entry, clock: f64): void {
    if (lane.read(Slot.PeriodStart) === Infinity) {
      lane.write(Slot.PeriodStart, clock);
      lane.write(Slot.PeriodEnd, (floor(clock / TALLY_PERIOD) + 1) * TALLY_PERIOD);
    }
    lane.tally(Tallied.Traffic, 1, clock, entry);
    lane.tally(Tallied.Quotes, i32(u32(entry.quoteBytes) / u32(QUOTE_BYTES)) - entry.zeroQuotes, clock, entry);
    lane.tally(Tallied.ZeroQuotes, entry.zeroQuotes, clock, entry);
    lane.tally(Tallied.Trades, entry.trades, clock, entry);
    lane.tally(Tallied.OpenInterest, entry.openInterest, clock, entry);
    const book = lane.book;
    const end = book.live.write(entry.quotes, entry.quoteBytes);
    if (book.plain) book.live.keep(end);
    else takeWithCare(lane, entry, end);
  }
}

/** While an audit or a gap is open. */
function takeWithCare(lane: Lane, entry: Entry, end: usize): void {
  const book = lane.book;
  const audit = book.audit;
  const unanswered = audit ? audit.unanswered : 0;
  book.take(end, u32(lane.read(Slot.Epoch)), entry.seq);
  if (!audit) return;
  if (entry.zeroQuotes > 0 && audit.unanswered !== unanswered) lane.noteAnswer(entry);
  if (audit.unanswered !== 0 || book.order) return;
  markAnswers();
  audited(lane.line);
}
