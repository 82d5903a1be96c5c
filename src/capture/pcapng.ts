import { millisOf } from "../base/time.js";
import type { Warnings } from "../base/warnings.js";
import { grouped } from "../base/words.js";
import { type ByteWindow, MAX_RECORD } from "./byte-window.js";
import { DamagedCapture, type Format, type Frame, type Missed, type RecordLayout } from "./frame.js";

export const SECTION = 0x0a0d0d0a;
export const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
export const INTERFACE = 1;
const OBSOLETE_PACKET = 2;
const SIMPLE_PACKET = 3;
export const STATISTICS = 5;
export const ENHANCED_PACKET = 6;
/** Journal entries and custom blocks: they hold no packet, but Wireshark gives each a frame number. */
const NUMBERED = new Set([9, 0xbad, 0x40000bad]);
export const COMMENT = 1;
export const ISB_STARTTIME = 2;
export const SHB_USERAPPL = 4;
export const IF_TSRESOL = 9;
const IF_TSOFFSET = 14;
const MOST_INTERFACES = 4096;
const SMALLEST_BLOCK = 12;
const PACKET_DATA = 28;
const LAST_SECOND = 2 ** 33;

/** The application that a section names when certsheet made its traffic up. */
export const SIMULATOR = "certsheet simulator";

/** And when `watch` recorded it. Such a section keeps its notes in Interface Statistics Blocks. */
export const RECORDER = "certsheet watch";

interface Interface {
  linkType: number;
  ticksPerSecond: number;
  exactTicksPerSecond: bigint;
  offsetSeconds: number;
}

export function isPcapng(head: Buffer): boolean {
  return head.length >= 4 && head.readUInt32BE() === SECTION;
}

/** pcapng, with any number of sections and interfaces. */
export class Pcapng implements Format {
  readonly recordHeader = PACKET_DATA;
  simulated = false;
  layout: RecordLayout | undefined;
  private recorded = false;
  private little = true;
  private interfaces: Interface[] = [];

  constructor(
    private readonly window: ByteWindow,
    private readonly warnings: Warnings,
  ) {}

  next(frame: Frame): boolean {
    const { window } = this;
    while (window.start + SMALLEST_BLOCK <= window.end) {
      const { view, start } = window;
      const type = view.getUint32(start, this.little);
      if (type === SECTION) this.beginSection(view, start);
      const length = view.getUint32(start + 4, this.little);
      const wanted =
        type === ENHANCED_PACKET ||
        type === OBSOLETE_PACKET ||
        type === INTERFACE ||
        type === SECTION ||
        (type === STATISTICS && this.recorded);
      if (length < SMALLEST_BLOCK || length % 4 !== 0 || (wanted && length > MAX_RECORD)) {
        throw new DamagedCapture(`a block claims ${grouped(length)} bytes`);
      }
      if (!wanted) {
        this.passOver(type, frame);
        window.skip(length);
        continue;
      }
      const end = start + length;
      if (end > window.end) return false;
      if (view.getUint32(end - 4, this.little) !== length) throw new DamagedCapture("a block's two lengths differ");
      window.start = end;
      if (type === INTERFACE) {
        this.addInterface(view, start, end - 4);
      } else if (type === SECTION) {
        this.simulated ||= window.bytes.subarray(start, end).includes(SIMULATOR);
        this.recorded = window.bytes.subarray(start, end).includes(RECORDER);
      } else if (type === STATISTICS) {
        this.readNote(frame, start, end - 4);
        return true;
      } else {
        this.readPacket(frame, type, start, end - 4);
        return true;
      }
    }
    return false;
  }

  private beginSection(view: DataView, start: number): void {
    this.little = view.getUint32(start + 8, true) === BYTE_ORDER_MAGIC;
    if (view.getUint32(start + 8, this.little) !== BYTE_ORDER_MAGIC) {
      throw new DamagedCapture("a section has no byte-order mark");
    }
    this.interfaces = [];
    this.layout = undefined;
  }

  private passOver(type: number, frame: Frame): void {
    if (type === SIMPLE_PACKET || NUMBERED.has(type)) frame.frame++;
    if (type !== SIMPLE_PACKET) return;
    this.warnings.repeat(
      `untimed ${frame.file}`,
      () => `${frame.file} frame ${frame.frame} has no timestamp (a pcapng simple packet), so it was skipped`,
    );
  }

