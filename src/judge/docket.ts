import type { Millis } from "../base/time.js";
import type { Event } from "../protocols/events.js";
import type { CheckJudge } from "./check-judge.js";
import type { Track } from "./coverage.js";

/**
 * Which checks have a use for the tallies of one type and one set of fields. Those are nearly all of a long input's
 * events, and most checks have soon seen all that they need of them.
 */
export class Docket {
  private heeding: CheckJudge[] = [];
  /** What `heeding` holds for: tallies within these times, while no check has met another trigger. */
  private from: Millis = Infinity;
  private until: Millis = -Infinity;
  private triggers = 0;

  constructor(
    private readonly judges: readonly CheckJudge[],
    private readonly tracks: readonly Track[],
  ) {}

  /** `triggers` is how many all checks have met so far. */
  hear(tally: Event, triggers: number): void {
    const { time, until = time, place } = tally;
    for (const track of this.tracks) track.note(time, until, place);
    if (triggers !== this.triggers || time < this.from || until >= this.until) {
      this.heeding = [...this.judges];
      this.until = Infinity;
      this.triggers = triggers;
    }
    if (this.heeding.length > 0) this.pass(tally);
  }

  private pass(tally: Event): void {
    const { heeding } = this;
    let kept = 0;
    for (const judge of heeding) {
      judge.take(tally);
      const until = judge.ignoresUntil(tally);
      if (until === undefined) heeding[kept++] = judge;
      else this.until = Math.min(this.until, until);
    }
    heeding.length = kept;
    this.from = tally.time;
  }
}
