import { placeOf } from "../base/place.js";
import { formatRange } from "../base/ranges.js";
import { formatDuration, type Millis, SECOND } from "../base/time.js";
import { Warnings } from "../base/warnings.js";
import type { Moment } from "../net/stream.js";
import type { Event, Vocabulary } from "../protocols/events.js";
import { Direction } from "../protocols/fix/direction.js";
import type { LogRecord } from "../protocols/fix/log-reader.js";
import { type FixMessage, sessionKey } from "../protocols/fix/message.js";
import { FixStream } from "../protocols/fix/stream.js";
import { TAG } from "../protocols/fix/tags.js";
import type { Tables } from "../protocols/protocol.js";
import { sizeOf } from "../protocols/spans.js";
import type { Happening, MarkKind, Track } from "./lane.js";
import { MOST_LANES, Recorder } from "./recorder.js";

interface Session {
  track: Track;
  /** By sender. */
  directions: Map<string, Direction>;
  /** The last message that was no Logon, unless it was a Logout. */
  heard: Millis | undefined;
  /** From such a message to the next Logon. */
  silences: { from: Millis; to: Millis }[];
}

const KINDS: Readonly<Record<string, MarkKind>> = {
  disconnected: "drop",
  unavailable: "note",
  "mass-status": "recovery",
};
const MARKED = new Map<string, { kind: MarkKind; name: string }>([
  ["A", { kind: "logon", name: "Logon" }],
  ["5", { kind: "note", name: "Logout" }],
  ["2", { kind: "recovery", name: "ResendRequest" }],
]);
const MOST_SILENCES = 1000;

/** A lane for each session, over all its connections. FIX's events come in hindsight, so it counts the messages itself. */
export class FixRecorder extends Recorder {
  private readonly sessions = new Map<string, Session>();
  private events: Event[] = [];

  constructor(vocabulary: Vocabulary) {
    super(vocabulary);
    // The observer reads the same, and warns.
    const unheard = new Warnings();
    this.receivers.push({
      connection: (connection) =>
        new FixStream(connection, unheard, { message: (message, _side, at) => this.hear(message, at) }),
      record: (frame) => {
        const record = frame.record as LogRecord;
        if ("message" in record) this.hear(record.message, frame);
      },
    });
  }

  override watcher(): (event: Event) => void {
    this.events = [];
    return super.watcher();
  }

  protected take(event: Event): void {
    if (event.type in KINDS) this.events.push(event);
  }

  protected *review({ sessions = [] }: Tables): Iterable<[Track, Happening]> {
    for (const { session: name, role } of sessions) {
      const session = this.sessions.get(sessionKey(String(name).split(" to ")));
      if (!session) continue;
      const { track, directions, silences } = session;
      Object.assign(track, { name, detail: role });
      const events = this.events.filter(({ fields }) => (fields.session ?? (role === "order entry" && name)) === name);
      for (const event of events) yield [track, this.happening(KINDS[event.type] as MarkKind, event)];
      for (const { from: since, to } of silences) {
        const drop = events.find(({ type, time }) => type === "disconnected" && time >= since && time <= to);
        const from = drop?.time ?? since;
        yield [
          track,
          { kind: "outage", from, to, text: () => `${drop ? "down" : "silent"} for ${formatDuration(to - from)}` },
        ];
      }
      for (const [sender, direction] of directions)
        for (const each of numbering(sender, direction)) yield [track, each];
    }
  }

  private open(key: string): Session | undefined {
    if (this.sessions.size < MOST_LANES)
      this.sessions.set(key, { track: this.track(key, SECOND), directions: new Map(), heard: undefined, silences: [] });
    return this.sessions.get(key);
  }

  private hear(message: FixMessage, at: Moment): void {
    const { sender, session: key } = message.route();
    const seq = message.number(TAG.MsgSeqNum);
    if (!message.valid || seq === undefined || !Number.isFinite(at.time)) return;
    const session = this.sessions.get(key) ?? this.open(key);
    if (!session) return;
    const { track, directions, heard, silences } = session;
    let direction = directions.get(sender);
    if (!direction) {
      direction = new Direction();
      directions.set(sender, direction);
    }
    if (direction.take(message, seq, at) === "copy") return;
    track.count(at.time, 1);
    const { msgType } = message;
    const marked = MARKED.get(msgType);
    if (marked)
      track.mark({ kind: marked.kind, from: at.time, place: placeOf(at), text: () => `${marked.name} from ${sender}` });
    if (msgType === "A" && heard !== undefined && silences.length < MOST_SILENCES)
      silences.push({ from: heard, to: at.time });
    session.heard = msgType === "A" || msgType === "5" ? undefined : at.time;
  }
}

function* numbering(sender: string, { gaps, resets }: Direction): Iterable<Happening> {
  for (const { first, end, at, missing, filledAt } of gaps) {
    const fate = missing.length > 0 ? `${sizeOf(missing)} never came` : "recovered";
    const text = (): string => `${formatRange(first, end - 1)} from ${sender} missed; ${fate}`;
    yield { kind: missing.length > 0 ? "gap" : "filled-gap", from: at.time, to: filledAt?.time, place: at, text };
  }
  for (const { at } of resets)
    yield { kind: "reset", from: at.time, place: at, text: () => `${sender} reset its numbers` };
}
