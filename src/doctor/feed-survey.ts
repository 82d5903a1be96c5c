import type { Millis } from "../base/time.js";
import { formatEndpoint, formatIpv4, type Ipv4 } from "../net/address.js";
import type { Packet } from "../net/packet.js";
import { Block, looksLikeBlock } from "../protocols/opra/block.js";
import { AddressPlan, type Channel } from "../protocols/opra/plan.js";
import type { Addresses } from "../protocols/protocol.js";
import { Clock } from "./clock.js";
import type { Holdings, LineHeard } from "./diagnosis.js";

const MOST_ADDRESSES = 1024;
/** A block is read and verified for its timestamp no oftener than this. */
const SAMPLE_EVERY: Millis = 5;

/** Counts OPRA's datagrams by group. It looks at no message, and makes no object for a datagram. */
export class FeedSurvey {
  readonly clock = new Clock();
  readonly versions = new Set<number>();
  readonly channels = new Map<Channel, { blocks: number; source: Ipv4 | undefined }>();
  private readonly plan: AddressPlan;
  private readonly block = new Block();
  private readonly senders = new Set<Ipv4>();
  /** Groups that carry blocks and are no line's, as address * 65536 + port. */
  private readonly unplanned = new Set<number>();
  private version = 0;
  private sampledAt: Millis = -Infinity;

  constructor(addresses: Addresses) {
    this.plan = new AddressPlan(addresses);
  }

  /** False if it is no OPRA block. */
  datagram(packet: Packet): boolean {
    if (!looksLikeBlock(packet)) return false;
    const { block, senders, unplanned } = this;
    const { frame, source, destination, destinationPort } = packet;
    const channel = this.plan.channel(destination, destinationPort);
    const version = frame.view.getUint8(packet.start);
    if (version !== this.version) this.versions.add(version);
    this.version = version;
    if (channel) {
      let heard = this.channels.get(channel);
      if (!heard) {
        heard = { blocks: 0, source: undefined };
        this.channels.set(channel, heard);
      }
      heard.blocks++;
      if (heard.source !== source && senders.size < MOST_ADDRESSES) senders.add(source);
      heard.source = source;
    } else if (unplanned.size < MOST_ADDRESSES) unplanned.add((destination >>> 0) * 65536 + destinationPort);
    // Retransmissions and playbacks keep their first timestamps.
    if ((!channel || channel.kind === "live") && Math.abs(frame.time - this.sampledAt) >= SAMPLE_EVERY) {
      this.sampledAt = frame.time;
      if (block.read(packet) === undefined && !block.retransmitted) this.clock.take(frame.time, block.stamp);
    }
    return true;
  }

  lines(): LineHeard[] {
    const lines = new Map<number, LineHeard>();
    for (const [{ line, kind, stream }, { blocks }] of this.channels) {
      const heard = lines.get(line) ?? { line, a: 0, b: 0, retransmission: 0, playback: 0 };
      heard[kind !== "live" ? kind : stream === "A" ? "a" : "b"] += blocks;
      lines.set(line, heard);
    }
    return [...lines.values()].sort((a, b) => a.line - b.line);
  }

  sources(): Holdings["sources"] {
    return [...this.senders]
      .sort((a, b) => (a >>> 0) - (b >>> 0))
      .map((address) => ({ address: formatIpv4(address), site: this.plan.site(address) ?? null }));
  }

  strays(): string[] {
    return [...this.unplanned]
      .sort((a, b) => a - b)
      .map((key) => formatEndpoint({ address: Math.floor(key / 65536) | 0, port: key % 65536 }));
  }
}
