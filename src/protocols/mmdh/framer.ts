import { describePlace } from "../../base/place.js";
import { HOUR, type Millis } from "../../base/time.js";
import type { Warnings } from "../../base/warnings.js";
import { counted, grouped } from "../../base/words.js";
import type { Chunk, Connection, Ending, Moment, Side, StreamHandler } from "../../net/stream.js";
import { StreamBuffer } from "../../net/stream-buffer.js";
import { type Body, layoutOf, measure, timeOf } from "./fields.js";
import { type Edition, LAYOUTS, type Layout, SECURITY_DEFINITION, SECURITY_DEFINITIONS } from "./layouts.js";
import { isHeartbeat } from "./unconfirmed.js";

export const HEADER = 20;
export const HEARTBEAT = 0;
/** A connection that shows no MMDH in this many bytes, two of the longest frames, is another protocol's. */
const SEARCH_LIMIT = 1 << 17;
/** The upper halves of SendTime from 2012, before MMDH began, to 2100. */
const [EARLIEST, LATEST] = [0x1265_0000, 0x38ef_0000];

/** One frame of the stream. It is reused, and `bytes` holds only during the call. */
export class Envelope implements Body {
  bytes: Buffer = Buffer.alloc(0);
  view: DataView = new DataView(this.bytes.buffer);
  /** Where MsgSize is, just after the header. */
  at = 0;
  size = 0;
  type = HEARTBEAT;
  /** The whole frame's. */
  length = 0;
  /** Undefined for a heartbeat, an unknown type, or a message that is shorter than its layout. */
  layout: Layout | undefined = undefined;

  get seqNum(): number {
    return this.view.getUint32(this.at - 16, true);
  }

  get internalSeqNum(): number {
    return this.view.getUint32(this.at - 12, true);
  }

  get sentAt(): Millis {
    return sendTimeAt(this.view, this.at - HEADER);
  }

  get sendTime(): string | null {
    return timeOf(this.view.getBigInt64(this.at - 8, true));
  }
}

/** Whether a frame can have this MsgLength and MsgSize. */
export function isPossible(length: number, size: number): boolean {
  return isHeartbeat(length) || (size >= 4 && size <= length - HEADER);
}

function sendTimeAt(view: DataView, frame: number): Millis {
  return (view.getUint32(frame + 16, true) * 2 ** 32 + view.getUint32(frame + 12, true)) / 1e6;
}

/** Takes a connection's bytes, finds MMDH in them by content, and hands on whole frames. */
export abstract class MmdhStream implements StreamHandler {
  claimed: boolean | undefined = undefined;
  protected edition: Edition | undefined;
  private readonly buffers = [new StreamBuffer(), new StreamBuffer()] as const;
  /** Whether the next byte is known to start a frame. */
  private readonly inStep = [false, false];
  private readonly envelope = new Envelope();
  private searched = 0;
  /** Losses from before the content was recognised. */
  private readonly early: Parameters<StreamHandler["loss"]>[] = [];

  constructor(
    protected readonly connection: Connection,
    protected readonly warnings: Warnings,
  ) {}

  protected abstract message(side: Side, envelope: Envelope, at: Moment): void;
  /** Some of what `side` sent cannot be read. `type` is given if it is the sender's fault, and 0 if not known. */
  protected abstract unread(side: Side, reason: string, since: Millis, at: Moment, type?: number): void;
  abstract end(ending: Ending): void;

  data(side: Side, chunk: Chunk): void {
    const buffer = this.buffers[side];
    buffer.append(chunk);
    while (buffer.end - buffer.start >= HEADER && (this.inStep[side] || this.search(side, chunk))) {
      const { view, start } = buffer;
      const length = view.getUint16(start, true);
      if (!isHeartbeat(length) && length >= HEADER + 4 && buffer.end - start < HEADER + 4) return;
      const size = length >= HEADER + 4 ? view.getUint16(start + HEADER, true) : 0;
      if (!isPossible(length, size)) this.reject(side, length, size, chunk);
      else if (start + length > buffer.end) return;
      else this.deliver(side, length, size, chunk);
    }
  }

  loss(side: Side, bytes: number, since: Millis, shownBy: Moment): void {
    this.buffers[side].skip(bytes);
    this.inStep[side] = false;
    if (this.claimed) this.reportLoss(side, bytes, since, shownBy);
    else if (this.early.length < 8) this.early.push([side, bytes, since, shownBy]);
  }

