import { existsSync, mkdirSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { type Millis, SECOND, timestampOf } from "../base/time.js";
import { Frame } from "../capture/frame.js";
import { Recording } from "../capture/recording.js";
import { headOf, Spool } from "./spool.js";

const PART = /^recording-\d+\.pcapng$/;
const LOGS = "logs";
const RETRY = 30 * SECOND;
/** A copy that starts with this much of a log, or all of it, is a copy of that log. */
const TELLING = 4096;

/** The files that a watch has recorded in `folder`. */
export function recordedIn(folder: string): { captures: string[]; logs: string[] } {
  const list = (path: string): string[] => (existsSync(path) ? readdirSync(path).sort() : []);
  return {
    captures: list(folder).flatMap((name) => (PART.test(name) ? join(folder, name) : [])),
    logs: list(join(folder, LOGS)).map((name) => join(folder, LOGS, name)),
  };
}

/** Keeps all that a watch sees: frames in pcapng files, a new one at each start, and a copy of each log. */
export class Recorder {
  /** Why some of what was seen is not in the files. */
  trouble: string | undefined;
  private part: { spool: Spool; recording: Recording; frame: Frame } | undefined;
  private readonly copies: Spool[] = [];
  /** The time of the last frame that is known to be in a file. */
  private savedUntil: Millis | undefined;
  private retryAt = 0;

  constructor(
    private readonly folder: string,
    private readonly warn: (text: string) => void,
  ) {}

  get broken(): boolean {
    return [this.part?.spool, ...this.copies].some((spool) => spool?.broken);
  }

  isWriting(path: string): boolean {
    return [this.part?.spool, ...this.copies].some((spool) => spool?.path === path);
  }

  /** Records a frame or a note, and returns it as the recording numbers it, so that evidence points there. */
  take(given: Frame, simulated = false): Frame {
    const { recording, frame } = this.part ?? this.begin();
    if (simulated) recording.markSimulated();
    frame.bytes = given.bytes;
    frame.view = given.view;
    frame.start = given.start;
    frame.end = given.end;
    frame.wireLength = given.wireLength;
    frame.linkType = given.linkType;
    frame.seconds = given.seconds;
    frame.nanos = given.nanos;
    frame.time = given.time;
    frame.note = given.note;
    if (given.note) {
      recording.note(given, given.note.missed);
    } else {
      frame.frame++;
      recording.frame(given);
    }
    return frame;
  }

  /** Where to copy a log that starts with `head`. An earlier watch's copy of the same log is taken up again. */
  copyOf(name: string, head: Buffer): Spool {
    const free = (path: string): boolean =>
      !this.isWriting(path) && (!existsSync(path) || startsWith(head, headOf(path, TELLING)));
    const stem = join(this.folder, LOGS, basename(name).replace(/\.gz$/, ""));
    let path = stem;
    for (let copy = 2; !free(path); copy++) path = `${stem}.${copy}`;
    const spool = new Spool(path, (reason) => this.complain(reason, "this log is no longer being copied"));
    try {
      mkdirSync(join(this.folder, LOGS), { recursive: true, mode: 0o700 });
    } catch {
      // The spool's first write says what is wrong.
    }
    this.copies.push(spool);
    return spool;
  }

  /** Puts all that has been taken into the files. After a failure, a new file is tried now and then. */
  flush(): void {
    const { part } = this;
    part?.recording.flush();
    for (const spool of [part?.spool, ...this.copies]) spool?.sync();
    if (!part?.spool.broken) this.savedUntil = part?.frame.time;
    else if (Date.now() >= this.retryAt) this.retry(part.frame.time);
  }

  close(): void {
    this.part?.recording.flush();
    for (const spool of [this.part?.spool, ...this.copies]) spool?.close();
  }

  private retry(now: Millis): void {
    const earlier = this.part;
    earlier?.spool.close();
    const { spool, recording } = this.begin();
    recording.note(timestampOf(now), { since: this.savedUntil ?? now, reason: "the recording could not be written" });
    if (!spool.broken) return;
    spool.close();
    rmSync(spool.path, { force: true });
    this.part = earlier;
  }

  private begin(): NonNullable<Recorder["part"]> {
    const pathOf = (number: number): string => join(this.folder, `recording-${String(number).padStart(3, "0")}.pcapng`);
    let number = 1;
    while (existsSync(pathOf(number)) || pathOf(number) === this.part?.spool.path) number++;
    const spool = new Spool(pathOf(number), (reason) => {
      this.retryAt = Date.now() + RETRY;
      this.complain(reason, "frames are being judged but NOT RECORDED until there is room");
    });
    this.part = { spool, recording: new Recording((bytes) => spool.write(bytes)), frame: new Frame(spool.path) };
    return this.part;
  }

  private complain(reason: string, effect: string): void {
    if (this.trouble === undefined) this.warn(`${reason}; ${effect}`);
    this.trouble = reason;
  }
}

function startsWith(bytes: Buffer, start: Buffer): boolean {
  return bytes.subarray(0, start.length).equals(start);
}
