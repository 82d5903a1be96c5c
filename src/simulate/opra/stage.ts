import { type Millis, SECOND } from "../../base/time.js";
import type { Datagram } from "../frames.js";
import type { Random } from "../random.js";
import { Market } from "./market.js";
import { Publisher, type PublisherOptions, type Sent } from "./publisher.js";

export interface StagedLine {
  publisher: Publisher;
  market: Market;
  /** An idle line sends Line Integrity only. */
  state: "down" | "idle" | "trading";
  /** While it is set, what the line sends reaches nobody and collects here. */
  lost: Sent[] | undefined;
}

const BEAT = 5 * SECOND;

/** OPRA's lines on a simulated clock: steady traffic, and whatever the acts schedule. */
export class Stage {
  readonly lines: StagedLine[];
  /** Lines of another session, which take no part in the failures. */
  readonly others: StagedLine[];
  private cues: { time: Millis; action: () => void }[] = [];
  private pending: Datagram[] = [];

  constructor(
    lines: readonly (PublisherOptions & { line: number; other?: boolean })[],
    expiration: string,
    random: Random,
  ) {
    const staged = lines.map<StagedLine>((options) => ({
      publisher: new Publisher(options.line, (datagram) => this.pending.push(datagram), options),
      market: new Market(options.line, expiration, random),
      state: "down",
      lost: undefined,
    }));
    this.lines = staged.filter((_, index) => !lines[index]?.other);
    this.others = staged.filter((_, index) => lines[index]?.other);
  }

  at(time: Millis, action: () => void): void {
    this.cues.push({ time, action });
  }

  /** Everything that is sent from `from` to `to`, in time order. */
  *play(from: Millis, to: Millis): Generator<Datagram> {
    this.cues.sort((a, b) => a.time - b.time);
    for (let now = from, beat = 0; now <= to; now += BEAT, beat++) {
      for (let cue = this.cues[0]; cue && cue.time <= now; cue = this.cues[0]) {
        this.cues.shift();
        cue.action();
      }
      for (const line of [...this.lines, ...this.others]) this.beat(line, now, beat);
      yield* this.sentBefore(now);
    }
    yield* this.sentBefore(Infinity);
  }

  private beat({ publisher, market, state, lost }: StagedLine, now: Millis, beat: number): void {
    if (state === "trading") {
      const sent = publisher.send(now, market.burst(), lost ? "" : "AB");
      lost?.push(...sent);
    } else if (state === "idle" && beat % 2 === 1 && !lost) {
      publisher.integrity(now);
    }
  }

  private sentBefore(time: Millis): Datagram[] {
    const ready = this.pending.filter((datagram) => datagram.time < time);
    this.pending = this.pending.filter((datagram) => datagram.time >= time);
    return ready.sort((a, b) => a.time - b.time);
  }
}
