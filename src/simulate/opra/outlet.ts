import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { socketError } from "../../base/errors.js";
import { formatEndpoint, formatIpv4, type Ipv4 } from "../../net/address.js";
import { CHANNEL_KEYS, type LineAddresses } from "../../protocols/protocol.js";
import type { Outlet } from "../simulator.js";
import type { OpraFlags } from "./flags.js";
import type { Lineup } from "./lineup.js";
import { isMulticast } from "./safety.js";

/** Linux's default limit. */
const GROUPS_TO_A_SOCKET = 20;

/** A socket for each site. The destinations have passed `checkDestinations`. */
export async function openOutlet({ addresses, sources }: Lineup, flags: Partial<OpraFlags>): Promise<Outlet> {
  const sockets: Socket[] = [];
  const close = (): void => {
    for (const socket of sockets) socket.close();
  };
  const bound = async (address: string): Promise<Socket> => {
    const socket = createSocket("udp4");
    sockets.push(socket);
    await once(socket.bind(0, address), "listening");
    return socket;
  };
  const sender = async (own: Ipv4, local: string | undefined): Promise<Socket> => {
    // Only some systems have loopback addresses beyond the first.
    if (local === undefined) return bound(formatIpv4(own)).catch(() => bound("127.0.0.1"));
    const socket = await bound(local).catch((error: unknown) => {
      throw socketError("send from", local, error);
    });
    socket.setMulticastInterface(local);
    socket.setMulticastTTL(flags.ttl ?? 0);
    socket.setMulticastLoopback(true);
    // Linux keeps a packet with TTL 0 off the wire only if this machine is in its group.
    let member = socket;
    for (const [index, group] of (flags.ttl ? [] : groupsOf(addresses)).entries()) {
      if (index > 0 && index % GROUPS_TO_A_SOCKET === 0) member = await bound(local);
      member.addMembership(group, local);
    }
    return socket;
  };
  try {
    const production = await sender(sources.production, flags.interface);
    const dr = await sender(sources.dr, flags["dr-interface"] ?? flags.interface);
    return {
      close,
      transmit: (source, to, payload) =>
        new Promise((resolve, reject) => {
          (source.address === sources.dr ? dr : production).send(payload, to.port, formatIpv4(to.address), (error) =>
            error ? reject(socketError("send to", formatEndpoint(to), error)) : resolve(),
          );
        }),
    };
  } catch (error) {
    close();
    throw error;
  }
}

function groupsOf(lines: readonly LineAddresses[]): string[] {
  const addresses = lines.flatMap((line) => CHANNEL_KEYS.flatMap((key) => line[key]?.address ?? []));
  return [...new Set(addresses.filter(isMulticast))].map(formatIpv4);
}
