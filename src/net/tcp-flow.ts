import { firstIndex } from "../base/ranges.js";
import { type Millis, SECOND } from "../base/time.js";
import { ACK, FIN, type Packet, RST, SYN } from "./packet.js";
import {
  type Chunk,
  type Connection,
  type Ending,
  type Moment,
  momentOf,
  otherSide,
  type Side,
  type StreamHandler,
} from "./stream.js";

/** How long bytes may trail their own acknowledgement in a capture, as they can when two taps are merged. */
const ACKNOWLEDGED_WAIT = 2 * SECOND;
/** How long a hole that the receiver has not acknowledged may wait for its retransmission. */
const RETRANSMISSION_WAIT = 60 * SECOND;
/** The most that one connection holds behind its holes. */
export const MOST_HELD_BYTES = 16 << 20;
const SEGMENT_OVERHEAD = 200;
/** No window is larger, so a number further off belongs to no stream that we follow. */
const LARGEST_WINDOW = 1 << 30;

interface Segment extends Chunk {
  /** Its place in the stream, with what a snap length cut off. */
  from: number;
  to: number;
  /** How much of the other direction its sender had received. */
  after: number;
  flags: number;
}

/** One direction. Positions count bytes from the first seen, so they do not wrap. */
class Half {
  started = false;
  /** The sequence number at position 0. */
  base = 0;
  /** The position of the next byte to deliver. */
  next = 0;
  finished = false;
  deliveredAt = Number.NaN;
  /** How far the receiver has acknowledged, and the frame that first put that beyond `next`. */
  acknowledged = 0;
  shownBy: Moment | undefined = undefined;
  windowShut = false;
  /** The last of it that is known of was not captured. */
  endsInLoss = false;
  readonly held: Segment[] = [];

  begin(seq: number, time: Millis): void {
    this.started = true;
    this.base = seq;
    this.deliveredAt = time;
  }

  positionOf(seq: number): number {
    return this.next + ((seq - this.base - this.next) | 0);
  }
}

/**
 * Reassembles one connection. Bytes are delivered in order within a direction, and a segment waits for the bytes that
 * it acknowledges, so that a reply never comes before its request.
 */
export class TcpFlow implements Connection {
  readonly zeroWindows: [number, number] = [0, 0];
  handlers: StreamHandler[] = [];
  frames = 0;
  lastSeen: Moment;
  ended = false;
  private heldBytes = 0;
  private answered: boolean;
  private readonly halves = [new Half(), new Half()] as const;
  private readonly segment: Segment;

  constructor(
    readonly ends: readonly [string, string],
    readonly fromStart: boolean,
    readonly first: Moment,
    /** What all the flows of one table hold between them. */
    private readonly pool: { heldBytes: number },
  ) {
    this.answered = !fromStart;
    this.lastSeen = momentOf(first);
    this.segment = { ...first, bytes: Buffer.alloc(0), start: 0, end: 0, from: 0, to: 0, after: 0, flags: 0 };
  }

  get waiting(): boolean {
    return this.halves.some((half) => half.held.length > 0 || half.shownBy !== undefined);
  }

  /** Whether a FIN or an RST waits behind a hole. */
  get closing(): boolean {
    return this.halves.some(({ held }) => (held.at(-1)?.flags ?? 0) & (FIN | RST));
  }

  /** The time of the earliest thing that has not been passed on. */
  get waitingSince(): Millis {
    return Math.min(...this.halves.flatMap((half) => [half.held[0]?.time ?? Infinity, half.shownBy?.time ?? Infinity]));
  }

  /** Whether this SYN opens a new connection on the same ports. */
  isReopenedBy(side: Side, seq: number): boolean {
    const half = this.halves[side];
    return (
      side === 1 || !this.fromStart || (half.started && half.base !== ((seq + 1) | 0)) || (this.ended && !this.answered)
    );
  }

  take(side: Side, packet: Packet): void {
    const { frame, flags } = packet;
    const { segment, lastSeen } = this;
    const half = this.halves[side];
    const other = this.halves[otherSide(side)];
    this.frames++;
    segment.file = lastSeen.file = frame.file;
    segment.frame = lastSeen.frame = frame.frame;
    segment.seconds = lastSeen.seconds = frame.seconds;
    segment.nanos = lastSeen.nanos = frame.nanos;
    segment.time = lastSeen.time = frame.time;
    if (this.handlers.length === 0) return;
    if (flags & RST && !this.answered) {
      this.end(side === 1 ? "refused" : "unanswered", side, lastSeen);
      return;
    }
    if (side === 1 || flags & ACK) this.answered = true;
    const seq = flags & SYN ? (packet.seq + 1) | 0 : packet.seq;
    if (!half.started) half.begin(seq, frame.time);
    if (flags & SYN && flags & ACK && !other.started) other.begin(packet.ack, frame.time);
    if (packet.window === 0 && !half.windowShut && !(flags & (SYN | FIN | RST))) this.zeroWindows[side]++;
    half.windowShut = packet.window === 0;

    segment.after = flags & ACK && !(flags & RST) && other.started ? this.noteAck(other, packet.ack) : 0;
    segment.from = half.positionOf(seq);
    segment.to = segment.from + (flags & RST ? 0 : packet.sentLength);
    segment.flags = flags;
    segment.bytes = frame.bytes;
    segment.start = packet.start;
    segment.end = flags & RST ? packet.start : packet.end;
    if (Math.abs(segment.from - half.next) > LARGEST_WINDOW) {
      if (flags & RST) this.end("reset", side, lastSeen);
    } else if (segment.to > Math.max(half.next, segment.from) || flags & (FIN | RST)) {
      if (half.held.length === 0 && this.isDue(segment, half, other)) this.deliver(side, segment);
      else this.hold(half, segment);
    }
    if (half.held.length > 0 || other.held.length > 0 || other.shownBy) this.release(frame.time);
  }

