import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { messageOf } from "../base/errors.js";
import { join } from "./multicast.js";
import { Outbox } from "./outbox.js";
import type { SocketPlan } from "./sockets.js";
import { tap } from "./tap.js";

/** The entry point of the thread that `openSockets` starts. */

const { routes, membership, backlog } = workerData as SocketPlan;
const parent = parentPort as MessagePort;
const outbox = new Outbox(parent, backlog);

try {
  const listening = await Promise.all(routes.map((route) => tap(route, outbox)));
  const countDrops = membership && (await join(membership, outbox));
  parent.on("message", () => {
    countDrops?.();
    outbox.close();
  });
  outbox.send({ listening });
} catch (error) {
  outbox.send({ refusal: messageOf(error) });
}
