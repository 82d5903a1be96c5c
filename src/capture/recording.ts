import { type Timestamp, timestampOf } from "../base/time.js";
import { MAX_RECORD } from "./byte-window.js";
import type { Frame, Missed } from "./frame.js";
import { COMMENT, ENHANCED_PACKET, ISB_STARTTIME, RECORDER, SIMULATOR, STATISTICS } from "./pcapng.js";
import { interfaceBlock, sectionBlock } from "./pcapng-writer.js";

export type RecordedFrame = Timestamp & Pick<Frame, "bytes" | "start" | "end" | "wireLength" | "linkType">;

const BATCH = 1 << 20;
const ETHERNET = 1;

/** Writes frames and notes as pcapng, in batches of whole blocks, with no allocation for a frame. */
export class Recording {
  private readonly bytes = Buffer.allocUnsafeSlow(BATCH + 2 * MAX_RECORD);
  private readonly view = new DataView(this.bytes.buffer);
  private length = 0;
  private linkTypes: number[] = [];
  private simulated = false;
  private readonly second = { seconds: -1, high: 0, low: 0 };

  /** `out` must be done with its bytes when it returns. */
  constructor(private readonly out: (bytes: Buffer) => void) {
    this.append(sectionBlock(RECORDER));
  }

  /** What follows was made up by certsheet, and the recording must go on saying so. */
  markSimulated(): void {
    if (this.simulated) return;
    this.simulated = true;
    this.linkTypes = [];
    this.append(sectionBlock(`${RECORDER} of ${SIMULATOR}`));
  }

  frame(frame: RecordedFrame): void {
    const id = this.interfaceOf(frame.linkType);
    const size = frame.end - frame.start;
    const at = this.block(ENHANCED_PACKET, 20 + size, id, frame);
    this.view.setUint32(at, size, true);
    this.view.setUint32(at + 4, frame.wireLength, true);
    frame.bytes.copy(this.bytes, at + 8, frame.start, frame.end);
    if (this.length >= BATCH) this.flush();
  }

  note(time: Timestamp, missed?: Missed): void {
    if (this.linkTypes.length === 0) this.interfaceOf(ETHERNET);
    if (!missed) {
      this.block(STATISTICS, 12, 0, time);
      return;
    }
    const reason = Buffer.from(missed.reason).subarray(0, 1000);
    const at = this.block(STATISTICS, 12 + 12 + 4 + reason.length, 0, time);
    this.view.setUint32(at, ISB_STARTTIME | (8 << 16), true);
    this.setTime(at + 4, timestampOf(missed.since));
    this.view.setUint32(at + 12, COMMENT | (reason.length << 16), true);
    reason.copy(this.bytes, at + 16);
    this.flush();
  }

  flush(): void {
    const { length } = this;
    this.length = 0;
    if (length > 0) this.out(this.bytes.subarray(0, length));
  }

  private interfaceOf(linkType: number): number {
    const known = this.linkTypes.indexOf(linkType);
    if (known >= 0) return known;
    this.append(interfaceBlock(linkType));
    return this.linkTypes.push(linkType) - 1;
  }

  /** Frames a block whose body starts with an interface and a time, and returns where the rest of the body goes. */
  private block(type: number, bodyLength: number, id: number, time: Timestamp): number {
    const { view, length: at } = this;
    const size = 12 + ((bodyLength + 3) & ~3);
    view.setUint32(at + size - 8, 0, true);
    view.setUint32(at + size - 4, size, true);
    view.setUint32(at, type, true);
    view.setUint32(at + 4, size, true);
    view.setUint32(at + 8, id, true);
    this.setTime(at + 12, time);
    this.length += size;
    return at + 20;
  }

  private setTime(at: number, { seconds, nanos }: Timestamp): void {
    const { second } = this;
    if (seconds !== second.seconds) {
      const ticks = BigInt(seconds) * 1_000_000_000n;
      Object.assign(second, { seconds, high: Number(ticks >> 32n), low: Number(ticks & 0xffffffffn) });
    }
    const low = second.low + nanos;
    this.view.setUint32(at, second.high + (low >= 2 ** 32 ? 1 : 0), true);
    this.view.setUint32(at + 4, low, true);
  }

  private append(block: Buffer): void {
    this.length += block.copy(this.bytes, this.length);
  }
}
