import { createHash, randomInt } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { errorCode, socketError } from "../base/errors.js";
import { type Endpoint, parseIpv4 } from "../net/address.js";
import { Conversation } from "../net/conversation.js";
import { otherSide, type Side } from "../net/stream.js";
import { now, type Outbox } from "./outbox.js";
import { formatHostPort, type HostPort, type Route } from "./sockets.js";

/** The most that fits an IP packet with room to spare. */
const SEGMENT = 60_000;

/** Relays TCP unchanged, and reports it as the frames of one connection from the client to the upstream. */
export async function tap({ listen, upstream }: Route, outbox: Outbox): Promise<HostPort> {
  const server = createServer({ allowHalfOpen: true, pauseOnConnect: true, noDelay: true }, (client) =>
    relay(client, upstream, outbox),
  );
  await once(server.listen(listen), "listening").catch((error: unknown) => {
    throw socketError("listen on", formatHostPort(listen), error);
  });
  server.on("error", (error) => outbox.send({ warn: socketError("accept on", formatHostPort(listen), error).message }));
  return { host: listen.host, port: (server.address() as AddressInfo).port };
}

function relay(client: Socket, target: HostPort, outbox: Outbox): void {
  const from = endpointOf(client.remoteAddress ?? "", client.remotePort ?? 0);
  const upstream = connect({ ...target, allowHalfOpen: true, noDelay: true });
  const conversation = (host: string): Conversation =>
    new Conversation([from, endpointOf(host, target.port)], outbox.frame, [randomInt(2 ** 31), randomInt(2 ** 31)]);
  const abandon = (): void => void upstream.destroy();
  const refuse = (error: Error): void => {
    if (errorCode(error) === "ECONNREFUSED")
      conversation("address" in error ? String(error.address) : target.host).refuse(now());
    outbox.send({ tell: `tap: ${socketError("connect to", formatHostPort(target), error).message}` });
    reset(client);
  };
  client.once("error", abandon);
  upstream.once("error", refuse);
  upstream.once("connect", () => {
    const wire = conversation(upstream.remoteAddress ?? target.host);
    wire.segmentSize = SEGMENT;
    wire.open(now());
    pump([client, upstream], wire);
    client.off("error", abandon);
    upstream.off("error", refuse);
  });
}

function pump(sockets: readonly [Socket, Socket], wire: Conversation): void {
  let broken = false;
  for (const side of [0, 1] as Side[]) {
    const [from, to] = [sockets[side], sockets[otherSide(side)]];
    from.on("data", (bytes: Buffer) => {
      if (broken) return;
      const time = now();
      const flowing = to.write(bytes);
      wire.send(time, side, bytes);
      if (flowing) return;
      from.pause();
      wire.acknowledge(time, otherSide(side), 0);
    });
    to.on("drain", () => {
      wire.acknowledge(now(), otherSide(side));
      from.resume();
    });
    from.on("end", () => {
      if (broken) return;
      to.end();
      wire.finish(now(), side);
    });
    from.on("error", () => {
      if (broken) return;
      broken = true;
      wire.reset(now(), side);
      // What came before the reset is passed on before it.
      if (to.writableLength > 0 && to.writable) to.write(Buffer.alloc(0), () => reset(to));
      else reset(to);
    });
    from.resume();
  }
}

function reset(socket: Socket): void {
  socket.on("error", () => {});
  if (socket.destroyed) return;
  // libuv cannot reset a socket whose FIN is under way.
  if (socket.writableEnded && !socket.writableFinished) socket.destroy();
  else socket.resetAndDestroy();
}

/** The recording is IPv4. Any other host gets a stand-in of its own in 198.18.0.0/16, which is reserved for testing. */
function endpointOf(host: string, port: number): Endpoint {
  const standIn = (): number => (198 << 24) | (18 << 16) | createHash("sha256").update(host).digest().readUInt16BE();
  return { address: parseIpv4(host.replace(/^::ffff:/, "")) ?? standIn(), port };
}
