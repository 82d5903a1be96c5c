import { describePlace } from "../../../base/place.js";
import type { Millis } from "../../../base/time.js";
import type { Warnings } from "../../../base/warnings.js";
import { counted } from "../../../base/words.js";
import type { Chunk, Connection, Ending, Moment, Side, StreamHandler } from "../../../net/stream.js";
import { StreamBuffer } from "../../../net/stream-buffer.js";
import { BLOCK_HEADER, CHECKSUM_AT, checksum } from "../block.js";

/** A participant's input line, by the Binary Participant Interface Specification 5.0i. */

export const SEPARATOR = 0xa55a;
export const INPUT_VERSION = 4;
export const INPUT_HEADER = 8;
const LARGEST_BLOCK = 1000;
const SEARCH_LIMIT = 8 * LARGEST_BLOCK;

/** A block as bytes[start..start+size], without its separator. It holds only during the call. */
export interface InputBlock {
  bytes: Buffer;
  start: number;
  size: number;
  seq: number;
  messages: number;
  participant: string;
  /** Of its first message, such as "NL". Categories C, H and N have a block to themselves. */
  kind: string;
}

/** Finds input blocks in a TCP connection by their content. */
export abstract class InputStream implements StreamHandler {
  claimed: boolean | undefined = undefined;
  private readonly buffers = [new StreamBuffer(), new StreamBuffer()] as const;
  private readonly inStep = [false, false];
  private searched = 0;

  constructor(
    protected readonly connection: Connection,
    protected readonly warnings: Warnings,
  ) {}

  protected abstract block(side: Side, block: InputBlock, at: Moment): void;
  protected abstract unread(reason: string): void;
  abstract end(ending: Ending): void;

  data(side: Side, chunk: Chunk): void {
    const buffer = this.buffers[side];
    buffer.append(chunk);
    while (buffer.end - buffer.start >= 2 + BLOCK_HEADER && this.claimed !== false) {
      const { bytes, view } = buffer;
      const start = buffer.start + 2;
      const size = view.getUint16(start + 1);
      const framed =
        view.getUint16(buffer.start) === SEPARATOR &&
        bytes[start] === INPUT_VERSION &&
        size >= BLOCK_HEADER + INPUT_HEADER &&
        size <= LARGEST_BLOCK;
      if (framed && start + size > buffer.end) return;
      if (framed && checksum(view, start, size) === view.getUint16(start + CHECKSUM_AT)) {
        this.claimed = this.inStep[side] = true;
        buffer.start = start + size;
        const letters = bytes.toString("latin1", start + BLOCK_HEADER, start + BLOCK_HEADER + 3);
        const block = { bytes, start, size, seq: view.getUint32(start + 6), messages: view.getUint8(start + 10) };
        this.block(side, { ...block, participant: letters.charAt(0), kind: letters.slice(1) }, chunk);
        continue;
      }
      if (this.inStep[side]) this.report("an input block is garbled or has a bad checksum", chunk);
      this.inStep[side] = false;
      buffer.start++;
      if (!this.claimed && ++this.searched > SEARCH_LIMIT) this.claimed = false;
    }
  }

  loss(side: Side, bytes: number, _since: Millis, shownBy: Moment): void {
    this.buffers[side].skip(bytes);
    this.inStep[side] = false;
    const reason = `the capture missed ${counted(bytes, "byte")} from ${this.connection.ends[side]}`;
    if (this.claimed) this.report(reason, shownBy);
    else this.unread(reason);
  }

  private report(reason: string, at: Moment): void {
    this.warnings.repeat(reason.slice(0, 15), () => `${describePlace(at)}: ${reason}`);
    this.unread(reason);
  }
}

/** The number in an N/M or an N/S. */
export function answerIn({ bytes, start, size, kind }: InputBlock): number | undefined {
  const at = start + BLOCK_HEADER + INPUT_HEADER;
  if (size < BLOCK_HEADER + INPUT_HEADER + 8) return undefined;
  return kind === "NM" ? bytes.readUInt32BE(at) : kind === "NS" ? Number(bytes.readBigUInt64BE(at)) : undefined;
}
