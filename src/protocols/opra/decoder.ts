import { decimal } from "../../base/decimal.js";
import { describePlace } from "../../base/place.js";
import { isoTime } from "../../base/time.js";
import { formatEndpoint, formatIpv4 } from "../../net/address.js";
import { warnOfSnapLength } from "../../net/census.js";
import type { Packet } from "../../net/packet.js";
import type { Context, Message, Receiver } from "../protocol.js";
import { BLOCK_HEADER, Block, FAULTS, warnOfUnreadMessage } from "./block.js";
import { decimalsOf, WITH_BEST_BID, WITH_BEST_OFFER } from "./codes.js";
import {
  APPENDAGE,
  APPENDAGE_LAYOUT,
  type Field,
  LAYOUTS,
  layoutOf,
  MESSAGE_HEADER,
  messageLength,
} from "./layouts.js";
import { AddressPlan } from "./plan.js";
import { expirationOf } from "./series.js";

type Decoded = Record<string, unknown>;

export const COLUMNS = [
  ...["file", "frame", "time", "line", "stream", "seq", "participant", "category", "type", "indicator"],
  ...["symbol", "expiration", "putCall"],
  ...Object.values(LAYOUTS).flatMap((fields) => fields.map(([name]) => name)),
  ...["bestBid", "bestOffer", "text", "reference", "retransmitted", "valid", "site", "source", "destination"],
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

/** Returns where the fields end. A price whose denominator code is unknown is null. */
export function readFields(bytes: Buffer, start: number, layout: readonly Field[], into: Decoded): number {
  const denominators: number[] = [];
  let at = start;
  for (const [name, size, encoding] of layout) {
    if (encoding === "text") into[name] = bytes.toString("latin1", at, at + size).trimEnd();
    else if (encoding === "count") into[name] = bytes.readUIntBE(at, size);
    else if (encoding === "tenths") into[name] = decimal(bytes.readUInt16BE(at), 1);
    else if (encoding === "cents") into[name] = decimal(bytes.readUInt16BE(at), 2);
    else if (encoding === "denominator") denominators.push(decimalsOf(bytes.readUInt8(at)));
    else if (encoding === "expiration") {
      const terms = expirationOf(bytes.readUInt8(at), bytes.readUInt8(at + 1), bytes.readUInt8(at + 2));
      Object.assign(into, terms ?? { expiration: null, putCall: null });
    } else if (encoding === "price") {
      // The one 8-byte price, the underlying's, has a denominator to itself.
      const decimals = (size === 8 ? denominators.pop() : denominators.at(-1)) ?? -1;
      into[name] =
        decimals < 0 ? null : decimal(size === 8 ? bytes.readBigInt64BE(at) : bytes.readInt32BE(at), decimals);
    }
    at += size;
  }
  return at;
}
