import { UserError } from "../base/errors.js";
import { type Millis, parseDuration } from "../base/time.js";
import { printable } from "../base/words.js";
import { parseIpv4 } from "../net/address.js";
import { defaultFolder } from "../report/folder.js";
import { shellWord } from "../report/screen.js";
import { prepare, type RunOptions } from "../run/prepare.js";
import { faultsOf } from "../simulate/faults.js";
import { loadSimulator } from "../simulate/registry.js";
import { Rehearsal } from "../simulate/rehearsal.js";
import { writeRehearsal } from "../simulate/write.js";
import type { OutputOptions } from "./judging.js";
import { print, printJson, printWarnings } from "./output.js";

export interface SimulateOptions extends RunOptions, OutputOptions {
  write?: string;
  fault?: string;
  "list-faults"?: boolean;
  seed?: number;
  speed?: string;
  client?: boolean;
  port?: number;
  listen?: string;
  patience?: string;
  delay?: string;
  ready?: string;
  out?: string;
}

/** The flags that the user typed, and each protocol's own. */
interface SideFlags {
  typed: readonly string[];
  bySide: Readonly<Record<string, object>>;
}

export async function simulate(options: SimulateOptions, { typed, bySide }: SideFlags): Promise<void> {
  const { checklist } = await prepare(options);
  const foreign = typed.find(
    (name) => Object.values(bySide).some((flags) => name in flags) && !(name in (bySide[checklist.protocolId] ?? {})),
  );
  if (foreign) throw new UserError(`--${foreign} is not for ${checklist.protocol.name}`);
  if (options["list-faults"]) {
    const faults = faultsOf(await loadSimulator(checklist), checklist);
    if (options.json) return printJson(faults);
    const width = Math.max(...faults.map(({ name }) => name.length));
    for (const { name, about, by } of faults)
      print(printable(`${name.padEnd(width)}  ${about}${by === "client" ? " (built-in client)" : ""}`));
    return;
  }
  await (options.write === undefined ? live(options, checklist.id) : write(options, options.write));
}

async function write(options: SimulateOptions, capture: string): Promise<void> {
  if (!/\.pcapng$/i.test(capture)) throw new UserError(`--write takes a name that ends in .pcapng, not "${capture}"`);
  const rehearsal = await Rehearsal.of({ ...options, patience: undefined });
  const judging = await writeRehearsal(rehearsal, capture, options.overwrite);
  printWarnings(rehearsal.prepared.warnings.list());
  const { site, answers = null } = judging;
  if (options.json) return printJson({ capture, site, answers, fault: rehearsal.fault ?? null });
  print(`Wrote ${printable(capture)}. To judge it:\n  ${printable(runCommand(judging, capture))}`);
}

async function live(options: SimulateOptions, id: string): Promise<void> {
  const { port, ready, listen: host, out: folder = defaultFolder(`${id}-rehearsal`) } = options;
  const speed = Number(options.speed ?? 1);
  if (!(speed > 0 && Number.isFinite(speed)))
    throw new UserError(`--speed takes a number above 0, not "${options.speed}"`);
  if (host !== undefined && parseIpv4(host) === undefined)
    throw new UserError(`--listen takes an IPv4 address, not "${host}"`);
  const delay = duration(options, "delay") ?? 0;
  const rehearsal = await Rehearsal.of({ ...options, patience: duration(options, "patience"), live: true });
  const { rehearseLive } = await import("./rehearsing.js");
  await rehearseLive(rehearsal, { ...options, folder, speed, delay, host, port, ready });
}

function duration(options: SimulateOptions, flag: "patience" | "delay"): Millis | undefined {
  const typed = options[flag];
  const length = typed === undefined ? undefined : parseDuration(typed);
  if (typed !== undefined && length === undefined)
    throw new UserError(`--${flag} takes a time such as 90s, not "${typed}"`);
  return length;
}

function runCommand({ checklist, ...flags }: RunOptions, capture: string): string {
  const words = Object.entries(flags).flatMap(([name, value]) =>
    [value ?? []].flat().flatMap((each) => [`--${name}`, each]),
  );
  return ["certsheet", "run", checklist, capture, ...words].map(shellWord).join(" ");
}
