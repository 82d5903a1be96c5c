import { statSync } from "node:fs";
import { resolve } from "node:path";
import { messageOf } from "../base/errors.js";
import { isoTime, type Millis, millisOf, SECOND, timestampOf } from "../base/time.js";
import { Warnings } from "../base/warnings.js";
import { Frame, type Missed } from "../capture/frame.js";
import { type InputSummary, readCaptures } from "../capture/merge.js";
import type { Reader } from "../capture/reader.js";
import { Intake } from "../live/intake.js";
import { openLive } from "../live/opening.js";
import { Recorder, recordedIn } from "../live/recorder.js";
import type { Port } from "../live/source.js";
import type { Event } from "../protocols/events.js";
import type { Prepared } from "./prepare.js";
import { Session } from "./session.js";

export interface WatchListener {
  event(event: Event): void;
  warn(text: string): void;
  tell(text: string): void;
}

/** How often `beat` is to be called. */
export const BEAT = 250;
/** A frame may take this long to reach us, so silence is judged only up to this far back. */
const LAG = 2 * SECOND;

/** Live frames on their way to the recording and the judge, and the clock that runs on when they stop. */
export class Watch {
  readonly session: Session;
  readonly recorder: Recorder;
  readonly port: Port;
  /** Frames from this time on are left out, and end the watch. It is asked for when the first time is known. */
  deadlineFrom: (start: Millis) => Millis = () => Infinity;
  /** Set if the judge broke down. Recording and relaying go on. */
  fault: { error: unknown } | undefined;
  /** Whether it ended before its inputs did, so that a log's copy may hold more than was judged. */
  cutShort = false;
  /** How long the input has had nothing. */
  quiet = 0;
  /** Whether the sources stamp frames with this machine's clock as they come. */
  realTime = false;
  private readonly intake = new Intake();
  private readonly openings: Promise<Reader>[] = [];
  private readonly noteFrame = new Frame("");
  private earlier: InputSummary[] = [];
  /** The Frame of each recorded file, which stays at its latest frame. */
  private readonly files = new Map<Frame, { from: string; simulated: boolean }>();
  private current: Frame | undefined;
  private deadline: Millis | undefined;
  private latest = -Infinity;
  /** Where the logs that are being read again had got to. A length of time counts from there, not from their start. */
  private resumedAt = -Infinity;
  private taken = 0;
  private takenAtBeat = 0;
  private beatAt = Date.now();
  /** Where the earlier recording stops: its last time, and how many frames it has of that time. */
  private seam: { time: Millis; frames: number; overlaps: boolean } | undefined;

  constructor(
    prepared: Prepared,
    private readonly folder: string,
    private readonly listener: WatchListener,
  ) {
    const { warnings } = prepared;
    const warn = (text: string): void => {
      warnings.add(text);
      listener.warn(text);
    };
    this.session = new Session(prepared, (event) => listener.event(event));
    this.recorder = new Recorder(folder, warn);
    const opening = { recorder: this.recorder, warnings, logs: prepared.checklist.protocol.logs?.() };
    this.port = {
      read: (bytes, name) => {
        const reader = openLive(bytes, name, opening);
        this.openings.push(reader);
        this.intake.add(reader);
        return reader;
      },
      fail: (error) => this.intake.fail(error),
      hold: () => this.intake.hold(),
      missed: (since, reason) => this.note(Date.now(), { since, reason }),
      warn,
      tell: listener.tell,
    };
  }

  /** The exchange's clock: that of the frames, carried on through silence. */
  get clock(): Millis | undefined {
    if (this.realTime && (this.intake.idle || this.latest === -Infinity)) return Math.max(this.latest, Date.now());
    return this.latest === -Infinity ? undefined : this.latest + this.quiet;
  }

  /** Settles when every input that is open so far has shown its first bytes, or failed. */
  async opened(): Promise<void> {
    await Promise.allSettled(this.openings);
  }