  private addInterface(view: DataView, start: number, end: number): void {
    if (start + 16 > end) throw new DamagedCapture("an interface's description is too short");
    if (this.interfaces.length >= MOST_INTERFACES)
      throw new DamagedCapture(`a section describes over ${grouped(MOST_INTERFACES)} interfaces`);
    let exactTicksPerSecond = 1_000_000n;
    let offsetSeconds = 0;
    for (const { code, at, length } of this.options(start + 16, end)) {
      if (code === IF_TSRESOL && length === 1) {
        const resolution = view.getUint8(at);
        exactTicksPerSecond = (resolution & 0x80 ? 2n : 10n) ** BigInt(resolution & 0x7f);
      }
      if (code === IF_TSOFFSET && length === 8) offsetSeconds = Number(view.getBigInt64(at, this.little));
    }
    const linkType = view.getUint16(start + 8, this.little);
    const ticksPerSecond = Number(exactTicksPerSecond);
    const interfaces = this.interfaces.push({ linkType, ticksPerSecond, exactTicksPerSecond, offsetSeconds });
    const alike =
      interfaces === 1 || (this.layout?.linkType === linkType && this.layout.ticksPerSecond === ticksPerSecond);
    const plain = this.little && offsetSeconds === 0 && 1e9 % ticksPerSecond === 0;
    this.layout = alike && plain ? { interfaces, linkType, ticksPerSecond } : undefined;
  }

  /** Each option, with where its value starts. */
  private *options(start: number, end: number): Generator<{ code: number; at: number; length: number }> {
    const { view } = this.window;
    for (let at = start + 4; at <= end; ) {
      const code = view.getUint16(at - 4, this.little);
      const length = view.getUint16(at - 2, this.little);
      if (code === 0 || at + length > end) return;
      yield { code, at, length };
      at += 4 + ((length + 3) & ~3);
    }
  }

  private readNote(frame: Frame, start: number, end: number): void {
    const { view, bytes } = this.window;
    const [from] = this.interfaces;
    if (!from || start + 20 > end) throw new DamagedCapture("a statistics block is too short, or has no interface");
    const readTime = (at: number): void =>
      setTime(frame, view.getUint32(at, this.little), view.getUint32(at + 4, this.little), from);
    const missed: Partial<Missed> = {};
    for (const { code, at, length } of this.options(start + 20, end)) {
      if (code === COMMENT) missed.reason = bytes.toString("utf8", at, at + length);
      if (code !== ISB_STARTTIME || length !== 8) continue;
      readTime(at);
      missed.since = millisOf(frame);
    }
    readTime(start + 12);
    const { since, reason } = missed;
    frame.start = frame.end = start;
    frame.note = { missed: since !== undefined && reason ? { since, reason } : undefined };
  }

  private readPacket(frame: Frame, type: number, start: number, end: number): void {
    const { little } = this;
    const { view } = this.window;
    if (start + PACKET_DATA > end) throw new DamagedCapture("a packet's block is too short");
    const id = type === ENHANCED_PACKET ? view.getUint32(start + 8, little) : view.getUint16(start + 8, little);
    const from = this.interfaces[id];
    if (!from) throw new DamagedCapture(`a frame comes from interface ${id}, which the file does not describe`);
    frame.start = start + PACKET_DATA;
    frame.end = frame.start + view.getUint32(start + 20, little);
    if (frame.end > end) throw new DamagedCapture("a frame is longer than its block");
    frame.wireLength = view.getUint32(start + 24, little);
    frame.linkType = from.linkType;
    frame.note = undefined;
    setTime(frame, view.getUint32(start + 12, little), view.getUint32(start + 16, little), from);
  }
}

function setTime(frame: Frame, high: number, low: number, from: Interface): void {
  const perSecond = from.ticksPerSecond;
  if (perSecond <= 1e9 && 1e9 % perSecond === 0) {
    // Long division in 16-bit steps keeps every term exact in a double, and spares a BigInt for each frame.
    const upper = high * 65536 + (low >>> 16);
    const quotient = Math.floor(upper / perSecond);
    const lower = (upper - quotient * perSecond) * 65536 + (low & 0xffff);
    const seconds = Math.floor(lower / perSecond);
    frame.seconds = possible(quotient * 65536 + seconds + from.offsetSeconds);
    frame.nanos = (lower - seconds * perSecond) * (1e9 / perSecond);
    return;
  }
  const ticks = (BigInt(high) << 32n) | BigInt(low);
  frame.seconds = possible(Number(ticks / from.exactTicksPerSecond) + from.offsetSeconds);
  frame.nanos = Number(((ticks % from.exactTicksPerSecond) * 1_000_000_000n) / from.exactTicksPerSecond);
}

function possible(seconds: number): number {
  if (seconds < 0 || seconds > LAST_SECOND) throw new DamagedCapture("a frame has an impossible time");
  return seconds;
}
