import { SocketAddress } from "node:net";
import { MINUTE, type Millis } from "../base/time.js";
import { formatEndpoint } from "./address.js";
import { ACK, type Packet, SYN } from "./packet.js";
import { type Connection, momentOf, type Side, type StreamHandler } from "./stream.js";
import { MOST_HELD_BYTES, TcpFlow } from "./tcp-flow.js";

/** How long a connection that has ended, or that no protocol wants, is remembered in silence. */
const LINGER = 2 * MINUTE;
export const MOST_CONNECTIONS = 50_000;
export const MOST_HELD_IN_ALL = 4 * MOST_HELD_BYTES;

/** Sorts TCP segments into connections, and offers each connection to the protocols. */
export class TcpTable {
  /** Frames of the connections that no protocol recognised, counted as each is forgotten. */
  unclaimedFrames = 0;
  /** By "side 0's end, side 1's end". */
  private readonly flows = new Map<string, TcpFlow>();
  private readonly waiting = new Set<TcpFlow>();
  /** Those of them whose FIN or RST may be among what waits. */
  private readonly closing = new Set<TcpFlow>();
  private readonly pool = { heldBytes: 0 };
  /** The IPv4 ends of the latest segment. Most segments belong to the same connection, and need no key built. */
  private latest:
    | { flow: TcpFlow; source: number; destination: number; sourcePort: number; destinationPort: number; side: Side }
    | undefined;
  private nextSweep = -Infinity;

  constructor(private readonly open: (connection: Connection) => StreamHandler[]) {}

  take(packet: Packet): void {
    const [flow, side] = this.find(packet);
    flow.take(side, packet);
    if (!flow.waiting) return;
    this.waiting.add(flow);
    if (flow.closing) this.closing.add(flow);
    if (this.pool.heldBytes <= MOST_HELD_IN_ALL) return;
    for (const each of this.waiting) each.release(Infinity);
  }

  /** Lets time pass, and returns the time before which everything has been delivered. */
  advance(now: Millis): Millis {
    let settled = now;
    for (const flow of this.waiting) {
      flow.release(now);
      if (flow.waiting) settled = Math.min(settled, flow.waitingSince);
      else this.waiting.delete(flow);
    }
    if (now >= this.nextSweep) {
      this.nextSweep = now + LINGER / 4;
      for (const flow of this.flows.values()) {
        if (now - flow.lastSeen.time > LINGER && (flow.ended || flow.handlers.length === 0)) this.forget(flow);
      }
    }
    return settled;
  }

  finish(): void {
    for (const flow of this.flows.values()) this.forget(flow);
  }

  private find(packet: Packet): [TcpFlow, Side] {
    const { latest } = this;
    const { source, destination, sourcePort, destinationPort, flags } = packet;
    if (latest && packet.ipv6At < 0 && !(flags & SYN)) {
      const { flow, side } = latest;
      const same = latest.source === source && latest.sourcePort === sourcePort;
      if (same && latest.destination === destination && latest.destinationPort === destinationPort) return [flow, side];
    }
    const [from, to] = endsOf(packet);
    let flow = this.flows.get(`${from} ${to}`) ?? this.flows.get(`${to} ${from}`);
    const opening = (flags & (SYN | ACK)) === SYN;
    if (flow && opening && flow.isReopenedBy(flow.ends[0] === from ? 0 : 1, packet.seq)) {
      this.forget(flow, true);
      flow = undefined;
    }
    flow ??= this.add(flags & SYN && !opening ? [to, from] : [from, to], packet);
    const side = flow.ends[0] === from ? 0 : 1;
    this.latest = packet.ipv6At < 0 ? { flow, side, source, destination, sourcePort, destinationPort } : undefined;
    return [flow, side];
  }

  private add(ends: [string, string], packet: Packet): TcpFlow {
    if (this.flows.size >= MOST_CONNECTIONS) this.makeRoom();
    // A client that reconnects has done with its old connection, whose last bytes must come first.
    for (const old of this.closing) if (old.closing) old.release(Infinity);
    this.closing.clear();
    const flow = new TcpFlow(ends, (packet.flags & SYN) !== 0, momentOf(packet.frame), this.pool);
    flow.handlers = this.open(flow);
    this.flows.set(ends.join(" "), flow);
    return flow;
  }

  /** Frees a tenth of the table or more, so that a flood does not have it searched for each new connection. */
  private makeRoom(): void {
    for (const flow of this.flows.values()) if (flow.ended || !isClaimed(flow)) this.forget(flow);
    const excess = Math.max(0, this.flows.size - 0.9 * MOST_CONNECTIONS);
    const byAge = [...this.flows.values()].sort((a, b) => a.lastSeen.time - b.lastSeen.time);
    for (const flow of byAge.slice(0, excess)) this.forget(flow, true);
  }

  private forget(flow: TcpFlow, cutOff = false): void {
    flow.close(cutOff);
    if (!isClaimed(flow)) this.unclaimedFrames += flow.frames;
    this.flows.delete(flow.ends.join(" "));
    this.waiting.delete(flow);
    this.closing.delete(flow);
    if (this.latest?.flow === flow) this.latest = undefined;
  }
}

function isClaimed(flow: TcpFlow): boolean {
  return flow.handlers.some(({ claimed }) => claimed);
}

function endsOf({ frame, ipv6At, source, destination, sourcePort, destinationPort }: Packet): [string, string] {
  if (ipv6At < 0)
    return [
      formatEndpoint({ address: source, port: sourcePort }),
      formatEndpoint({ address: destination, port: destinationPort }),
    ];
  const end = (at: number, port: number): string => `[${formatIpv6(frame.bytes.toString("hex", at, at + 16))}]:${port}`;
  return [end(ipv6At, sourcePort), end(ipv6At + 16, destinationPort)];
}

const ipv6Names = new Map<string, string>();

function formatIpv6(hex: string): string {
  if (ipv6Names.size > MOST_CONNECTIONS) ipv6Names.clear();
  const name =
    ipv6Names.get(hex) ?? new SocketAddress({ address: hex.replace(/.{4}(?!$)/g, "$&:"), family: "ipv6" }).address;
  ipv6Names.set(hex, name);
  return name;
}
