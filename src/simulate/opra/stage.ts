import { type Millis, SECOND } from "../../base/time.js";
import type { Datagram } from "../../net/frames.js";
import type { Random } from "../random.js";
import type { World } from "../world.js";
import type { OpraMessage } from "./encode.js";
import { Market } from "./market.js";
import { Publisher, type PublisherOptions, type Sent } from "./publisher.js";

export interface StagedLine {
  publisher: Publisher;
  market: Market;
  /** An idle line sends Line Integrity only. */
  state: "down" | "idle" | "trading";
  /** While it is set, what the line sends reaches nobody and collects here. */
  lost: Sent[] | undefined;
  /** A participant's messages, which go out with the next burst. */
  relayed: OpraMessage[];
}

export interface LinePlan extends PublisherOptions {
  line: number;
  /** A quiet line has control messages only. Another session's takes no part in the failures. */
  kind?: "quiet" | "other";
}

const BEAT = 5 * SECOND;

/** OPRA's lines on a simulated clock: steady traffic, and whatever the acts schedule. */
export class Stage {
  readonly lines: StagedLine[];
  /** Lines of another session, which take no part in the failures. */
  readonly others: StagedLine[];
  readonly quiet: StagedLine[];
  readonly all: StagedLine[];
  /** Which of the market's messages are sent. */
  lets: (message: OpraMessage) => boolean = () => true;
  private cues: { time: Millis; action: () => void }[] = [];
  private pending: Datagram[] = [];

  constructor(lines: readonly LinePlan[], expiration: string, random: Random) {
    const staged = lines.map<StagedLine>((options) => ({
      publisher: new Publisher(options.line, (datagram) => this.pending.push(datagram), options),
      market: new Market(options.line, expiration, random),
      state: "down",
      lost: undefined,
      relayed: [],
    }));
    const ofKind = (kind?: LinePlan["kind"]): StagedLine[] => staged.filter((_, index) => lines[index]?.kind === kind);
    [this.all, this.lines, this.quiet, this.others] = [staged, ofKind(), ofKind("quiet"), ofKind("other")];
  }

  at(time: Millis, action: () => void): void {
    this.cues.push({ time, action });
  }

  line(number: number): StagedLine | undefined {
    return this.all.find(({ publisher }) => publisher.line === number);
  }

  /** Disseminates a participant's message. A symbol keeps to one line. */
  relay(message: OpraMessage): void {
    const sum = Buffer.from(String(message.symbol)).reduce((total, byte) => total + byte, 0);
    const line = this.lines[sum % this.lines.length];
    if (line?.state === "trading") line.relayed.push(message);
  }

  /** A trading line's next messages. */
  burst({ market, relayed }: StagedLine): OpraMessage[] {
    return [...relayed.splice(0), ...market.burst()].filter(this.lets);
  }

  /** Everything that is sent from `from` to `to`, in time order. */
  *play(from: Millis, to: Millis): Generator<Datagram> {
    this.cues.sort((a, b) => a.time - b.time);
    for (let now = from, beat = 0; now <= to; now += BEAT, beat++) {
      for (let cue = this.cues[0]; cue && cue.time <= now; cue = this.cues[0]) {
        this.cues.shift();
        cue.action();
      }
      for (const line of this.all) this.beat(line, now, beat);
      yield* this.sentBefore(now);
    }
    yield* this.sentBefore(Infinity);
  }

  private beat(line: StagedLine, now: Millis, beat: number): void {
    const { publisher, state, lost } = line;
    if (state === "trading") {
      const messages = this.burst(line);
      if (messages.length === 0 && !lost) publisher.integrity(now);
      const sent = publisher.send(now, messages, lost ? "" : "AB");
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

/** Sends each datagram at its time, but for those before `from`. */
export async function broadcast(world: World, datagrams: Iterable<Datagram>, from: Millis): Promise<void> {
  for (const { time, source, destination, payload } of datagrams) {
    if (time < from) continue;
    if (time > world.now()) await world.until(time);
    world.send(source, destination, payload);
  }
  await world.sleep(1);
}

/** The third Friday of the month that is `months` after a date's. */
export function expirationAfter(date: string, months = 2): string {
  const [year = 0, month = 0] = date.split("-").map(Number);
  const day = new Date(Date.UTC(year, month - 1 + months, 15));
  day.setUTCDate(15 + ((12 - day.getUTCDay()) % 7));
  return day.toISOString().slice(0, 10);
}
