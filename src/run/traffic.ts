import type { Frame } from "../capture/frame.js";
import type { Census } from "../net/census.js";
import { Packet } from "../net/packet.js";
import type { Receiver } from "../protocols/protocol.js";

/** Takes frames apart and offers what they carry to each receiver in turn. What none takes is counted. */
export class Traffic {
  private readonly packet = new Packet();

  constructor(
    private readonly receivers: readonly Receiver[],
    private readonly census: Census,
  ) {}

  frame(frame: Frame): void {
    const { packet } = this;
    const kind = packet.read(frame);
    const { receivers } = this;
    if (kind === "udp") {
      for (let index = 0; index < receivers.length; index++) if (receivers[index]?.datagram(packet)) return;
    }
    this.census.add(kind, packet);
  }
}
