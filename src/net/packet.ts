import { Frame } from "../capture/frame.js";
import type { Ipv4 } from "./address.js";
import { findIp, NOT_IP, UNKNOWN_LINK } from "./link.js";

const TCP = 6;
const UDP = 17;
/** IPv6's hop-by-hop, routing and destination options, which share one layout. */
const EXTENSIONS = [0, 43, 60];
const FRAGMENT = 44;

export const FIN = 1;
export const SYN = 2;
export const RST = 4;
export const ACK = 16;

/** What a frame turned out to be. Only "udp" and "tcp" fill in a Packet. */
export type PacketKind = "udp" | "tcp" | "other-ip" | "fragment" | "not-ip" | "unknown-link" | "cut" | "malformed";

/**
 * A frame's UDP or TCP payload, as frame.bytes[start..end]. The IP and UDP lengths set its end, since frames carry
 * padding, checksums and timestamp trailers after it. One Packet is reused for every frame.
 */
export class Packet {
  frame: Frame = new Frame("");
  source: Ipv4 = 0;
  destination: Ipv4 = 0;
  /** Where the two IPv6 addresses are in the frame's bytes; -1 for IPv4. Only TCP is read over IPv6. */
  ipv6At = -1;
  sourcePort = 0;
  destinationPort = 0;
  start = 0;
  end = 0;
  /** The capture holds less of the payload than was sent. */
  cut = false;
  /** TCP only. `sentLength` is the payload's length on the wire; the numbers are signed, since they wrap. */
  sentLength = 0;
  seq = 0;
  ack = 0;
  flags = 0;
  window = 0;

  read(frame: Frame): PacketKind {
    this.frame = frame;
    const ip = findIp(frame);
    if (ip === UNKNOWN_LINK) return "unknown-link";
    if (ip === NOT_IP) return "not-ip";
    const { view } = frame;
    if (ip + 20 > frame.end) return this.tooShort();
    const first = view.getUint8(ip);
    if (first >> 4 !== 4) return first >> 4 === 6 ? this.readIpv6(ip) : "not-ip";
    const protocol = view.getUint8(ip + 9);
    if (protocol !== UDP && protocol !== TCP) return "other-ip";
    if ((view.getUint16(ip + 6) & 0x3fff) !== 0) return "fragment";
    const header = ip + (first & 15) * 4;
    const length = view.getUint16(ip + 2);
    if (header < ip + 20) return "malformed";
    this.source = view.getInt32(ip + 12);
    this.destination = view.getInt32(ip + 16);
    this.ipv6At = -1;
    if (protocol === TCP) return this.readTcp(header, length === 0 ? undefined : ip + length);
    if (header + 8 > frame.end) return this.tooShort();
    const end = header + view.getUint16(header + 4);
    if (end < header + 8 || end > ip + length) return "malformed";
    this.setPayload(header, header + 8, end);
    return "udp";
  }

  private readIpv6(ip: number): PacketKind {
    const { view, end } = this.frame;
    if (ip + 40 > end) return this.tooShort();
    let [protocol, header] = [view.getUint8(ip + 6), ip + 40];
    while (EXTENSIONS.includes(protocol) && header + 2 <= end) {
      protocol = view.getUint8(header);
      header += 8 + 8 * view.getUint8(header + 1);
    }
    if (protocol !== TCP) return protocol === FRAGMENT ? "fragment" : "other-ip";
    this.ipv6At = ip + 8;
    const length = view.getUint16(ip + 4);
    return this.readTcp(header, length === 0 ? undefined : ip + 40 + length);
  }

  /** A segment that the network card has yet to split is captured with an IP length of 0, and fills its frame. */
  private readTcp(
    header: number,
    end = this.frame.start + Math.max(this.frame.wireLength, this.frame.end - this.frame.start),
  ): PacketKind {
    const { view } = this.frame;
    if (header + 20 > this.frame.end) return this.tooShort();
    const start = header + (view.getUint8(header + 12) >> 4) * 4;
    if (start < header + 20 || start > end) return "malformed";
    this.seq = view.getInt32(header + 4);
    this.ack = view.getInt32(header + 8);
    this.flags = view.getUint8(header + 13);
    this.window = view.getUint16(header + 14);
    this.sentLength = end - start;
    this.setPayload(header, Math.min(start, this.frame.end), end);
    return "tcp";
  }

  private setPayload(header: number, start: number, end: number): void {
    const { frame } = this;
    this.sourcePort = frame.view.getUint16(header);
    this.destinationPort = frame.view.getUint16(header + 2);
    this.start = start;
    this.cut = end > frame.end;
    this.end = this.cut ? frame.end : end;
  }

  private tooShort(): PacketKind {
    const { start, end, wireLength } = this.frame;
    return wireLength > end - start ? "cut" : "malformed";
  }
}
