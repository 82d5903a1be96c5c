import { describePlace } from "../../base/place.js";
import { isoTime } from "../../base/time.js";
import { formatEndpoint, formatIpv4 } from "../../net/address.js";
import { warnOfSnapLength } from "../../net/census.js";
import type { Packet } from "../../net/packet.js";
import type { Connection, StreamHandler } from "../../net/stream.js";
import type { Context, Message, Receiver } from "../protocol.js";
import { BLOCK_HEADER, Block, FAULTS, warnOfUnreadMessage } from "./block.js";
import { WITH_BEST_BID, WITH_BEST_OFFER } from "./codes.js";
import { describeBody } from "./describe.js";
import { type Decoded, readFields } from "./fields.js";
import { InputDecoder } from "./input/decoder.js";
import { APPENDAGE, APPENDAGE_LAYOUT, LAYOUTS, layoutOf, MESSAGE_HEADER, messageLength } from "./layouts.js";
import { AddressPlan } from "./plan.js";

export const COLUMNS = [
  ...["file", "frame", "time", "line", "stream", "seq", "participant", "category", "type", "indicator"],
  ...["symbol", "expiration", "putCall"],
  ...Object.values(LAYOUTS).flatMap((fields) => fields.map(([name]) => name)),
  ...["bestBid", "bestOffer", "text", "number", "reference", "retransmitted", "valid", "site", "source", "destination"],
  ...["version", "session", "blockTime"],
].filter((name, index, all) => name !== "" && all.indexOf(name) === index);

/** Decodes every copy of every message, on any address. Unlike the observer it keeps no state. */
export class OpraDecoder implements Receiver {
  private readonly plan: AddressPlan;
  private readonly block = new Block();

  constructor(
    private readonly context: Context,
    private readonly emit: (message: Message) => void,
  ) {
    this.plan = new AddressPlan(context.addresses);
  }

  connection(connection: Connection): StreamHandler {
    return new InputDecoder(connection, this.context.warnings, this.emit);
  }

  datagram(packet: Packet): boolean {
    const { block } = this;
    const { warnings } = this.context;
    const channel = this.plan.channel(packet.destination, packet.destinationPort);
    const fault = block.read(packet);
    if (fault === "not-opra" || (fault !== undefined && !channel)) return false;
    if (fault === "cut") warnOfSnapLength(packet.frame, warnings);
    else if (fault) warnings.repeat(fault, () => `${describePlace(block)}: ${FAULTS[fault]}`);
    if (fault !== undefined && fault !== "checksum") return true;

    const { view, start, version } = block;
    const bytes = packet.frame.bytes;
    const session = view.getUint8(start + 5);
    const head = { file: block.file, frame: block.frame, time: isoTime(block), protocol: "opra" };
    const tail = {
      retransmitted: block.retransmitted,
      valid: fault === undefined,
      site: this.plan.site(packet.source) ?? null,
      source: formatIpv4(packet.source),
      destination: formatEndpoint({ address: packet.destination, port: packet.destinationPort }),
      version,
      session: session === 0x58 ? "X" : String(session),
      blockTime: isoTime({ seconds: view.getUint32(start + 11), nanos: Math.min(view.getUint32(start + 15), 1e9 - 1) }),
    };
    for (let index = 0, at = start + BLOCK_HEADER; index < block.messages; index++) {
      const length = messageLength(view, at, start + block.size, version);
      if (length <= 0) {
        warnOfUnreadMessage(block, at, length, warnings);
        break;
      }
      const seq = version === 6 ? block.seq + index : block.seq;
      const message: Message = Object.assign({}, head, {
        line: channel?.line ?? null,
        stream: channel?.stream ?? null,
        seq,
      });
      readMessage(bytes, at, length, message);
      this.emit(Object.assign(message, tail));
      at += length;
    }
    return true;
  }
}

const MOST_EXHIBITED = 4;

/** The first few messages of a block that a Place kept. */
export function exhibit(payload: string): string[] {
  const bytes = Buffer.from(payload, "latin1");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [version, seq, count] = [view.getUint8(0), view.getUint32(6), view.getUint8(10)];
  const lines: string[] = [];
  for (let index = 0, at = BLOCK_HEADER; index < Math.min(count, MOST_EXHIBITED); index++) {
    const length = messageLength(view, at, bytes.length, version);
    if (length <= 0) break;
    const message: Message = { file: "", time: null, seq: version === 6 ? seq + index : seq };
    readMessage(bytes, at, length, message);
    lines.push(describeBody(message));
    at += length;
  }
  return count > lines.length ? [...lines, `and ${count - lines.length} more in the block`] : lines;
}

function readMessage(bytes: Buffer, at: number, length: number, into: Decoded): void {
  const [participant = "", category = "", type = "", indicator = ""] = bytes.toString("latin1", at, at + 4);
  Object.assign(into, { participant, category, type, indicator });
  const layout = layoutOf(category, type);
  if (!layout) {
    if (length > MESSAGE_HEADER) into.text = bytes.toString("latin1", at + MESSAGE_HEADER + 2, at + length);
  } else {
    const end = readFields(bytes, at + MESSAGE_HEADER, layout, into);
    const appendage = (from: number): Decoded => {
      const best: Decoded = {};
      readFields(bytes, from, APPENDAGE_LAYOUT, best);
      return best;
    };
    if (end < at + length && WITH_BEST_BID.includes(indicator)) into.bestBid = appendage(end);
    if (end < at + length && WITH_BEST_OFFER.includes(indicator)) into.bestOffer = appendage(at + length - APPENDAGE);
  }
  into.reference = bytes.readUInt32BE(at + 8);
}
