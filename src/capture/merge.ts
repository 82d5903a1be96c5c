import { resolve } from "node:path";
import { UserError } from "../base/errors.js";
import { isoTime, type Millis, SECOND } from "../base/time.js";
import { Warnings } from "../base/warnings.js";
import { Abreast, type SkimAbreast } from "./abreast.js";
import type { ByteSource } from "./byte-source.js";
import type { Frame, RecordLayout } from "./frame.js";
import { findInputs, type Input } from "./inputs.js";
import { openBytes } from "./open-bytes.js";
import { type LogFormat, NotACapture, openReader, type Reader } from "./reader.js";
import type { Records } from "./records.js";

export interface InputSummary {
  file: string;
  /** Absolute, so that a later command can read the input again; null for a pipe. */
  path: string | null;
  bytes: number;
  /** Of a log, the line of its last message or event. */
  frames: number;
  log: boolean;
  from: string | null;
  to: string | null;
  simulated: boolean;
}

export interface Progress {
  bytesRead: number;
  /** Undefined when an input is a pipe. */
  bytesTotal: number | undefined;
}

export interface FrameConsumer {
  frame(frame: Frame): void;
  /** Is offered the records that follow a frame, and takes those that it can. */
  skim?(records: Records): void;
  skimAbreast?: SkimAbreast;
  /** Is told of each input as its reading starts, and may give its bytes. It has a layout if its records are likely to be skimmed. */
  begin?(input: Input, layout: RecordLayout | undefined): ByteSource | undefined;
  /** Takes the notes in a recording that `watch` made. */
  note?(frame: Frame): void;
  /** With this, an input that is no capture is read as a log. */
  logs?: LogFormat;
  /** Called between chunks. It may wait, to hold the reading back, and may return false to stop it. */
  pause?(progress: Progress): Promise<boolean> | boolean;
}

interface Source {
  input: Input;
  summary: InputSummary;
  /** The time of its next frame. */
  time: Millis;
  layout?: RecordLayout;
  reader?: Reader;
}

/**
 * Hands over the frames of all inputs in time order. A file is kept open only from its first frame to its last, so a
 * folder of thousands of rotated files needs the memory of one.
 */
export async function readCaptures(
  paths: readonly string[],
  consumer: FrameConsumer,
  warnings: Warnings,
): Promise<InputSummary[]> {
  const sources: Source[] = [];
  try {
    const inputs = await findInputs(paths, warnings);
    const { logs } = consumer;
    const wanted = inputs.filter(({ folder, name }) => !(folder && logs?.ignores(name)));
    wanted.sort((a, b) => Number(logs?.needsOthers(a.name) ?? 0) - Number(logs?.needsOthers(b.name) ?? 0));
    for (const input of wanted) await survey(input, sources, warnings, logs);
    const barren = inputs.find(({ folder }) => folder && !sources.some(({ input }) => input.folder === folder));
    if (barren)
      throw new UserError(
        `the folder ${barren.folder} holds no pcap or pcapng capture${logs ? `, and no ${logs.name} log` : ""}`,
      );
    sources.sort((a, b) => (a.time === b.time ? 0 : a.time - b.time));
    await merge(sources, consumer, warnings);
    return sources.map(({ summary }) => summary);
  } finally {
    await Promise.all(sources.map(({ reader }) => reader?.close()));
  }
}

