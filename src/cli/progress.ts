import { formatDuration, SECOND } from "../base/time.js";
import { byteSize } from "../base/words.js";
import type { Progress } from "../capture/merge.js";

export type Report = (progress: Progress) => boolean;

/** "412.0 MB of 1.2 GB (34%), 310.5 MB/s, 3 s left". */
export function describeProgress({ bytesRead, bytesTotal }: Progress, elapsed: number): string {
  const rate = `${byteSize(Math.round((bytesRead / Math.max(1, elapsed)) * SECOND))}/s`;
  if (!bytesTotal || bytesRead === 0) return `${byteSize(bytesRead)}, ${rate}`;
  const share = Math.min(1, bytesRead / bytesTotal);
  const left = formatDuration(Math.ceil((elapsed * (1 - share)) / share / SECOND) * SECOND);
  return `${byteSize(bytesRead)} of ${byteSize(bytesTotal)} (${Math.floor(share * 100)}%), ${rate}, ${left} left`;
}

function throttled(interval: number, show: (text: string) => void): Report {
  const started = performance.now();
  let due = started + interval;
  return (progress) => {
    const now = performance.now();
    if (now < due) return true;
    due = now + interval;
    show(describeProgress(progress, now - started));
    return true;
  };
}

/** Shows `work`'s progress on standard error: a live line at a terminal, and a plain one now and then elsewhere. */
export async function withProgress<T>(title: string, work: (report: Report) => Promise<T>): Promise<T> {
  const { stderr, env } = process;
  if (!stderr.isTTY || env.CI || env.TERM === "dumb")
    return work(throttled(5 * SECOND, (text) => stderr.write(`${title}: ${text}\n`)));
  const { Listr, ListrLogger, ProcessOutput } = await import("listr2");
  let outcome: Promise<T> | undefined;
  const task = async (_context: unknown, line: { title: string }): Promise<void> => {
    outcome = work(
      throttled(100, (text) => {
        line.title = `${title}: ${text}`;
      }),
    );
    // An error is the caller's to show, once the line is cleared.
    await outcome.catch(() => {});
  };
  const logger = new ListrLogger({ useIcons: false, processOutput: new ProcessOutput(stderr, stderr) });
  await new Listr([{ title, task }], {
    forceTTY: true,
    registerSignalListeners: false,
    rendererOptions: { logger, clearOutput: true },
  }).run();
  return outcome as Promise<T>;
}
