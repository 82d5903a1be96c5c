import { rm } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { makeFolder, writeWhole } from "../base/files.js";
import { type Millis, SECOND } from "../base/time.js";
import { printable } from "../base/words.js";
import { checkFolder } from "../report/folder.js";
import { screenOf } from "../report/screen.js";
import { mark } from "../report/terminal.js";
import { prepare } from "../run/prepare.js";
import { Commentary } from "../simulate/commentary.js";
import { companionsOf, formatLine } from "../simulate/companions.js";
import { playLive } from "../simulate/live.js";
import type { Rehearsal } from "../simulate/rehearsal.js";
import { protect, writeCapture } from "../simulate/write.js";
import { judgeAndReport, type OutputOptions } from "./judging.js";

export interface LivePlan extends OutputOptions {
  folder: string;
  speed: number;
  delay: Millis;
  host: string | undefined;
  port: number | undefined;
  ready: string | undefined;
}

const SIGNALS = ["SIGINT", "SIGTERM"];

/** Plays the script over sockets, tells its progress on standard error, and judges the recording like any capture. */
export async function rehearseLive(rehearsal: Rehearsal, plan: LivePlan): Promise<void> {
  const { folder, speed, host, port } = plan;
  const { production, options } = rehearsal;
  const { zone } = rehearsal.prepared.checklist;
  const capture = join(folder, "rehearsal.pcapng");
  const { files, judging } = companionsOf(rehearsal, capture);
  await checkFolder(folder, plan.overwrite);
  if (!plan.overwrite) protect([capture, ...files.keys()]);
  await makeFolder(folder);
  await writeWhole(files);
  judging.answers = options.answers ?? judging.answers;
  const commentary = new Commentary(await prepare(judging), capture);

  const screen = screenOf(process.stderr);
  const say = (text: string): void => void process.stderr.write(`${text}\n`);
  const tell = (text: string, time: Millis): void => say(`${screen.paint.dim(zone.clock(time))}  ${text}`);
  const stop = new AbortController();
  const interrupt = (): void => {
    say("Stopped. Judging what has passed so far.");
    stop.abort();
  };
  let ticker: NodeJS.Timeout | undefined;
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    await writeCapture(capture, (record) =>
      playLive(rehearsal, {
        ...{ speed, host, port, signal: stop.signal },
        record(frame) {
          record(frame);
          commentary.frame(frame);
        },
        tell: (text, time) => tell(printable(text), time),
        async ready(services, world) {
          for (const [name, address] of Object.entries(services)) say(`Listening on ${address}: ${name}`);
          for (const line of production.briefing ?? []) say(printable(line));
          const lines = production.outlet && production.addresses?.lines?.map(formatLine);
          if (plan.ready) await writeWhole(new Map([[plan.ready, `${JSON.stringify({ services, lines })}\n`]]));
          await sleep(plan.delay, undefined, { signal: stop.signal }).catch(() => {});
          ticker = setInterval(() => {
            for (const { id, title, verdict } of commentary.news())
              tell(`${mark(verdict, screen)} ${printable(`${id}  ${title}`)}: ${verdict} so far`, world.now());
          }, SECOND);
        },
      }),
    );
  } finally {
    clearInterval(ticker);
    for (const signal of SIGNALS) process.off(signal, interrupt);
    // So that a script that waits for the file never finds an old one.
    if (ticker && plan.ready) await rm(plan.ready, { force: true });
  }
  say("");
  await judgeAndReport(await prepare(judging), [capture], folder, plan);
}
