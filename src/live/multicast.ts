import { createSocket, type Socket } from "node:dgram";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync, readlinkSync } from "node:fs";
import { socketError } from "../base/errors.js";
import { SECOND } from "../base/time.js";
import { byteSize, counted } from "../base/words.js";
import { type Endpoint, formatEndpoint, formatIpv4, parseIpv4 } from "../net/address.js";
import { udpFrame } from "../net/frames.js";
import { now, type Outbox } from "./outbox.js";
import type { Membership } from "./sockets.js";

export const RECEIVE_BUFFER = 16 << 20;
const UDP_TABLE = "/proc/net/udp";
/** Its columns. */
const [INODE, DROPS] = [9, 12];

/**
 * Joins each group on a socket of its own, bound to that group: A and B share a port, and Linux allows a socket only
 * 20 joins. Returns a function that reports the drops since it was last called.
 */
export async function join({ address, groups }: Membership, outbox: Outbox): Promise<() => void> {
  const startedAt = now();
  const sockets = await Promise.all(groups.map((group) => listen(group, address, outbox)));
  // Linux reports twice what it granted, the other half being for its own bookkeeping.
  const granted = Math.min(...sockets.map((each) => each.getRecvBufferSize())) / (process.platform === "linux" ? 2 : 1);
  if (granted < RECEIVE_BUFFER) {
    const advice = process.platform === "linux" ? `; raise it with: sysctl -w net.core.rmem_max=${RECEIVE_BUFFER}` : "";
    outbox.send({
      warn: `the kernel cut each socket's receive buffer from ${byteSize(RECEIVE_BUFFER)} to ${byteSize(granted)}, so bursts may be dropped${advice}`,
    });
  }
  const own = ownSockets();
  if (!own) outbox.send({ warn: "this system does not count a socket's drops, so a gap may be our own" });
  let [dropped, countedAt] = [0, startedAt];
  const countDrops = (): void => {
    const [total, time] = [own ? dropsOn(own) : 0, now()];
    if (total > dropped) outbox.missed(countedAt, `our own sockets dropped ${counted(total - dropped, "datagram")}`);
    [dropped, countedAt] = [total, time];
  };
  setInterval(countDrops, SECOND / 2);
  return countDrops;
}

async function listen(destination: Endpoint, interfaceAddress: string, outbox: Outbox): Promise<Socket> {
  const group = formatIpv4(destination.address);
  const socket = createSocket({ type: "udp4", reuseAddr: true });
  let [sender, source] = ["", { address: 0, port: 0 }];
  socket.on("message", (payload, { address, port }) => {
    if (address !== sender || port !== source.port)
      [sender, source] = [address, { address: parseIpv4(address) ?? 0, port }];
    outbox.frame(udpFrame({ time: now(), source, destination, payload }));
  });
  try {
    await once(socket.bind({ address: group, port: destination.port, exclusive: true }), "listening");
    enlarge(socket);
    // A provider may deliver a line to an address of this host instead.
    if (destination.address >>> 28 === 14) socket.addMembership(group, interfaceAddress);
  } catch (error) {
    throw socketError("join", formatEndpoint(destination), error);
  }
  socket.on("error", (error) => outbox.send({ warn: socketError("read", formatEndpoint(destination), error).message }));
  return socket;
}

/** Linux grants what it can; the BSDs refuse too large a buffer outright. */
function enlarge(socket: Socket): void {
  for (let size = RECEIVE_BUFFER; size >= 1 << 16; size /= 2) {
    try {
      socket.setRecvBufferSize(size);
      return;
    } catch {}
  }
}

/** This process's sockets, as Linux's /proc names them. The firm's own handler may be bound to the same groups. */
function ownSockets(): ReadonlySet<string> | undefined {
  const folder = "/proc/self/fd";
  if (!existsSync(folder) || !existsSync(UDP_TABLE)) return undefined;
  const targetOf = (name: string): string => {
    try {
      return readlinkSync(`${folder}/${name}`);
    } catch {
      return "";
    }
  };
  return new Set(readdirSync(folder).map(targetOf));
}

/** How many datagrams the kernel has dropped on them. */
function dropsOn(sockets: ReadonlySet<string>): number {
  const rows = readFileSync(UDP_TABLE, "latin1")
    .split("\n")
    .map((row) => row.trim().split(/\s+/));
  return rows.reduce((sum, row) => sum + (sockets.has(`socket:[${row[INODE]}]`) ? Number(row[DROPS]) : 0), 0);
}
