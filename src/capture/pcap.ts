import { grouped } from "../base/words.js";
import { type ByteWindow, MAX_RECORD } from "./byte-window.js";
import { DamagedCapture, type Format, type Frame, type RecordLayout } from "./frame.js";

export const PCAP_HEADER = 24;
const RECORD_HEADER = 16;

/** Nanoseconds in a unit of the timestamp's fraction, by magic number. */
const NANOS_PER_TICK = new Map([
  [0xa1b2c3d4, 1000],
  [0xa1b23c4d, 1],
]);

export function isPcap(head: Buffer): boolean {
  return head.length >= 4 && (NANOS_PER_TICK.has(head.readUInt32LE()) || NANOS_PER_TICK.has(head.readUInt32BE()));
}

/** libpcap's format, in either byte order, with micro- or nanosecond times. */
export class Pcap implements Format {
  readonly recordHeader = RECORD_HEADER;
  readonly layout: RecordLayout | undefined;
  private readonly little: boolean;
  private readonly nanosPerTick: number;
  private readonly linkType: number;

  /** The window must hold the file's header. */
  constructor(private readonly window: ByteWindow) {
    const { view, start } = window;
    this.little = NANOS_PER_TICK.has(view.getUint32(start, true));
    this.nanosPerTick = NANOS_PER_TICK.get(view.getUint32(start, this.little)) ?? 1;
    // The upper bits say whether frames end in a checksum.
    this.linkType = view.getUint32(start + 20, this.little) & 0xffff;
    if (this.little) this.layout = { interfaces: 0, linkType: this.linkType, ticksPerSecond: 1e9 / this.nanosPerTick };
    window.skip(PCAP_HEADER);
  }

  next(frame: Frame): boolean {
    const { window, little } = this;
    const { view, start } = window;
    if (start + RECORD_HEADER > window.end) return false;
    const length = view.getUint32(start + 8, little);
    if (length > MAX_RECORD - RECORD_HEADER) throw new DamagedCapture(`a frame claims ${grouped(length)} bytes`);
    if (length === 0 && view.getUint32(start, little) === 0)
      throw new DamagedCapture("zeros stand in place of a frame");
    const end = start + RECORD_HEADER + length;
    if (end > window.end) return false;
    frame.seconds = view.getUint32(start, little);
    frame.nanos = view.getUint32(start + 4, little) * this.nanosPerTick;
    if (frame.nanos >= 1e9) {
      frame.seconds += Math.floor(frame.nanos / 1e9);
      frame.nanos %= 1e9;
    }
    frame.wireLength = view.getUint32(start + 12, little);
    frame.linkType = this.linkType;
    frame.start = start + RECORD_HEADER;
    frame.end = window.start = end;
    return true;
  }
}
