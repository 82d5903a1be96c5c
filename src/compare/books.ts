import { evidenceOf } from "../base/place.js";
import type { Millis } from "../base/time.js";
import { counted, listed } from "../base/words.js";
import { DEPTH } from "../protocols/mmdh/aggregate-book.js";
import { BookReader, type TakenBooks } from "../protocols/mmdh/book-reader.js";
import { mmdh } from "../protocols/mmdh/index.js";
import type { Context, Receiver } from "../protocols/protocol.js";
import { BookHistory, type Departure } from "./book-history.js";
import { type Entry, fitOfBooks, type Part, readTheirBooks, type TheirBooks } from "./book-rows.js";
import type { Cause, Cell, Export, Item, Outcome, Reading, Topic, Trial } from "./model.js";
import { exact, plain } from "./notation.js";
import { Scorer } from "./values.js";

/** `depth` is how many levels of each side the export is meant to have. */
export function books(depth = DEPTH): Reading {
  return {
    kind: "books",
    protocol: "mmdh",
    fit: fitOfBooks,
    start: (source, context) => new BookTrial(source, depth, context),
  };
}

type Ours = Partial<Record<keyof Entry, unknown>>;

const PARTS = {
  levels: { name: "level", key: "price", fields: ["price", "quantity", "orders"], event: "book-update" },
  oddLots: {
    name: "odd lot",
    key: "orderId",
    fields: ["orderId", "price", "quantity", "brokerId"],
    event: "add-odd-lot",
  },
  brokers: { name: "brokers at spread", key: "spread", fields: ["spread", "brokerIds"], event: "broker-queue" },
} as const;

const MISSED = {
  implicit: `a missed implicit deletion: a New pushed this price below level ${DEPTH}`,
  delete: "a missed Delete of this price",
  clear: "a missed Orderbook Clear",
  refresh: "the book was not emptied for the refresh",
};

class BookTrial implements Trial {
  readonly receivers: Receiver[];
  private readonly theirs: ReturnType<typeof readTheirBooks>;
  private readonly reader: BookReader;
  private readonly history: BookHistory;
  /** The most levels that any side has in the export. */
  private readonly deepest: number;

  constructor(
    private readonly source: Export,
    private readonly depth: number,
    context: Context,
  ) {
    this.theirs = readTheirBooks(source);
    const { books } = this.theirs;
    this.reader = new BookReader(books, context.warnings);
    this.history = new BookHistory(books.map(({ security }) => security));
    this.deepest = books
      .flatMap(({ parts }) => parts.levels ?? [])
      .reduce((most, { length }) => Math.max(most, length), 0);
    this.receivers = [this.reader.exchange, mmdh.decode(context, (message) => this.history.take(message))];
  }

  finish(end: Millis): void {
    this.reader.exchange.finish(end);
  }

  outcome(): Outcome {
    const { books, used } = this.theirs;
    const unmatched = [...this.theirs.unmatched];
    const items = books.flatMap((theirs) => {
      const ours = this.reader.answer(theirs);
      if (typeof ours !== "string" && !ours.doubt) return this.compareBooks(ours, theirs);
      unmatched.push({ line: theirs.line, why: typeof ours === "string" ? ours : `on the wire, ${ours.doubt}` });
      return [];
    });
    const exported = new Set(books.map(({ security }) => security));
    const others = this.reader.securities.filter((code) => !exported.has(code)).map(String);
    const lacks = (part: Part): boolean => books.every(({ parts }) => !parts[part]);
    const absent = [
      lacks("levels") && "aggregate books",
      lacks("oddLots") && "odd lots",
      lacks("brokers") && "broker queues",
    ];
    const notes = [
      others.length > 0 &&
        `the export leaves out ${counted(others.length, "security", "securities")} with books: ${listed(others, "and", 6)}`,
      absent.some(Boolean) &&
        `the export has no ${listed(
          absent.filter((each) => each !== false),
          "or",
        )}`,
      this.depth < DEPTH && `levels below ${this.depth} were not compared`,
    ];
    return { items, unmatched, used, notes: notes.filter((note) => note !== false) };
  }

  private compareBooks({ books, recoveries }: TakenBooks, theirs: TheirBooks): Item[] {
    const ours = { levels: books, oddLots: books.oddLots, brokers: books.brokers };
    return (Object.keys(theirs.parts) as Part[]).flatMap((part) => {
      const topics: Topic[] = [
        { event: PARTS[part].event, fields: {} },
        ...recoveries.map((place) => ({ place: evidenceOf(place) })),
      ];
      return [ours[part].bids, ours[part].offers].flatMap((entries, side) =>
        this.compareSide(theirs, part, side, entries).map((item) => ({ ...item, topics })),
      );
    });
  }

