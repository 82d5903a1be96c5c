import { describePlace, type Place } from "../../base/place.js";
import type { Millis } from "../../base/time.js";
import type { Warnings } from "../../base/warnings.js";
import type { Packet } from "../../net/packet.js";
import { CONTROL, LINE_INTEGRITY } from "./codes.js";
import { MESSAGE_HEADER, OVERRUN } from "./layouts.js";
import type { Site, Stream } from "./plan.js";

export const BLOCK_HEADER = 21;
export const CHECKSUM_AT = 19;
const FEED_OPRA = 0x4f;
const RETRANSMITTED = 0x56;

export type BlockFault = "cut" | "not-opra" | "size" | "checksum";

export const FAULTS: Readonly<Record<Exclude<BlockFault, "cut">, string>> = {
  checksum: "a block with a bad checksum",
  size: "a block whose size does not fit its datagram",
  "not-opra": "a datagram that is no OPRA block",
};

const NOTHING = Buffer.alloc(0);
const NO_VIEW = new DataView(NOTHING.buffer);

/** An output block (section 3.05), as view[start..start+size]. One is reused for every datagram; `copy` keeps it. */
export class Block implements Place {
  bytes: Buffer = NOTHING;
  view: DataView = NO_VIEW;
  start = 0;
  size = 0;
  version = 0;
  seq = 0;
  messages = 0;
  /** The sequence numbers that it uses up, from `first` to before `end`. Line Integrity uses none. */
  first = 0;
  end = 0;
  /** The type of its control message, or 0. A control message has a block to itself. */
  control = 0;
  retransmitted = false;
  /** The block's own timestamp, which is the same on both streams and in a retransmission. */
  stamp: Millis = Number.NaN;
  stream: Stream = "A";
  site: Site | undefined = undefined;
  file = "";
  frame = 0;
  seconds = 0;
  nanos = 0;
  /** When it was captured. */
  time: Millis = Number.NaN;

  /** Reads the header and verifies the checksum. Undefined means that the block is sound. */
  read(packet: Packet): BlockFault | undefined {
    const { start, frame } = packet;
    const { view } = frame;
    this.file = frame.file;
    this.frame = frame.frame;
    this.seconds = frame.seconds;
    this.nanos = frame.nanos;
    this.time = frame.time;
    this.size = this.start = 0;
    if (!looksLikeBlock(packet)) return packet.cut && packet.end - start < 4 ? "cut" : "not-opra";
    this.version = view.getUint8(start);
    const size = view.getUint16(start + 1);
    if (start + size > packet.end) return packet.cut ? "cut" : "size";
    if (size < BLOCK_HEADER + MESSAGE_HEADER) return "size";
    this.size = size;
    this.bytes = frame.bytes;
    this.view = view;
    this.start = start;
    this.retransmitted = view.getUint8(start + 4) === RETRANSMITTED;
    this.seq = view.getUint32(start + 6);
    this.messages = view.getUint8(start + 10);
    this.stamp = view.getUint32(start + 11) * 1000 + view.getUint32(start + 15) / 1e6;
    this.control = view.getUint8(start + BLOCK_HEADER + 1) === CONTROL ? view.getUint8(start + BLOCK_HEADER + 2) : 0;
    // Version 6 numbers messages and version 5 blocks. Line Integrity repeats the last number sent.
    this.end = this.seq + (this.version === 5 || this.control !== 0 ? 1 : this.messages);
    this.first = this.control === LINE_INTEGRITY ? this.end : this.seq;
    return checksum(view, start, this.size) === view.getUint16(start + CHECKSUM_AT) ? undefined : "checksum";
  }

  get payload(): string {
    return this.bytes.toString("latin1", this.start, this.start + this.size);
  }

  copy(): Block {
    const copy = new Block();
    copy.bytes = Buffer.allocUnsafe(this.size);
    this.bytes.copy(copy.bytes, 0, this.start, this.start + this.size);
    copy.view = new DataView(copy.bytes.buffer, copy.bytes.byteOffset, this.size);
    copy.size = this.size;
    copy.version = this.version;
    copy.seq = this.seq;
    copy.messages = this.messages;
    copy.first = this.first;
    copy.end = this.end;
    copy.control = this.control;
    copy.retransmitted = this.retransmitted;
    copy.stamp = this.stamp;
    copy.stream = this.stream;
    copy.site = this.site;
    copy.file = this.file;
    copy.frame = this.frame;
    copy.seconds = this.seconds;
    copy.nanos = this.nanos;
    copy.time = this.time;
    return copy;
  }
}

export function looksLikeBlock({ frame, start, end }: Packet): boolean {
  if (end - start < 4) return false;
  const version = frame.view.getUint8(start);
  return (version === 6 || version === 5) && frame.view.getUint8(start + 3) === FEED_OPRA;
}

/** Two 16-bit lanes take 510 a word at most, so this many bytes cannot carry from one lane into the other. */
const LANE_BYTES = 512;

/** The low 16 bits of the sum of a block's bytes, less its checksum field. Adds four bytes at a time. */
export function checksum(view: DataView, start: number, size: number): number {
  const end = start + size;
  let sum = -view.getUint8(start + CHECKSUM_AT) - view.getUint8(start + CHECKSUM_AT + 1);
  let at = start;
  while (at + 4 <= end) {
    const last = Math.min(end, at + LANE_BYTES) - 4;
    let lanes = 0;
    for (; at <= last - 12; at += 16) {
      const a = view.getInt32(at, true);
      const b = view.getInt32(at + 4, true);
      const c = view.getInt32(at + 8, true);
      const d = view.getInt32(at + 12, true);
      const even = (a & 0xff00ff) + (b & 0xff00ff) + (c & 0xff00ff) + (d & 0xff00ff);
      const odd = ((a >> 8) & 0xff00ff) + ((b >> 8) & 0xff00ff) + ((c >> 8) & 0xff00ff) + ((d >> 8) & 0xff00ff);
      lanes = (lanes + even + odd) | 0;
    }
    for (; at <= last; at += 4) {
      const word = view.getInt32(at, true);
      lanes = (lanes + (word & 0xff00ff) + ((word >>> 8) & 0xff00ff)) | 0;
    }
    sum += (lanes & 0xffff) + (lanes >>> 16);
  }
  for (; at < end; at++) sum += view.getUint8(at);
  return sum & 0xffff;
}

/** Warns that decoding stopped at the message at `at`, for which messageLength gave `fault`. */
export function warnOfUnreadMessage(block: Block, at: number, fault: number, warnings: Warnings): void {
  const problem =
    fault === OVERRUN
      ? "a message runs past the end of its block"
      : `unknown message category "${String.fromCharCode(block.view.getUint8(at + 1))}"`;
  warnings.repeat(problem, () => `${describePlace(block)}: ${problem}; the rest of the block was not decoded`);
}
