import { type ChildProcessByStdio, spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { errorCode, messageOf, UserError } from "../base/errors.js";
import { runsOf } from "../base/ranges.js";
import { SECOND } from "../base/time.js";
import { counted } from "../base/words.js";
import type { Endpoint } from "../net/address.js";
import { queueOf } from "./pipe.js";
import type { Port, Source } from "./source.js";

type Child = ChildProcessByStdio<null, Readable, Readable>;

export const BUFFER_MB = 256;
export const SSH_PORT = 22;
const ASK_FOR_DROPS = 2 * SECOND;
const DROPS = /(\d+) packets? dropped by kernel|received\/dropped on interface .*: \d+\/(\d+)/;

/** A capture filter for these groups, and for TCP other than ssh, whose frames would feed on the screen's own. */
export function captureFilter(groups: readonly Endpoint[], tcp: boolean, device: string): string {
  const ports = runsOf(groups.map(({ port }) => port)).map(([from, to]) => `dst portrange ${from}-${to}`);
  const parts = [ports.length > 0 && `(udp and (${ports.join(" or ")}))`, tcp && `(tcp and not port ${SSH_PORT})`];
  const filter = parts.filter(Boolean).join(" or ");
  // libpcap refuses "vlan" on a device that is not Ethernet. Each "vlan" steps over one tag, and QinQ has two.
  return /^(any|lo\d*)$/.test(device) ? filter : `${filter} or (vlan and (${filter} or (vlan and (${filter}))))`;
}

/** Starts tcpdump, or else dumpcap, on an interface. What the kernel drops on the way to it is noted as our own loss. */
export async function sniff(device: string, filter: string, port: Port): Promise<Source> {
  const { child, program } = await start([
    ["tcpdump", "-n", "-U", "-w", "-", "-s", "0", "-B", String(BUFFER_MB * 1024), "-i", device, filter],
    ["dumpcap", "-q", "-w", "-", "-s", "0", "-B", String(BUFFER_MB), "-i", device, "-f", filter],
  ]);
  const release = port.hold();
  const said: string[] = [];
  let [dropped, countedAt, stopped] = [0, Date.now(), false];
  let asking: NodeJS.Timeout | undefined;
  createInterface({ input: child.stderr }).on("line", (line) => {
    const match = DROPS.exec(line);
    const total = Number(match?.[1] ?? match?.[2] ?? dropped);
    if (total > dropped) port.missed(countedAt, `our own ${program} dropped ${counted(total - dropped, "packet")}`);
    if (match) [dropped, countedAt] = [total, Date.now()];
    else if (!/packets? (captured|received)|listening on|^Capturing on|^File:/i.test(line)) said.push(line.trim());
    // On Linux, SIGUSR1 makes tcpdump print its counts.
    if (program === "tcpdump" && process.platform === "linux" && line.includes("listening on"))
      asking ??= setInterval(() => child.kill("SIGUSR1"), ASK_FOR_DROPS);
  });
  const reading = port.read(queueOf(child.stdout), `${program} on ${device}`).catch(() => undefined);
  child.on("close", async (code) => {
    clearInterval(asking);
    const why = said.filter(Boolean).slice(-3).join(" ") || `exit code ${code}`;
    const hint = /permi/i.test(why)
      ? `; or pipe it in: sudo tcpdump -U -w - -i ${device} | certsheet watch CHECKLIST -`
      : "";
    if (!stopped && (await reading)) port.warn(`${program} stopped by itself: ${why}`);
    else if (!stopped) port.fail(new UserError(`${program} cannot capture on ${device}: ${why}${hint}`));
    release();
  });
  process.once("exit", () => child.kill());
  return {
    about: `${program} on ${device}`,
    stop() {
      stopped = true;
      // It gets what the kernel has captured up to a second late.
      setTimeout(() => child.kill("SIGINT"), 1.1 * SECOND);
    },
  };
}

async function start(
  commands: readonly (readonly [string, ...string[]])[],
): Promise<{ child: Child; program: string }> {
  for (const [program, ...args] of commands) {
    const env = { ...process.env, LC_ALL: "C", PATH: `${process.env.PATH}${delimiter}/usr/sbin` };
    // In a group of its own, so that Ctrl-C does not cut it off before its last frames.
    const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], env, detached: true });
    try {
      await once(child, "spawn");
      return { child, program };
    } catch (error) {
      if (errorCode(error) !== "ENOENT") throw new UserError(`cannot start ${program}: ${messageOf(error)}`);
    }
  }
  throw new UserError("--interface needs tcpdump or dumpcap, and neither is on the PATH");
}
