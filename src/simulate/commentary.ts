import { UserError } from "../base/errors.js";
import { timestampOf } from "../base/time.js";
import { Frame } from "../capture/frame.js";
import type { StepResult, Verdict } from "../judge/result.js";
import type { TimedFrame } from "../net/frames.js";
import { ETHERNET } from "../net/link.js";
import type { Prepared } from "../run/prepare.js";
import { Session } from "../run/session.js";

/** Judges a live rehearsal as it goes. */
export class Commentary {
  private readonly session: Session;
  private readonly current: Frame;
  private readonly told = new Map<string, Verdict>();
  private judged = 0;

  constructor(prepared: Prepared, file: string) {
    this.session = new Session(prepared);
    this.current = new Frame(file);
    this.current.linkType = ETHERNET;
  }

  frame({ time, bytes }: TimedFrame): void {
    const { current } = this;
    const { buffer, byteOffset, length } = bytes;
    Object.assign(current, timestampOf(time), { time, end: length, wireLength: length, frame: current.frame + 1 });
    current.bytes = Buffer.from(buffer, byteOffset, length);
    current.view = new DataView(buffer, byteOffset, length);
    this.session.traffic.frame(current);
  }

  /** The steps that have come to pass or fail since it was last asked. Nobody's answers count yet. */
  news(): StepResult[] {
    if (this.judged === this.current.frame) return [];
    this.judged = this.current.frame;
    const changed = this.steps().filter(
      ({ id, verdict }) => ["pass", "fail"].includes(verdict) && this.told.get(id) !== verdict,
    );
    for (const { id, verdict } of changed) this.told.set(id, verdict);
    return changed;
  }

  private steps(): StepResult[] {
    try {
      return this.session.result([], new Map()).steps;
    } catch (error) {
      // A setting may name a session that has yet to log on. If it never does, judging the recording says so.
      if (error instanceof UserError) return [];
      throw error;
    }
  }
}
