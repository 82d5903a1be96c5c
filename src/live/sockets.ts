import { networkInterfaces } from "node:os";
import { Worker } from "node:worker_threads";
import { UserError } from "../base/errors.js";
import { packaged } from "../base/package.js";
import { counted, suggestion } from "../base/words.js";
import type { Endpoint } from "../net/address.js";
import { ByteQueue, type Port, type Source } from "./source.js";

export interface HostPort {
  host: string;
  port: number;
}

export interface Route {
  listen: HostPort;
  upstream: HostPort;
}

export interface Membership {
  /** The IPv4 address of the interface. */
  address: string;
  groups: readonly Endpoint[];
}

/** What the sockets' thread is started with. */
export interface SocketPlan {
  routes: readonly Route[];
  membership: Membership | undefined;
  /** The bytes that it has sent and that have yet to be read, in the first element. */
  backlog: Int32Array;
}

/** What it sends back. `bytes` are pcapng. */
export type SocketNews =
  | { bytes: Uint8Array }
  | { tell: string }
  | { warn: string }
  | { refusal: string }
  | { listening: HostPort[] }
  | { done: true };

/** Reads "9001=192.0.2.1:9001" or "0.0.0.0:9001=[2001:db8::1]:9001". */
export function parseRoute(text: string): Route {
  const side = (typed: string | undefined, defaultHost?: string): HostPort | undefined => {
    const [, bracketed, plain, digits] =
      /^(?:(?:\[([\da-f:.]+)\]|([^:\s]+))?:)?(\d{1,5})$/i.exec(typed?.trim() ?? "") ?? [];
    const host = bracketed ?? plain ?? defaultHost;
    return digits !== undefined && host !== undefined && Number(digits) < 65536
      ? { host, port: Number(digits) }
      : undefined;
  };
  const sides = text.split("=");
  const [listen, upstream] = [side(sides[0], "127.0.0.1"), side(sides[1])];
  if (!listen || !upstream || upstream.port === 0 || sides.length > 2)
    throw new UserError(`--tap ${text}: write [HOST:]PORT=HOST:PORT, such as 9001=192.0.2.1:9001`);
  const local = /^(localhost|127\.0\.0\.1|0\.0\.0\.0|::1?)$/;
  if (
    listen.port === upstream.port &&
    (listen.host === upstream.host || [listen, upstream].every(({ host }) => local.test(host)))
  )
    throw new UserError(`--tap ${text} would relay to itself; give it another port to listen on`);
  return { listen, upstream };
}

export function formatHostPort({ host, port }: HostPort): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

/** The IPv4 address of an interface that is given by its name or its address. */
export function interfaceAddress(given: string): string {
  const all = Object.entries(networkInterfaces()).flatMap(([name, addresses = []]) =>
    addresses.flatMap(({ family, address }) => (family === "IPv4" ? { name, address } : [])),
  );
  const found = all.find(({ name, address }) => name === given || address === given);
  if (found) return found.address;
  const names = all.map(({ name }) => name);
  throw new UserError(`--join: no interface "${given}" is up with an IPv4 address; ${suggestion(given, names)}`);
}

/** Runs taps and multicast sockets on a thread of their own, so that judging and recording can never hold them up. */
export async function openSockets(
  routes: readonly Route[],
  membership: Membership | undefined,
  port: Port,
): Promise<Source> {
  const backlog = new Int32Array(new SharedArrayBuffer(4));
  const queue = new ByteQueue((length) => Atomics.sub(backlog, 0, length));
  const workerData: SocketPlan = { routes, membership, backlog };
  const worker = new Worker(packaged("dist/live/socket-thread.js"), { workerData });
  const listening = await new Promise<HostPort[]>((resolve, reject) => {
    worker.on("error", (error) => {
      reject(error);
      port.fail(error);
    });
    worker.on("exit", () => queue.end());
    worker.on("message", (news: SocketNews) => {
      if ("bytes" in news) queue.push(Buffer.from(news.bytes.buffer, news.bytes.byteOffset, news.bytes.length));
      else if ("tell" in news) port.tell(news.tell);
      else if ("warn" in news) port.warn(news.warn);
      else if ("listening" in news) resolve(news.listening);
      else void worker.terminate();
      if ("refusal" in news) reject(new UserError(news.refusal));
    });
  });
  port.read(queue, "the sockets").catch(port.fail);
  const taps = routes.map(
    ({ upstream }, index) => `tap ${formatHostPort(listening[index] as HostPort)} to ${formatHostPort(upstream)}`,
  );
  const joined = membership ? [`${counted(membership.groups.length, "group")} on ${membership.address}`] : [];
  return { about: [...taps, ...joined].join(", "), stop: () => worker.postMessage("stop") };
}
