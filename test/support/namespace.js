import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";

/** A network namespace that has only loopback, and so no way out. Multicast on 233.252.0.0/24 stays inside it. */

const SET_UP = "PATH=$PATH:/usr/sbin:/sbin; ip link set lo up multicast on && ip route add 233.252.0.0/24 dev lo";
const root = process.getuid?.() === 0;
const UNSHARE = root ? "-n" : "-rn";

export const noNamespace =
  spawnSync("unshare", [UNSHARE, "sh", "-c", `${SET_UP} && command -v nsenter`]).status !== 0 &&
  "network namespaces need Linux, unshare, nsenter and ip";

/** `within` is the start of a command line that runs a program inside it. */
export async function namespace() {
  const keeper = spawn("unshare", [UNSHARE, "sh", "-c", `${SET_UP} && echo ready && exec cat`]);
  await once(keeper.stdout, "data");
  const user = root ? [] : ["-U", "--preserve-credentials"];
  return { within: ["nsenter", "-t", String(keeper.pid), "-n", ...user], close: () => keeper.stdin.end() };
}
