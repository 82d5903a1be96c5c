import { existsSync } from "node:fs";
import { join } from "node:path";
import { freeName } from "../base/files.js";
import { isoOf, type Millis } from "../base/time.js";
import type { Checklist } from "../checklist/model.js";
import { extentOf } from "../judge/check-judge.js";
import type { Span } from "../judge/coverage.js";
import { BUFFER_MB, captureFilter } from "../live/sniffer.js";
import type { Endpoint } from "../net/address.js";
import { shellWord } from "../report/screen.js";
import { scriptEnd } from "../run/watch-plan.js";
import type { Diagnosis } from "./diagnosis.js";
import type { Host } from "./host.js";

/** Stands in the command for an interface that the user has not named. */
export const SOME_DEVICE = "INTERFACE";

/** The traffic that the chosen steps need. */
export interface Wanted {
  groups: readonly Endpoint[];
  tcp: boolean;
}

/** When anything can bear on a chosen step. An end is infinite where the script does not set it. */
export function scriptSpan(checklist: Checklist): Span {
  const starts = checklist.steps.flatMap(({ checks }) => checks.map((check) => extentOf(check).from));
  return { from: starts.length > 0 ? Math.min(...starts) : -Infinity, to: scriptEnd(checklist) };
}

export function capturePlan(checklist: Checklist, { groups, tcp }: Wanted, host: Host): Diagnosis["capture"] {
  if (groups.length === 0 && !tcp) return null;
  const { device = SOME_DEVICE, devices, folderExists } = host;
  // Like "any", a tunnel or an InfiniBand device has no VLAN tags for libpcap to test.
  const tagless = devices?.find(({ name }) => name === device)?.ethernet === false;
  const filter = captureFilter(groups, tcp, tagless ? "any" : device);
  // tcpdump overwrites a file without asking.
  const stem = freeName(join(host.folder, checklist.id), (name) => existsSync(`${name}.pcap`));
  const path = (name: string): string => (name.startsWith("-") ? `./${name}` : name);
  const tcpdump = ["sudo", "tcpdump", "-i", device, "-n", "-s", "0", "-B", String(BUFFER_MB * 1024)];
  const commands = [
    ...(folderExists ? [] : [["mkdir", "-p", path(host.folder)]]),
    [...tcpdump, "-w", path(`${stem}.pcap`), filter],
  ];
  const { from, to } = scriptSpan(checklist);
  const iso = (time: Millis): string | null => (Number.isFinite(time) ? isoOf(time) : null);
  return {
    command: commands.map((words) => words.map(shellWord).join(" ")).join(" && "),
    filter,
    from: iso(from),
    to: iso(to),
  };
}
