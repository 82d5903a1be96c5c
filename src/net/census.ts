import type { Warnings } from "../base/warnings.js";
import { counted, listed } from "../base/words.js";
import type { Frame } from "../capture/frame.js";
import { formatEndpoint } from "./address.js";
import type { Packet, PacketKind } from "./packet.js";

const NAMES: Record<PacketKind, string> = {
  udp: "UDP",
  tcp: "TCP",
  "other-ip": "other IP",
  fragment: "IP fragments",
  "not-ip": "not IP",
  "unknown-link": "unknown link type",
  cut: "cut inside the headers",
  malformed: "malformed",
};

const MOST_DESTINATIONS = 256;

export function warnOfSnapLength({ file, frame, start, end }: Frame, warnings: Warnings): void {
  warnings.repeat(
    `snap length ${file}`,
    () =>
      `${file} frame ${frame} was cut to ${end - start} bytes by the capture's snap length, so it cannot be judged; ` +
      "capture whole packets with tcpdump -s 0",
  );
}

/** Counts the traffic that no protocol took, so that a run can say what its input does hold. */
export class Census {
  private readonly kinds = new Map<PacketKind, number>();
  /** By address * 65536 + port. */
  private readonly destinations = new Map<number, number>();

  constructor(private readonly warnings: Warnings) {}

  add(kind: PacketKind, packet: Packet): void {
    this.kinds.set(kind, (this.kinds.get(kind) ?? 0) + 1);
    const { frame } = packet;
    if (kind === "cut") warnOfSnapLength(frame, this.warnings);
    if (kind === "unknown-link") {
      this.warnings.add(
        `${frame.file} has frames of link type ${frame.linkType}, which were skipped: ` +
          "certsheet reads Ethernet, Linux SLL and SLL2, raw IP and BSD loopback",
      );
    }
    if (kind !== "udp") return;
    const key = (packet.destination >>> 0) * 65536 + packet.destinationPort;
    const count = this.destinations.get(key);
    if (count !== undefined || this.destinations.size < MOST_DESTINATIONS) this.destinations.set(key, (count ?? 0) + 1);
  }

  addTcp(frames: number): void {
    if (frames > 0) this.kinds.set("tcp", (this.kinds.get("tcp") ?? 0) + frames);
  }

  /** Frames skipped, by kind. */
  counts(): Record<string, number> {
    return Object.fromEntries([...this.kinds].map(([kind, count]) => [NAMES[kind], count]));
  }

  /** "120 frames (UDP, to 239.1.1.1:5000) and 3 frames (TCP)". */
  describe(): string {
    const busiest = [...this.destinations]
      .sort((a, b) => b[1] - a[1])
      .map(([key]) => formatEndpoint({ address: Math.floor(key / 65536) | 0, port: key % 65536 }));
    const parts = [...this.kinds]
      .sort((a, b) => b[1] - a[1])
      .map(([kind, count]) => {
        const where = kind === "udp" ? ` to ${listed(busiest, "and", 3)}` : "";
        return `${counted(count, "frame")} (${NAMES[kind]}${where})`;
      });
    return parts.length > 0 ? listed(parts) : "no frames";
  }
}
