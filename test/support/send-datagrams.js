import { createSocket } from "node:dgram";
import { readFileSync } from "node:fs";
import { networkInterfaces } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";

/** A program to run inside a namespace. It reads [{ group, port, hex }] and sends them, `rate` a second if that is given. */

if (Object.keys(networkInterfaces()).join() !== "lo") throw new Error("this sends only where there is no way out");
const rate = Number(process.argv[2] ?? Infinity);
const datagrams = JSON.parse(readFileSync(0, "utf8")).map((each) => ({ ...each, bytes: Buffer.from(each.hex, "hex") }));
const socket = createSocket({ type: "udp4", lookup: (host, _family, found) => found(null, host, 4) });
socket.bind(0, "127.0.0.1");
await sleep(0);
socket.setMulticastInterface("127.0.0.1");
socket.setMulticastTTL(0);
const started = performance.now();
for (const [index, { group, port, bytes }] of datagrams.entries()) {
  socket.send(bytes, port, group);
  if (index % 100 === 99 && index / rate > (performance.now() - started) / 1000) await sleep(1);
}
console.log(Math.round((datagrams.length * 1000) / (performance.now() - started)));
await sleep(50);
socket.close();
