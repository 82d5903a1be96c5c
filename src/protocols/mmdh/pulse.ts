import type { Millis } from "../../base/time.js";
import { type Moment, momentOf } from "../../net/stream.js";
import type { Event } from "../events.js";

type Emit = (event: Omit<Event, "time">) => void;

/** The heartbeats of one logged-on connection: the stretches without data, and how long each side keeps silent. */
export class Pulse {
  private clientHeard: Millis;
  private serverHeard: Millis;
  /** When the stretch without data began. */
  private quietSince: Millis;
  private firstBeat: Moment | undefined;
  private readonly beats = { server: 0, client: 0 };
  private serverSilence = 0;
  /** Why the client's silence proves nothing, until it is heard again. */
  private clientDoubt: string | undefined;
  private stretchDoubt: string | undefined;

  /** `clientUnseen` is set if the input has nothing at all from the client. */
  constructor(
    private readonly connection: number,
    private readonly interval: Millis,
    start: Millis,
    private readonly emit: Emit,
    clientUnseen: boolean,
  ) {
    this.clientHeard = this.serverHeard = this.quietSince = start;
    if (clientUnseen) this.clientDoubt = this.stretchDoubt = "the input has nothing from the client";
  }

  /** Whether the server had been silent for long enough by `time` for the client to give it up. */
  serverSeemsDead(time: Millis): boolean {
    return time - this.serverHeard > 2 * this.interval;
  }

  fromClient(heartbeat: boolean, at: Moment, time: Millis): void {
    this.checkClient(at, time);
    this.clientDoubt = undefined;
    this.clientHeard = time;
    if (heartbeat) this.beats.client++;
  }

  serverHeartbeat(at: Moment, time: Millis): void {
    this.serverSilence = Math.max(this.serverSilence, time - this.serverHeard);
    this.serverHeard = time;
    this.firstBeat ??= momentOf(at);
    this.beats.server++;
  }

  serverData(at: Moment, time: Millis): void {
    if (time - this.quietSince >= this.interval) this.endStretch("data", at, time);
    this.quietSince = this.serverHeard = time;
    this.beats.server = this.beats.client = this.serverSilence = 0;
    this.firstBeat = undefined;
    this.stretchDoubt = this.clientDoubt;
  }

  lost(fromClient: boolean, reason: string): void {
    this.stretchDoubt = reason;
    if (fromClient) this.clientDoubt = reason;
  }

  end(by: "client" | "server" | "input", at: Moment, time: Millis): void {
    this.checkClient(at, time);
    if (time - this.quietSince >= this.interval) this.endStretch(by, at, time);
  }

  private checkClient(at: Moment, time: Millis): void {
    const length = time - this.clientHeard;
    const fields = { connection: this.connection, length, intervals: length / this.interval };
    // Only a client that has missed a beat is worth an event; one that is a little late has not.
    if (fields.intervals >= 1.5)
      this.emit({ type: "client-silence", fields, place: momentOf(at), doubt: this.clientDoubt });
  }

  private endStretch(endedBy: string, at: Moment, time: Millis): void {
    const { connection, interval, beats } = this;
    const length = time - this.quietSince;
    const fields = {
      ...{ connection, length, interval, intervals: length / interval, endedBy },
      serverHeartbeats: beats.server,
      clientHeartbeats: beats.client,
      serverSilence: Math.max(this.serverSilence, time - this.serverHeard) / interval,
    };
    this.emit({
      type: "quiet",
      fields,
      place: this.firstBeat ?? momentOf(at),
      related: [momentOf(at)],
      doubt: this.stretchDoubt,
    });
  }
}
