import type { Millis } from "../../base/time.js";
import { Warnings } from "../../base/warnings.js";
import type { Connection } from "../../net/stream.js";
import { BLOCK_HEADER, CHECKSUM_AT, checksum } from "../../protocols/opra/block.js";
import { readFields } from "../../protocols/opra/fields.js";
import {
  INPUT_HEADER,
  INPUT_VERSION,
  type InputBlock,
  InputStream,
  SEPARATOR,
} from "../../protocols/opra/input/stream.js";
import { layoutOf, MESSAGE_HEADER } from "../../protocols/opra/layouts.js";
import { encodeBlock, encodeMessage, type OpraMessage } from "./encode.js";

/** Blocks of a participant's input line, by the Binary Participant Interface Specification 5.0i. */

/** With its separator. */
export function inputBlock(seq: number, stamp: Millis, messages: readonly Buffer[]): Buffer {
  const block = encodeBlock({ version: INPUT_VERSION, seq, stamp }, messages).fill(0, 3, 6);
  block.writeUInt16BE(checksum(new DataView(block.buffer, block.byteOffset), 0, block.length), CHECKSUM_AT);
  return Buffer.concat([Buffer.of(SEPARATOR >> 8, SEPARATOR), block]);
}

/** `letters` are its participant, category and type. */
export function inputMessage(letters: string, body: Uint8Array = Buffer.alloc(0)): Buffer {
  const header = Buffer.alloc(INPUT_HEADER);
  header.write(letters, "latin1");
  return Buffer.concat([header, body]);
}

export function inputData(message: OpraMessage): Buffer {
  const output = encodeMessage(message);
  return inputMessage(output.toString("latin1", 0, 3), output.subarray(MESSAGE_HEADER));
}

/** The quotes and trades in a block, up to the first message that cannot be read. */
export function marketDataIn({ bytes, start, size, messages }: InputBlock): OpraMessage[] {
  const found: OpraMessage[] = [];
  for (let left = messages, at = start + BLOCK_HEADER; left > 0; left--) {
    const [participant = "", category = "", type = ""] = bytes.toString("latin1", at, at + 3);
    const layout = layoutOf(category, type);
    if (!layout || layout.reduce((end, [, length]) => end + length, at + INPUT_HEADER) > start + size) break;
    const message: OpraMessage = { participant, category, type };
    at = readFields(bytes, at + INPUT_HEADER, layout, message);
    if ("akq".includes(category) && encodes(message)) found.push(message);
  }
  return found;
}

/** False for a message with a bad denominator or date. */
function encodes(message: OpraMessage): boolean {
  try {
    return !Object.values<unknown>(message).includes(null) && encodeMessage(message).length > 0;
  } catch {
    return false;
  }
}

/** Finds the blocks in what a Link receives. */
export class BlockReader extends InputStream {
  constructor(
    private readonly take: (block: InputBlock) => void,
    private readonly garbled: (reason: string) => void = () => {},
  ) {
    super({ ends: ["", ""] } as unknown as Connection, new Warnings());
  }

  read(bytes: Buffer): void {
    this.data(0, { bytes, start: 0, end: bytes.length, file: "", frame: 0, seconds: 0, nanos: 0, time: 0 });
  }

  end(): void {}

  protected block(_side: unknown, block: InputBlock): void {
    this.take(block);
  }

  protected unread(reason: string): void {
    this.garbled(reason);
  }
}