/** Finds when an input starts. Every input is checked here, so a bad one is reported before hours of reading. */
async function survey(input: Input, sources: Source[], warnings: Warnings, logs: LogFormat | undefined): Promise<void> {
  const isPipe = input.size === undefined;
  // A file is read again from its start, and warns then.
  const early = isPipe ? warnings : new Warnings();
  let reader: Reader | undefined;
  try {
    reader = await openReader(await openBytes(input.path), input.name, early, logs);
    const summary: InputSummary = {
      file: input.name,
      path: isPipe ? null : resolve(input.path),
      bytes: input.size ?? 0,
      frames: 0,
      log: reader.frame.inLog,
      from: null,
      to: null,
      simulated: false,
    };
    const source: Source = { input, summary, time: Infinity };
    if (reader.next() || (await reader.refill())) {
      source.time = reader.frame.time;
      source.layout = reader.plainLayout;
      summary.from = isoTime(reader.frame);
      if (isPipe) [source.reader, reader] = [reader, undefined];
    } else if (reader.frame.inLog && !logs?.needsOthers(input.name)) {
      throw new NotACapture(`${input.name} is not a pcap or pcapng capture, and has no ${logs?.name} message in it`);
    } else if (!reader.frame.inLog) {
      for (const text of [...early.list(), `${input.name} holds no frames`]) warnings.add(text);
    }
    sources.push(source);
  } catch (error) {
    if (!(error instanceof NotACapture) || input.folder === undefined) throw error;
    warnings.add(`${error.message}; it was skipped`);
  } finally {
    await reader?.close();
  }
}

async function merge(sources: readonly Source[], consumer: FrameConsumer, warnings: Warnings): Promise<void> {
  const piped = sources.some(({ input }) => input.size === undefined);
  const bytesTotal = piped ? undefined : sources.reduce((sum, { summary }) => sum + summary.bytes, 0);
  const progress = (): Progress => ({
    bytesTotal,
    bytesRead: sources.reduce(
      (sum, { reader, summary }) => sum + (reader?.bytesRead ?? (summary.to ? summary.bytes : 0)),
      0,
    ),
  });
  const queue = sources.filter(({ time }) => time !== Infinity);
  const abreast = consumer.skimAbreast && new Abreast(consumer.skimAbreast.bind(consumer));
  for (let source = queue[0]; source; source = queue[0]) {
    let { reader } = source;
    if (!reader) {
      const { input, layout, time } = source;
      const bytes = consumer.begin?.(input, isAlone(time, queue[1]?.time ?? Infinity) ? layout : undefined);
      reader = source.reader = await openReader(
        bytes ?? (await openBytes(input.path)),
        input.name,
        warnings,
        consumer.logs,
      );
    } else if (handOver(reader, queue[1]?.time ?? Infinity, consumer, abreast)) {
      requeue(queue, source, reader.frame.time);
      abreast?.offer(queue);
      continue;
    } else if ((await consumer.pause?.(progress())) === false) {
      return;
    }
    if (reader.next() || (await reader.refill())) {
      requeue(queue, source, reader.frame.time);
      continue;
    }
    source.summary.bytes = source.input.size ?? reader.bytesRead;
    source.summary.frames = reader.frame.frame;
    source.summary.to = isoTime(reader.frame);
    source.summary.simulated = reader.simulated;
    source.reader = undefined;
    queue.shift();
    await reader.close();
  }
}

/** Hands over frames until one is later than `limit` or `abreast` is due (true), or those in memory run out (false). */
function handOver(reader: Reader, limit: Millis, consumer: FrameConsumer, abreast: Abreast | undefined): boolean {
  const { frame } = reader;
  // A consumer may be an object with methods, as Traffic is.
  const skim = consumer.skim?.bind(consumer);
  let due = false;
  do {
    if (frame.time > limit || due) return true;
    if (frame.note) {
      consumer.note?.(frame);
      continue;
    }
    consumer.frame(frame);
    if (isAlone(frame.time, limit)) {
      if (skim) reader.skim?.(limit, skim);
    } else if (abreast) {
      abreast.count();
      due = abreast.due;
    }
  } while (reader.next());
  return false;
}

function isAlone(time: Millis, limit: Millis): boolean {
  return limit - time > SECOND;
}

/** Moves the queue's head to its place by time. */
function requeue(queue: Source[], head: Source, time: Millis): void {
  head.time = time;
  let at = 0;
  for (let next = queue[1]; next && next.time < time; next = queue[at + 1]) queue[at++] = next;
  queue[at] = head;
}
