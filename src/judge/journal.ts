import type { Scalar } from "../base/values.js";
import type { BlindSpot, Event, EventSink, Vocabulary } from "../protocols/events.js";

type Entry = { event: Event } | { blind: BlindSpot } | { require: [field: string, value: Scalar] };

/** Writes down what it passes on to a sink, as JSON Lines, so that several runs' events can go before one judge. */
export class Journal implements EventSink {
  private readonly lines: string[] = [];

  constructor(private readonly sink: EventSink) {}

  get text(): string {
    return this.lines.map((line) => `${line}\n`).join("");
  }

  event(event: Event): void {
    // Tallies are most of a journal, and their bytes decide nothing.
    this.add({
      event: event.count === undefined ? event : { ...event, place: { ...event.place, payload: undefined } },
    });
    this.sink.event(event);
  }

  advance(time: number): void {
    this.sink.advance(time);
  }

  blind(spot: BlindSpot): void {
    this.add({ blind: spot });
    this.sink.blind(spot);
  }

  require(field: string, value: Scalar): void {
    this.add({ require: [field, value] });
    this.sink.require(field, value);
  }

  private add(entry: Entry): void {
    this.lines.push(JSON.stringify(entry));
  }
}

/** Sends the journals' events in time order, and the late ones last. What several of them saw alike is sent once. */
export function replayJournals(texts: readonly string[], vocabulary: Vocabulary, sink: EventSink): void {
  const late: Event[] = [];
  const earlier = new Set<string>();
  for (const text of texts) {
    const lines = text.split("\n").filter((line) => line !== "" && !earlier.has(line));
    for (const line of lines) {
      const entry = JSON.parse(line) as Entry;
      earlier.add(line);
      if ("blind" in entry) sink.blind(entry.blind);
      else if ("require" in entry) sink.require(...entry.require);
      else if (vocabulary[entry.event.type]?.late) late.push(entry.event);
      else sink.event(entry.event);
    }
  }
  sink.advance(Infinity);
  for (const event of late) sink.event(event);
  sink.advance(Infinity);
}
