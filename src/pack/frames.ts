import { type Place, placeOf } from "../base/place.js";
import type { Frame } from "../capture/frame.js";
import { findIp } from "../net/link.js";
import { Packet, SYN } from "../net/packet.js";
import { blankStream, isHarmlessDatagram } from "./blanking.js";

/** How much of a TCP direction is kept on either side of a wanted segment, to find the messages that it is part of. */
const [MOST_BYTES, MOST_SEGMENTS] = [1 << 17, 1024];
/** A direction that is forgotten only has more blanked. */
const MOST_DIRECTIONS = 500;

/** A frame that is safe to hand over. */
export interface Excerpt extends Place {
  bytes: Buffer;
  linkType: number;
  wireLength: number;
  blanked: boolean;
  /** For a frame that is no evidence itself: the one that has the rest of its message. */
  partOf?: Place;
}

/** A frame as it was captured, whose TCP payload is bytes[start..end]. */
interface Segment extends Omit<Excerpt, "blanked"> {
  seq: number;
  start: number;
  end: number;
}

interface Direction {
  recent: Segment[];
  bytes: number;
  /** Wanted segments that are still gathering those after them. */
  open: { wanted: Segment; around: Segment[]; bytes: number; segments: number }[];
}

/** Copies the wanted frames out of a capture, with the other segments of their messages, and blanks their secrets. */
export class FramePicker {
  private readonly picked = new Map<string, Excerpt>();
  private readonly directions = new Map<string, Direction>();
  private readonly packet = new Packet();

  constructor(private readonly protocol: string) {}

  get waiting(): boolean {
    return [...this.directions.values()].some(({ open }) => open.length > 0);
  }

  take(frame: Frame, wanted: boolean): void {
    const { packet } = this;
    const kind = packet.read(frame);
    if (kind === "tcp") {
      this.takeSegment(frame, wanted);
    } else if (wanted) {
      const copy = copyOf(frame);
      const original = Buffer.from(copy.bytes);
      // Any frame may be evidence that the capture was running, and what it carries may be anything.
      if (kind !== "udp") copy.bytes.fill(0, Math.min(original.length, Math.max(14, findIp(frame) - frame.start + 20)));
      else if (!isHarmlessDatagram(this.protocol, packet)) copy.bytes.fill(0, packet.start - frame.start - 2);
      this.keep({ ...copy, blanked: !copy.bytes.equals(original) });
    }
  }

  finish(): Excerpt[] {
    for (const key of this.directions.keys()) this.forget(key);
    return [...this.picked.values()];
  }

  private takeSegment(frame: Frame, wanted: boolean): void {
    const { ipv6At, source, destination, sourcePort, destinationPort, flags, seq, start, end } = this.packet;
    if (start === end && !wanted && !(flags & SYN)) return;
    const hosts = ipv6At < 0 ? `${source} ${destination}` : frame.bytes.toString("hex", ipv6At, ipv6At + 32);
    const key = `${hosts} ${sourcePort} ${destinationPort}`;
    if (flags & SYN) this.forget(key);
    const direction = this.directions.get(key) ?? { recent: [], bytes: 0, open: [] };
    this.directions.delete(key);
    this.directions.set(key, direction);
    if (this.directions.size > MOST_DIRECTIONS) this.forget(this.directions.keys().next().value as string);

    const segment = { ...copyOf(frame), seq, start: start - frame.start, end: end - frame.start };
    direction.open = direction.open.filter((each) => {
      each.around.push(segment);
      each.bytes += end - start;
      if (++each.segments < MOST_SEGMENTS && each.bytes < MOST_BYTES) return true;
      this.settle(each.wanted, each.around);
      return false;
    });
    const { recent } = direction;
    if (wanted) direction.open.push({ wanted: segment, around: [...recent], bytes: 0, segments: 0 });
    recent.push(segment);
    direction.bytes += end - start;
    while (recent.length > MOST_SEGMENTS || direction.bytes > MOST_BYTES)
      direction.bytes -= lengthOf(recent.shift() as Segment);
  }

  private forget(key: string): void {
    for (const { wanted, around } of this.directions.get(key)?.open ?? []) this.settle(wanted, around);
    this.directions.delete(key);
  }

  /** Puts the stream together around a segment, blanks it, and cuts the segments out of it again. */
  private settle(wanted: Segment, around: readonly Segment[]): void {
    const offsetOf = ({ seq }: Segment): number => (seq - wanted.seq) | 0;
    const endOf = (segment: Segment): number => offsetOf(segment) + lengthOf(segment);
    let [from, to] = [0, lengthOf(wanted)];
    for (const each of around.toSorted((a, b) => endOf(b) - endOf(a)))
      if (endOf(each) >= from) from = Math.min(from, offsetOf(each));
    for (const each of around.toSorted((a, b) => offsetOf(a) - offsetOf(b)))
      if (offsetOf(each) <= to) to = Math.max(to, endOf(each));
    const joined = around.filter((each) => lengthOf(each) > 0 && offsetOf(each) >= from && endOf(each) <= to);
    const stream = Buffer.alloc(to - from);
    for (const each of [...joined, wanted]) each.bytes.copy(stream, offsetOf(each) - from, each.start, each.end);

    const { bytes, messages } = blankStream(this.protocol, stream);
    const cut = (segment: Segment): Excerpt =>
      withPayload(segment, bytes.subarray(offsetOf(segment) - from, endOf(segment) - from));
    this.keep(cut(wanted));
    if (lengthOf(wanted) === 0) return;
    const own = messages.filter((message) => message.to > -from && message.from < lengthOf(wanted) - from);
    const before = from + (own[0]?.from ?? -from);
    const after = from + (own.at(-1)?.to ?? -from);
    for (const each of joined) {
      const leads = before < 0 && offsetOf(each) < 0 && endOf(each) > before;
      const trails = after > lengthOf(wanted) && endOf(each) > lengthOf(wanted) && offsetOf(each) < after;
      if (leads || trails) this.keep({ ...cut(each), partOf: placeOf(wanted) });
    }
  }

  private keep(excerpt: Excerpt): void {
    const key = `${excerpt.frame} ${excerpt.file}`;
    if (!excerpt.partOf || !this.picked.has(key)) this.picked.set(key, excerpt);
  }
}

const lengthOf = ({ start, end }: Segment): number => end - start;

function copyOf(frame: Frame): Omit<Excerpt, "blanked"> {
  const { file, seconds, nanos, linkType, wireLength, bytes, start, end } = frame;
  return {
    file,
    frame: frame.frame,
    seconds,
    nanos,
    linkType,
    wireLength,
    bytes: Buffer.from(bytes.subarray(start, end)),
  };
}

/** Where the payload changes, TCP's checksum and the frame's trailer are zeroed too: both tell of what was there. */
function withPayload(segment: Segment, payload: Buffer): Excerpt {
  const { seq, start, end } = segment;
  const bytes = Buffer.from(segment.bytes);
  const blanked = !payload.equals(bytes.subarray(start, end));
  if (blanked) {
    bytes.fill(0, end).set(payload, start);
    for (let header = start - 20; header >= Math.max(0, start - 60); header -= 4) {
      if (bytes.readInt32BE(header + 4) === seq && header + (bytes.readUInt8(header + 12) >> 4) * 4 === start)
        bytes.writeUInt16BE(0, header + 16);
    }
  }
  return { ...segment, bytes, blanked };
}
