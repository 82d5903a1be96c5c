import type { MessagePort } from "node:worker_threads";
import { type Millis, timestampOf } from "../base/time.js";
import { counted } from "../base/words.js";
import { Recording } from "../capture/recording.js";
import type { TimedFrame } from "../net/frames.js";
import { ETHERNET } from "../net/link.js";
import type { SocketNews } from "./sockets.js";

/** Past this much unread, frames are left out of the recording. The traffic itself is never held up. */
const MOST_BACKLOG = 256 << 20;
const BATCH_TIME = 10;

/** The wall clock, finer than a millisecond. */
export function now(): Millis {
  return performance.timeOrigin + performance.now();
}

/** Carries the sockets' frames to the thread that records and judges them. */
export class Outbox {
  private readonly recording = new Recording((bytes) => this.post(bytes));
  private timer: NodeJS.Timeout | undefined;
  private shed: { since: Millis; frames: number } | undefined;
  private closed = false;

  constructor(
    private readonly parent: Pick<MessagePort, "postMessage">,
    private readonly backlog: Int32Array,
  ) {
    this.recording.flush();
  }

  readonly frame = ({ time, bytes }: TimedFrame): void => {
    this.timer ??= setTimeout(() => this.flush(), BATCH_TIME);
    if (this.shed || Atomics.load(this.backlog, 0) > MOST_BACKLOG) {
      this.shed ??= { since: time, frames: 0 };
      this.shed.frames++;
      return;
    }
    const { seconds, nanos } = timestampOf(time);
    const { length } = bytes;
    this.recording.frame({
      seconds,
      nanos,
      bytes: bytes as Buffer,
      start: 0,
      end: length,
      wireLength: length,
      linkType: ETHERNET,
    });
  };

  missed(since: Millis, reason: string): void {
    this.recording.note(timestampOf(now()), { since, reason });
  }

  send(news: SocketNews): void {
    if (!this.closed) this.parent.postMessage(news);
  }

  /** Sends what is left. The connections then end with the thread, and that is no part of the recording. */
  close(): void {
    this.flush(true);
    this.send({ done: true });
    this.closed = true;
  }

  private flush(last = false): void {
    const { shed } = this;
    this.timer = undefined;
    if (shed && !last && Atomics.load(this.backlog, 0) > MOST_BACKLOG / 2) {
      this.timer = setTimeout(() => this.flush(), BATCH_TIME);
    } else if (shed) {
      this.shed = undefined;
      this.missed(shed.since, `our own judging fell behind, and ${counted(shed.frames, "frame")} went unrecorded`);
    }
    this.recording.flush();
  }

  private post(batch: Buffer): void {
    if (this.closed) return;
    const bytes = new Uint8Array(batch);
    Atomics.add(this.backlog, 0, bytes.length);
    this.parent.postMessage({ bytes } satisfies SocketNews, [bytes.buffer]);
  }
}
