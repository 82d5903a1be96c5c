import { formatDuration, SECOND } from "../base/time.js";
import type { Event, Fields } from "../protocols/events.js";
import type { Tables } from "../protocols/protocol.js";
import type { Happening, MarkKind, Track } from "./lane.js";
import { Recorder } from "./recorder.js";

const KINDS = new Map<string, MarkKind>(
  Object.entries({
    failover: "reset",
    rollover: "reset",
    source: "move",
    "input-up": "logon",
    "input-down": "drop",
    resync: "recovery",
  } as const),
);
/** Start of Day, End of Day and DR activation. */
const MILESTONES = ["C", "J", "P"];

/** A lane for each multicast line, and for each of a participant's input lines. */
export class OpraRecorder extends Recorder {
  private readonly down = new Map<Track, Event>();

  private readonly byLine: (Track | undefined)[] = [];

  protected take(event: Event): void {
    if (event.count === undefined) this.mark(event);
    else this.count(event);
  }

  private count({ type, time, until = time, count = 0, fields }: Event): void {
    const track = this.trackOf(fields);
    track.count(time, type === "traffic" ? 0 : count);
    track.reach(until);
  }

  private mark(event: Event): void {
    const { type, time, fields } = event;
    const kind = type === "gap" ? (fields.filled ? "filled-gap" : "gap") : KINDS.get(type);
    if (!kind && type !== "control") return;
    const track = this.trackOf(fields);
    track.reach(time);
    if (kind) track.mark(this.happening(kind, event, time + Number(fields.filledAfter ?? 0)));
    else if (type === "control" && MILESTONES.includes(String(fields.type))) track.mark(this.happening("note", event));
    const down = this.down.get(track);
    if (type === "input-down") this.down.set(track, event);
    else if (type === "input-up" && down) {
      this.down.delete(track);
      track.mark({
        ...this.happening("outage", down, time),
        text: () => `down for ${formatDuration(time - down.time)}`,
      });
    }
  }

  protected *review({ silences = [], lines = [] }: Tables): Iterable<[Track, Happening]> {
    for (const { line, sites } of lines) {
      const track = this.tracks.get(`line ${line}`);
      if (track && sites) track.detail = String(sites);
    }
    for (const { line, from, to, seconds } of silences) {
      const text = (): string => `silent for ${formatDuration(Number(seconds) * SECOND)}`;
      yield [
        this.track(`line ${line}`),
        { kind: "outage", from: Date.parse(String(from)), to: Date.parse(String(to)), text },
      ];
    }
  }

  private trackOf(fields: Fields): Track {
    if (fields.input !== undefined) return this.track(`input line ${fields.input}`);
    const line = Number(fields.line);
    this.byLine[line] ??= this.track(`line ${line}`);
    return this.byLine[line];
  }
}
