import { append } from "../base/lists.js";
import type { Millis } from "../base/time.js";
import { naturally } from "../base/words.js";
import type { Event, Vocabulary } from "../protocols/events.js";
import type { Receiver, Tables } from "../protocols/protocol.js";
import { type Happening, type Lane, type MarkKind, Track } from "./lane.js";

export const MOST_LANES = 256;
const FURTHER = "all further";

/** Draws up one protocol's lanes from its events and tables. */
export abstract class Recorder {
  /** For a protocol whose events do not count its messages. */
  readonly receivers: Receiver[] = [];
  protected readonly tracks = new Map<string, Track>();

  constructor(private readonly vocabulary: Vocabulary) {}

  /** What to tell of each event of a new judge. */
  watcher(): (event: Event) => void {
    return (event) => this.take(event);
  }

  /** As things stand. It may be asked for again. */
  lanes(tables: Tables): Lane[] {
    const more = new Map<Track, Happening[]>();
    for (const [track, happening] of this.review(tables)) append(more, track, happening);
    return [...this.tracks.values()]
      .map((track) => track.lane(more.get(track)))
      .sort((a, b) => naturally(a.name, b.name));
  }

  protected abstract take(event: Event): void;

  /** What only the tables tell. */
  protected abstract review(tables: Tables): Iterable<[Track, Happening]>;

  /** Those past the limit share one lane. */
  protected track(name: string, period?: Millis): Track {
    const key = this.tracks.has(name) || this.tracks.size < MOST_LANES ? name : FURTHER;
    if (!this.tracks.has(key)) this.tracks.set(key, new Track(key, period));
    return this.tracks.get(key) as Track;
  }

  protected happening(kind: MarkKind, { type, time, fields, place }: Event, to?: Millis): Happening {
    return { kind, from: time, to, place, text: () => this.vocabulary[type]?.describe(fields) ?? type };
  }
}