  private reportLoss(side: Side, bytes: number, since: Millis, shownBy: Moment): void {
    const reason = `the capture missed ${counted(bytes, "byte")} from ${this.connection.ends[side]}`;
    this.warnings.repeat("tcp loss", () => `${describePlace(shownBy)}: ${reason}`);
    this.unread(side, reason, since, shownBy);
  }

  private deliver(side: Side, length: number, size: number, chunk: Chunk): void {
    const { envelope } = this;
    const buffer = this.buffers[side];
    envelope.bytes = buffer.bytes;
    envelope.view = buffer.view;
    envelope.at = buffer.start + HEADER;
    envelope.length = length;
    envelope.size = size;
    envelope.type = size === 0 ? HEARTBEAT : buffer.view.getUint16(envelope.at + 2, true);
    envelope.layout = size === 0 ? undefined : layoutOf(envelope, this.edition);
    buffer.start += length;
    const { layout, type } = envelope;
    const needed = layout ? measure(envelope, layout) : 0;
    if (needed > size || needed !== length - HEADER) {
      const fault = !layout
        ? "is of an unknown type, and was skipped"
        : needed > size
          ? `has ${size} bytes where its layout needs ${needed}`
          : `has ${counted(length - HEADER - needed, "extra byte")}, which were skipped`;
      this.warnings.repeat(`${type} ${needed > size}`, () => `${describePlace(chunk)}: MMDH message ${type} ${fault}`);
      if (needed > size) {
        envelope.layout = undefined;
        this.unread(side, `message ${type} ${fault}`, chunk.time, chunk, type);
      }
    }
    this.message(side, envelope, chunk);
  }

  private reject(side: Side, length: number, size: number, chunk: Chunk): void {
    const buffer = this.buffers[side];
    const { view, start, end } = buffer;
    const lengths = length < HEADER + 4 ? `MsgLength ${length}` : `MsgLength ${length} and MsgSize ${size}`;
    const reason = `an MMDH frame has an impossible length (${lengths}) at offset ${grouped(buffer.offsetOf(start))} of the stream from ${this.connection.ends[side]}`;
    this.warnings.repeat(
      `length ${this.connection.ends}`,
      () => `${describePlace(chunk)}: ${reason}; reading goes on at the next sound frame`,
    );
    const type = end - start >= HEADER + 4 ? view.getUint16(start + HEADER + 2, true) : 0;
    this.unread(side, reason, chunk.time, chunk, type in LAYOUTS ? type : 0);
    buffer.start++;
    this.inStep[side] = false;
  }

  /** Moves to the first byte that starts a frame beyond doubt, if there is one. */
  private search(side: Side, chunk: Chunk): boolean {
    const buffer = this.buffers[side];
    for (; buffer.end - buffer.start >= HEADER; buffer.start++) {
      const found = this.startsFrame(
        buffer,
        chunk.time,
        this.connection.fromStart && buffer.offsetOf(buffer.start) === 0,
      );
      if (found === undefined) return false;
      if (found) {
        this.inStep[side] = this.claimed = true;
        for (const loss of this.early.splice(0)) this.reportLoss(...loss);
        const skipped = buffer.offsetOf(buffer.start);
        if (this.searched > 0 && skipped === this.searched)
          this.unread(side, `the first ${counted(skipped, "byte")} are no whole frame`, chunk.time, chunk);
        this.searched = -Infinity;
        return true;
      }
      if (++this.searched > SEARCH_LIMIT) {
        this.claimed = false;
        return false;
      }
    }
    return false;
  }

  /** Undefined if more bytes are needed to tell. A client need not fill in SendTime, so its first frame goes without. */
  private startsFrame({ view, start, end }: StreamBuffer, now: Millis, opening: boolean): boolean | undefined {
    const length = view.getUint16(start, true);
    const high = view.getUint32(start + 16, true);
    const timely = high >= EARLIEST && high <= LATEST;
    if (isHeartbeat(length)) return timely && (this.claimed || Math.abs(sendTimeAt(view, start) - now) < 24 * HOUR);
    if (length < HEADER + 4 || !(timely || opening)) return false;
    if (end - start < HEADER + 4) return undefined;
    const [size, type] = [view.getUint16(start + HEADER, true), view.getUint16(start + HEADER + 2, true)];
    const layout = type === SECURITY_DEFINITION ? SECURITY_DEFINITIONS["before-2020-10"] : LAYOUTS[type];
    // A message that is too short for its layout is a frame all the same, and passing over it would hide a failure.
    return layout !== undefined && size === length - HEADER && (timely || size >= layout.size);
  }
}
