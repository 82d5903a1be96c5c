import type { Millis } from "../../base/time.js";
import type { Warnings } from "../../base/warnings.js";
import type { Frame } from "../../capture/frame.js";
import { type Connection, type Moment, momentOf, otherSide, type Side, type StreamHandler } from "../../net/stream.js";
import type { BlindSpot, EventSink } from "../events.js";
import type { Context, Health, Observer, Tables } from "../protocol.js";
import { healthOf } from "./health.js";
import type { LogEvent, LogRecord } from "./log-reader.js";
import { type FixMessage, sessionKey } from "./message.js";
import { review } from "./review.js";
import { FixSession, type Party } from "./session.js";
import type { FixSettings } from "./settings.js";
import { FixStream } from "./stream.js";

const MOST_SESSIONS = 1000;

/** Sorts FIX messages into sessions, from TCP or from logs. The verdicts come of a review of those records. */
export class FixObserver implements Observer {
  private readonly sessions = new Map<string, FixSession>();
  /** The sessions that each server address, and each log's stem, has carried. */
  private readonly carried = new Map<string, Set<FixSession>>();
  private end: Millis = -Infinity;

  constructor(private readonly context: Context) {}

  connection(connection: Connection): StreamHandler {
    let known: { session: FixSession; partyOfSide0: Party } | undefined;
    const partyOf = (side: Side): Party =>
      side === 0 ? (known?.partyOfSide0 ?? 0) : otherSide(known?.partyOfSide0 ?? 0);
    return new FixStream(connection, this.context.warnings, {
      message: (message, side, at) => {
        // An engine ignores a message with a wrong checksum, and asks for it again.
        const taken = message.valid ? this.take(message, at) : undefined;
        if (!taken || known) return;
        known = { session: taken.session, partyOfSide0: side === 0 ? taken.party : otherSide(taken.party) };
        if (connection.fromStart) taken.session.opener = known.partyOfSide0;
        for (const end of connection.ends) this.noteCarried(end, taken.session);
      },
      loss: (side, reason, since, at) => known?.session.losses.push({ party: partyOf(side), since, at, reason }),
      end: (ending) => {
        if (known && ending.how !== "reused")
          known.session.ends.push({
            at: momentOf(ending),
            how: ending.how === "fin" ? "FIN" : "RST",
            by: partyOf(ending.by),
          });
        if (!known)
          for (const session of this.carried.get(connection.ends[1]) ?? []) session.attempts.push(momentOf(ending));
      },
    });
  }

  record(frame: Frame): void {
    const record = frame.record as LogRecord;
    if ("event" in record) {
      this.noteEvent(record.event, record.stem, frame);
      return;
    }
    const session = this.take(record.message, frame)?.session;
    if (session) this.noteCarried(record.stem, session);
  }

  advance(now: Millis): void {
    this.end = Math.max(this.end, now);
  }

  finish(last: Moment | undefined): Tables {
    if (last) this.advance(last.time);
    return {};
  }

  review(sink: EventSink, warnings: Warnings): Tables {
    const sessions = [...this.sessions.values()];
    const end = Math.max(this.end, ...sessions.map(({ last }) => last.time));
    return review(sessions, this.context.settings as FixSettings, sink, end, warnings);
  }

  missed(spot: BlindSpot): void {
    for (const session of this.sessions.values()) session.unwatched.push(spot);
  }

  health(): Health[] {
    return [...this.sessions.values()].map(healthOf);
  }

  private take(message: FixMessage, at: Moment): { session: FixSession; party: Party } | undefined {
    const { sender, target, session: key } = message.route();
    const party = sender <= target ? 0 : 1;
    let session = this.sessions.get(key);
    if (sender === target || (!session && this.sessions.size >= MOST_SESSIONS)) {
      const why =
        sender === target
          ? `both sides use the CompID "${sender}", so they cannot be told apart`
          : `the input has over ${MOST_SESSIONS} sessions`;
      this.context.warnings.add(`messages were not judged: ${why}`);
      return undefined;
    }
    if (!session) {
      session = new FixSession(
        party === 0 ? [sender, target] : [target, sender],
        at,
        this.context.settings as FixSettings,
      );
      this.sessions.set(key, session);
    }
    session.take(message, party, at);
    return { session, party };
  }

  private noteCarried(where: string, session: FixSession): void {
    if (!this.carried.get(where)?.add(session)) this.carried.set(where, new Set([session]));
  }

  /** An event belongs to the session that it names, else to the only one in its log's family, else to the only one at all. */
  private noteEvent({ kind, between }: LogEvent, stem: string, at: Moment): void {
    const candidates = between
      ? [this.sessions.get(sessionKey(between))]
      : [...(this.carried.get(stem) ?? (this.carried.size === 1 ? this.sessions.values() : []))];
    const [session] = candidates;
    if (!session || candidates.length > 1) return;
    if (kind === "attempt") session.attempts.push(momentOf(at));
    else session.ends.push({ at: momentOf(at), how: "the engine's log entry" });
  }
}
