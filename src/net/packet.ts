import { Frame } from "../capture/frame.js";
import type { Ipv4 } from "./address.js";
import { findIp, NOT_IP, UNKNOWN_LINK } from "./link.js";

const TCP = 6;
const UDP = 17;

/** What a frame turned out to be. Only "udp" fills in a Packet. */
export type PacketKind =
  "udp" | "tcp" | "ipv6" | "other-ip" | "fragment" | "not-ip" | "unknown-link" | "cut" | "malformed";

/**
 * A frame's UDP payload, as frame.bytes[start..end]. The IP and UDP lengths set its end, since frames carry padding,
 * checksums and timestamp trailers after it. One Packet is reused for every frame.
 */
export class Packet {
  frame: Frame = new Frame("");
  source: Ipv4 = 0;
  destination: Ipv4 = 0;
  sourcePort = 0;
  destinationPort = 0;
  start = 0;
  end = 0;
  /** The capture holds less of the payload than was sent. */
  cut = false;

  read(frame: Frame): PacketKind {
    this.frame = frame;
    const ip = findIp(frame);
    if (ip === UNKNOWN_LINK) return "unknown-link";
    if (ip === NOT_IP) return "not-ip";
    const { view } = frame;
    if (ip + 20 > frame.end) return this.tooShort();
    const first = view.getUint8(ip);
    if (first >> 4 !== 4) return first >> 4 === 6 ? "ipv6" : "not-ip";
    const protocol = view.getUint8(ip + 9);
    if (protocol !== UDP) return protocol === TCP ? "tcp" : "other-ip";
    if ((view.getUint16(ip + 6) & 0x3fff) !== 0) return "fragment";
    const udp = ip + (first & 15) * 4;
    if (udp + 8 > frame.end) return this.tooShort();
    const end = udp + view.getUint16(udp + 4);
    if (udp < ip + 20 || end < udp + 8 || end > ip + view.getUint16(ip + 2)) return "malformed";
    this.source = view.getInt32(ip + 12);
    this.destination = view.getInt32(ip + 16);
    this.sourcePort = view.getUint16(udp);
    this.destinationPort = view.getUint16(udp + 2);
    this.start = udp + 8;
    this.cut = end > frame.end;
    this.end = this.cut ? frame.end : end;
    return "udp";
  }

  private tooShort(): PacketKind {
    const { start, end, wireLength } = this.frame;
    return wireLength > end - start ? "cut" : "malformed";
  }
}