  /** Passes on what is in order, and gives up on the holes that have had their time by `now`. */
  release(now: Millis): void {
    while (this.drain(0) || this.drain(1) || this.giveUp(0, now) || this.giveUp(1, now));
  }

  /** Nothing more will come. `cutOff` is set if the input goes on, and so the connection's end was not seen. */
  close(cutOff = false): void {
    this.release(Infinity);
    if (!this.answered) this.end("unanswered", 0, this.first);
    else if (cutOff) this.end("reused", 0, this.lastSeen);
  }

  private noteAck(half: Half, ack: number): number {
    const position = half.positionOf(ack);
    if (half.finished || position - half.next > LARGEST_WINDOW) return 0;
    if (position > half.acknowledged) half.acknowledged = position;
    if (position > half.next) half.shownBy ??= momentOf(this.lastSeen);
    return position;
  }

  private isDue({ from, after }: Segment, half: Half, other: Half): boolean {
    return (from <= half.next || half.finished) && (after <= other.next || other.finished);
  }

  private hold(half: Half, segment: Segment): void {
    const bytes = Buffer.from(segment.bytes.subarray(segment.start, segment.end));
    const at = firstIndex(half.held, ({ from }) => from > segment.from);
    half.held.splice(at, 0, { ...segment, bytes, start: 0, end: bytes.length });
    this.account(bytes.length + SEGMENT_OVERHEAD);
  }

  private account(bytes: number): void {
    this.heldBytes += bytes;
    this.pool.heldBytes += bytes;
  }

  private drain(side: Side): boolean {
    const half = this.halves[side];
    const other = this.halves[otherSide(side)];
    let count = 0;
    for (const segment of half.held) {
      // A retransmission acknowledges more than the first copy did, and must not hold up what follows it.
      const isCopy = segment.to <= half.next && !(segment.flags & (FIN | RST));
      if (!isCopy && !this.isDue(segment, half, other)) break;
      this.account(-segment.bytes.length - SEGMENT_OVERHEAD);
      count++;
      this.deliver(side, segment);
    }
    half.held.splice(0, count);
    return count > 0;
  }

  private deliver(side: Side, segment: Segment): void {
    const half = this.halves[side];
    if (segment.to > half.next && !half.finished) {
      const captured = segment.from + segment.end - segment.start;
      if (captured > half.next) {
        segment.start += half.next - segment.from;
        half.next = captured;
        half.endsInLoss = false;
        for (const handler of this.handlers) handler.data(side, segment);
        if (this.handlers.some(({ claimed }) => claimed === false)) this.dropDeclined();
      }
      half.deliveredAt = segment.time;
      if (segment.to > half.next) this.skip(side, segment.to, segment);
    }
    if (segment.flags & (FIN | RST)) half.finished = true;
    if (half.finished || half.acknowledged <= half.next) half.shownBy = undefined;
    else if (half.shownBy && half.shownBy.time < segment.time) half.shownBy = momentOf(segment);
    if (segment.flags & (FIN | RST)) this.end(segment.flags & RST ? "reset" : "fin", side, segment);
  }

  private giveUp(side: Side, now: Millis): boolean {
    const half = this.halves[side];
    const [head] = half.held;
    const full = this.heldBytes > MOST_HELD_BYTES;
    if (head && head.from <= half.next) {
      // Each direction waits for the other only if the acknowledgements are nonsense.
      const stuck = (this.halves[otherSide(side)].held[0]?.from ?? Infinity) <= this.halves[otherSide(side)].next;
      if (stuck) head.after = 0;
      return stuck;
    }
    if (half.shownBy && (full || now - half.shownBy.time >= ACKNOWLEDGED_WAIT)) {
      this.skip(side, Math.min(half.acknowledged, head?.from ?? Infinity), half.shownBy);
      if (half.acknowledged <= half.next) half.shownBy = undefined;
      return true;
    }
    if (!head || !(full || now - head.time >= (head.flags & RST ? ACKNOWLEDGED_WAIT : RETRANSMISSION_WAIT)))
      return false;
    this.skip(side, head.from, head);
    return true;
  }

  private skip(side: Side, to: number, shownBy: Moment): void {
    const half = this.halves[side];
    const bytes = to - half.next;
    half.next = to;
    half.endsInLoss = true;
    for (const handler of this.handlers)
      handler.loss(side, bytes, Math.min(half.deliveredAt, shownBy.time), momentOf(shownBy));
  }

  private dropDeclined(): void {
    this.handlers = this.handlers.filter(({ claimed }) => claimed !== false);
  }

  private end(how: Ending["how"], by: Side, at: Moment): void {
    if (this.ended) return;
    this.ended = true;
    for (const handler of this.handlers)
      handler.end({ ...momentOf(at), how, by, unsure: how === "reused" || this.halves[otherSide(by)].endsInLoss });
  }
}
