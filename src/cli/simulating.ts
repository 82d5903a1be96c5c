import { join } from "node:path";
import { UserError } from "../base/errors.js";
import { makeFolder, writeWhole } from "../base/files.js";
import { type Millis, parseDuration } from "../base/time.js";
import { printable } from "../base/words.js";
import { parseIpv4 } from "../net/address.js";
import { checkFolder, defaultFolder } from "../report/folder.js";
import { prepare, type RunOptions } from "../run/prepare.js";
import { companionsOf } from "../simulate/companions.js";
import { faultsOf } from "../simulate/faults.js";
import { playLive } from "../simulate/live.js";
import { loadSimulator } from "../simulate/registry.js";
import { Rehearsal } from "../simulate/rehearsal.js";
import { writeCapture, writeRehearsal } from "../simulate/write.js";
import { judgeAndReport, type OutputOptions } from "./judging.js";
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
  const rehearsal = await Rehearsal.of({
    ...options,
    patience: patienceOf(options),
    live: options.write === undefined,
  });
  if (options.write === undefined) return rehearseLive(rehearsal, options);
  if (!/\.pcapng$/i.test(options.write))
    throw new UserError(`--write takes a name that ends in .pcapng, not "${options.write}"`);
  const judging = await writeRehearsal(rehearsal, options.write);
  printWarnings(rehearsal.prepared.warnings.list());
  const { site, answers = null } = judging;
  if (options.json) return printJson({ capture: options.write, site, answers, fault: rehearsal.fault ?? null });
  print(printable(`Wrote ${options.write}. To judge it:\n  ${runCommand(judging, options.write)}`));
}

function patienceOf({ patience }: SimulateOptions): Millis | undefined {
  const length = patience === undefined ? undefined : parseDuration(patience);
  if (patience !== undefined && !length) throw new UserError(`--patience takes a time such as 90s, not "${patience}"`);
  return length;
}

function runCommand({ checklist, ...flags }: RunOptions, capture: string): string {
  const words = Object.entries(flags).flatMap(([name, value]) =>
    [value ?? []].flat().flatMap((each) => [`--${name}`, each]),
  );
  const quoted = (word: string): string => (/^[\w./,:@=-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return ["certsheet", "run", checklist, capture, ...words].map(quoted).join(" ");
}

async function rehearseLive(rehearsal: Rehearsal, options: SimulateOptions): Promise<void> {
  const { id, zone } = rehearsal.prepared.checklist;
  const { port, listen: host } = options;
  const speed = Number(options.speed ?? 1);
  if (!(speed > 0 && Number.isFinite(speed)))
    throw new UserError(`--speed takes a number above 0, not "${options.speed}"`);
  if (host !== undefined && parseIpv4(host) === undefined)
    throw new UserError(`--listen takes an IPv4 address, not "${host}"`);
  const folder = options.out ?? defaultFolder(`${id}-rehearsal`);
  await checkFolder(folder, options.overwrite);
  await makeFolder(folder);
  const capture = join(folder, "rehearsal.pcapng");
  const { files, judging } = companionsOf(rehearsal, capture);
  await writeWhole(files);
  const prepared = await prepare({ ...judging, answers: options.answers ?? judging.answers });
  const say = (text: string): void => void process.stderr.write(`${printable(text)}\n`);
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
  await writeCapture(capture, (record) =>
    playLive(rehearsal, {
      record,
      speed,
      host,
      port,
      signal: stop.signal,
      tell: (text, time) => say(`${zone.full(time)}  ${text}`),
      async ready(services) {
        for (const [name, address] of Object.entries(services)) say(`Listening on ${address}: ${name}`);
        for (const line of rehearsal.production.briefing ?? []) say(line);
        if (options.ready) await writeWhole(new Map([[options.ready, `${JSON.stringify({ services })}\n`]]));
      },
    }),
  );
  await judgeAndReport(prepared, [capture], folder, options);
}
