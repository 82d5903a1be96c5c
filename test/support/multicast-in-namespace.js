// Run inside a network namespace whose interface "near" is 192.0.2.1. Prints what a member of the group heard.
import { execFile } from "node:child_process";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { readFileSync } from "node:fs";

const [cli, ...args] = process.argv.slice(2);
const bytesOnTheWire = () => Number(/near:(?:\s*\d+){8}\s+(\d+)/.exec(readFileSync("/proc/net/dev", "utf8"))[1]);

const socket = createSocket("udp4");
await once(socket.bind(11001, "233.252.0.1"), "listening");
socket.addMembership("233.252.0.1", "192.0.2.1");
const sources = new Set();
socket.on("message", (_, { address }) => sources.add(address));
execFile(process.execPath, [cli, ...args], (error, _, stderr) => {
  socket.close();
  console.log(JSON.stringify({ status: error?.code ?? 0, sources: [...sources], wire: bytesOnTheWire(), stderr }));
});