  private compareSide(book: TheirBooks, part: Part, side: number, all: readonly Ours[]): Omit<Item, "topics">[] {
    const { notation } = this.source;
    const { name, key, fields } = PARTS[part];
    const isLadder = part === "levels";
    const given = book.parts[part]?.[side] ?? [];
    const cut = isLadder && this.depth < DEPTH ? this.depth : undefined;
    const levelOf = (entry: Entry): number => notation.integer(entry.level) ?? given.indexOf(entry) + 1;
    const [ours, theirs] = [all.slice(0, cut), cut ? given.filter((entry) => levelOf(entry) <= cut) : given];
    const keyOf = (value: unknown, read = (text: string) => notation.number(text)): string => {
      const number = read(String(value));
      return number ? plain(number) : String(value);
    };
    const departureOf = (entry: Entry): Departure | undefined =>
      isLadder && book.at === undefined ? this.history.departure(book.security, side, keyOf(entry.price)) : undefined;

    // Entries pair by price, so that one stale level is one difference; those left over pair by position.
    const spare = new Set(theirs);
    const byKey = new Map(theirs.toReversed().map((entry) => [keyOf(entry[key]), entry]));
    const claim = (entry: Entry | undefined): Entry | undefined => (entry && spare.delete(entry) ? entry : undefined);
    const partners = ours
      .map((entry) => claim(byKey.get(keyOf(entry[key], exact))))
      .map((partner, index) => {
        if (partner || part === "brokers") return partner;
        const beside = isLadder ? theirs.find((entry) => levelOf(entry) === index + 1) : theirs[index];
        return claim(beside && !departureOf(beside) ? beside : undefined);
      });
    const inStep = spare.size === 0 && partners.every(Boolean);

    const lead = `security ${book.security}${book.at === undefined ? "" : ` at InternalSeqNum ${book.at}`}, ${side === 0 ? "bid" : "offer"}`;
    const lastUpdate = isLadder && book.at === undefined ? this.history.lastUpdate(book.security) : undefined;
    const item = (label: unknown, line: number | undefined, score: (scorer: Scorer) => void, place = lastUpdate) => {
      const scorer = new Scorer(notation);
      score(scorer);
      const where = label === undefined ? `${lead}s` : `${lead} ${name} ${label}`;
      return { where, line, place, values: Math.max(1, scorer.values), mismatches: scorer.mismatches };
    };
    const items = ours.map((entry, index) => {
      const partner = partners[index];
      return item(isLadder ? index + 1 : entry[key], partner?.line, (scorer) => {
        if (!partner) return scorer.differ("entry", describe(entry), null, this.causeOfAbsence(isLadder, index));
        for (const field of fields) scorer.compare(field, entry[field], partner[field] as Cell | undefined);
        if (isLadder && inStep) scorer.compare("level", index + 1, partner.level);
      });
    });
    for (const entry of spare) {
      const departure = departureOf(entry);
      const cause = causeOfExtra(departure, isLadder && levelOf(entry) > DEPTH);
      const score = (scorer: Scorer): void => scorer.differ("entry", null, describe(entry), cause);
      items.push(item(isLadder ? levelOf(entry) : entry[key], entry.line, score, departure?.place));
    }
    // Two empty sides agree.
    return items.length > 0 ? items : [item(undefined, book.line, () => {})];
  }

  private causeOfAbsence(isLadder: boolean, index: number): Cause | null {
    const { deepest } = this;
    if (!isLadder || index < deepest || deepest === 0) return null;
    return {
      kind: "depth",
      text: `no side in the export goes below level ${deepest}; if it is cut there, add --depth ${deepest}`,
    };
  }
}

function causeOfExtra(departure: Departure | undefined, tooDeep: boolean): Cause | null {
  if (departure) {
    const { how, internalSeqNum } = departure;
    const at = how === "refresh" ? "" : ` at InternalSeqNum ${internalSeqNum}`;
    return { kind: how === "implicit" ? "implicit-deletion" : "stale", text: MISSED[how] + at };
  }
  return tooDeep ? { kind: "implicit-deletion", text: `a missed implicit deletion: a book has ${DEPTH} levels` } : null;
}

function describe({ price, quantity, brokerIds }: Ours): string {
  if (price === undefined) return [brokerIds].flat().join(" ") || "no brokers";
  return quantity === undefined ? String(price) : `${quantity} at ${price}`;
}