  /** Judges what an earlier watch recorded in the folder, but for the logs that are being read again. */
  async replay(): Promise<void> {
    const { captures, logs } = recordedIn(this.folder);
    const recorded = [...captures, ...logs].filter((path) => statSync(path).size > 0);
    const paths = recorded.filter((path) => !this.recorder.isWriting(path));
    const { traffic, prepared } = this.session;
    const frame = (each: Frame): void => {
      traffic.frame(each);
      this.latest = Math.max(this.latest, each.time);
      if (each.inLog) return;
      if (each.time === this.seam?.time) this.seam.frames++;
      else if (each.time > (this.seam?.time ?? -Infinity)) this.seam = { time: each.time, frames: 1, overlaps: false };
    };
    const consumer = { frame, note: (each: Frame) => traffic.note(each), logs: prepared.checklist.protocol.logs?.() };
    this.earlier = await readCaptures(paths, consumer, prepared.warnings);
    const again = recorded.filter((path) => !paths.includes(path));
    const timing = ({ time }: Frame): void => {
      this.resumedAt = Math.max(this.resumedAt, time);
    };
    await readCaptures(again, { frame: timing, logs: prepared.checklist.protocol.logs?.() }, new Warnings());
  }

  /** Until every source has ended, the deadline, or `halt`. */
  async run(): Promise<void> {
    try {
      await this.intake.run((reader) => this.take(reader));
    } finally {
      this.recorder.close();
    }
  }

  halt(): void {
    this.cutShort = true;
    this.intake.halt();
  }

  /** Flushes the recording, and lets time pass if the input is silent. */
  beat(): void {
    const now = Date.now();
    const silent = this.intake.idle && this.taken === this.takenAtBeat;
    // A process that was suspended has not been listening meanwhile.
    this.quiet = silent ? this.quiet + Math.min(now - this.beatAt, 2 * BEAT) : 0;
    [this.takenAtBeat, this.beatAt] = [this.taken, now];
    const heard = (this.clock ?? -Infinity) - LAG;
    if (this.quiet >= LAG && heard >= Math.max(this.latest, this.session.traffic.listened + SECOND)) {
      if (this.seam) this.crossSeam(heard);
      this.deadline ??= this.deadlineFrom(heard);
      this.note(Math.min(heard, this.deadline));
      if (heard >= this.deadline) this.halt();
    }
    this.recorder.flush();
  }

  /** The recording's files, as a result lists them. */
  inputs(): InputSummary[] {
    const recorded = [...this.files].map(([frame, { from, simulated }]) => {
      const { file, inLog: log } = frame;
      const bytes = statSync(file, { throwIfNoEntry: false })?.size ?? 0;
      return { file, path: resolve(file), bytes, frames: frame.frame, log, from, to: isoTime(frame), simulated };
    });
    return [...this.earlier, ...recorded];
  }

  private take({ frame, simulated }: Reader): void {
    this.taken++;
    if (this.seam && !frame.inLog && this.wasRecorded(frame)) return;
    this.deadline ??= this.deadlineFrom(Math.max(frame.time, this.resumedAt));
    if (frame.time >= this.deadline) this.halt();
    else this.judge(frame.inLog ? frame : this.recorder.take(frame, simulated), simulated);
  }

  /** A followed file, or a pipe, may start again from before the seam. */
  private wasRecorded({ time }: Frame): boolean {
    const seam = this.seam as NonNullable<Watch["seam"]>;
    const recorded = time < seam.time || (time === seam.time && seam.frames-- > 0);
    if (recorded) seam.overlaps = true;
    else this.crossSeam(time);
    return recorded;
  }

  private crossSeam(time: Millis): void {
    const { seam } = this;
    this.seam = undefined;
    if (seam && !seam.overlaps) this.note(time, { since: seam.time, reason: "our own watch was not running" });
  }

  private note(time: Millis, missed?: Missed): void {
    const frame = Object.assign(this.noteFrame, timestampOf(time), { note: { missed } });
    frame.time = millisOf(frame);
    this.judge(this.recorder.take(frame), false);
  }

  private judge(frame: Frame, simulated: boolean): void {
    if (frame !== this.current || simulated) this.enrol(frame, simulated);
    if (frame.note?.missed) this.listener.warn(frame.note.missed.reason);
    else if (!frame.note && frame.time > this.latest) this.latest = frame.time;
    if (this.fault) return;
    try {
      if (frame.note) this.session.traffic.note(frame);
      else this.session.traffic.frame(frame);
    } catch (error) {
      this.breakDown(error);
    }
  }

  breakDown(error: unknown): void {
    if (!this.fault) this.listener.warn(`judging has stopped (${messageOf(error)}); recording and relaying go on`);
    this.fault ??= { error };
  }

  private enrol(frame: Frame, simulated: boolean): void {
    const known = this.files.get(frame);
    if (known) known.simulated ||= simulated;
    else this.files.set(frame, { from: isoTime(frame), simulated });
    this.current = frame;
  }
}
