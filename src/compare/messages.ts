import { append } from "../base/lists.js";
import { counted, grouped, listed, sameName } from "../base/words.js";
import type { Context, Message, Receiver } from "../protocols/protocol.js";
import { bare } from "./columns.js";
import type { Dialect } from "./dialects.js";
import {
  type Cell,
  type Export,
  type ExportRow,
  type Item,
  type Outcome,
  placeOfMessage,
  type Reading,
  type Topic,
  type Trial,
} from "./model.js";
import { isBlank, Scorer } from "./values.js";

/** Of more rows with one number than this, as in a snapshot, only those of a message's subject and second are tried. */
const CROWD = 64;
const MOST_OMITTED = 10_000;

/** An export of decoded messages, found on the wire by their sequence numbers. */
export function messagesOf(dialect: Dialect): Reading {
  return {
    kind: "messages",
    protocol: dialect.id,
    fit(headers) {
      const meanings = meaningsOf(headers, dialect).filter((fields) => fields.length > 0);
      const numbered = meanings.some(([field = ""]) => dialect.numbers.includes(field));
      return numbered && meanings.length > 1 ? meanings.length : 0;
    },
    start: (source, context) => new MessageTrial(source, dialect, context),
  };
}

/** For each header, the fields that it may mean. */
function meaningsOf(headers: readonly string[], { aliases, fields }: Dialect): (readonly string[])[] {
  return headers.map((header) => {
    const named = (name: string): boolean => sameName(name, bare(header).replace(/[:.#*]/g, ""));
    return aliases.find(([headings]) => headings.some(named))?.[1] ?? fields.filter(named).slice(0, 1);
  });
}

/** The minute and second of a time, which are the same in the exchange's zone and in UTC. */
function secondOf(time: unknown): string {
  const text = String(time);
  const clock = /^\d{19}$/.test(text) ? new Date(Number(text.slice(0, 13))).toISOString() : text;
  return /\d:(\d\d:\d\d)/.exec(clock)?.[1] ?? "";
}

interface Candidate {
  row: ExportRow;
  /** How far its nearest message is from it; 0 once one agrees. */
  distance: number;
  item?: Item;
  /** Whether more than the message's identity was compared. */
  telling?: boolean;
}

/**
 * A number may come more than once: after a reset, in another session, for each message of a block or a snapshot. A
 * row is held against the nearest of the messages with its number.
 */
class MessageTrial implements Trial {
  readonly receivers: Receiver[];
  private readonly meanings: (readonly string[])[];
  private readonly columns = new Map<string, number[]>();
  private readonly numberField: string;
  private readonly candidates: Candidate[];
  private readonly byNumber = new Map<string, Candidate[]>();
  private readonly crowds = new Map<string, Candidate[]>();
  /** The export's lowest and highest number in each scope. */
  private readonly ranges = new Map<string, [number, number]>();
  private readonly topics = new Map<string, Topic[]>();
  private readonly used = new Set<string>();
  private readonly skipped = new Set<string>();
  private readonly kinds = new Set<string>();
  /** By kind, the messages within those ranges that no row has. */
  private readonly omitted = new Map<string, Set<string>>();
  private heard = false;

  constructor(
    private readonly source: Export,
    private readonly dialect: Dialect,
    context: Context,
  ) {
    this.meanings = meaningsOf(source.headers, dialect);
    this.numberField = dialect.numbers.find((field) => this.columnsOf(field).length > 0) as string;
    this.candidates = source.rows.map((row) => ({ row, distance: Infinity }));
    for (const candidate of this.candidates) {
      const { scope, number } = this.keyOf(candidate.row);
      if (number === undefined) continue;
      append(this.byNumber, `${scope} ${number}`, candidate);
      const [low, high] = this.ranges.get(scope) ?? [number, number];
      this.ranges.set(scope, [Math.min(low, number), Math.max(high, number)]);
    }
    for (const [key, crowd] of this.byNumber) {
      if (crowd.length <= CROWD) continue;
      for (const each of crowd) {
        const subject = this.cell(each.row, dialect.subject) ?? "";
        const second = secondOf(this.cell(each.row, dialect.stamp));
        append(this.crowds, `${key} ${source.notation.integer(subject) ?? subject} ${second}`, each);
      }
    }
    this.receivers = [dialect.protocol.decode(context, (message) => this.take(message))];
  }

  outcome(): Outcome {
    const { dialect, candidates } = this;
    const compared = ({ item, telling }: Candidate): boolean => Boolean(telling || item?.mismatches.length);
    const notes = [...this.skipped].map((what) => `not compared: ${what}`);
    for (const [kind, places] of this.omitted) {
      if (!this.kinds.has(kind)) continue;
      const count = `${places.size >= MOST_OMITTED ? "at least " : ""}${grouped(places.size)}`;
      notes.push(
        `between its first and last number the export leaves out ${count} of the wire's ${kind}: ${listed([...places], "and", 3)}`,
      );
    }
    const others = [...this.omitted.keys()].filter((kind) => !this.kinds.has(kind));
    if (others.length > 0 && this.kinds.size > 0)
      notes.push(
        `the export has none of ${counted(others.length, "kind")} of message on the wire: ${listed(others, "and", 6)}`,
      );
    return {
      items: candidates.filter(compared).map(({ item }) => item as Item),
      unmatched: candidates
        .filter((each) => !compared(each))
        .map(({ row, item }) => {
          const { scope, number } = this.keyOf(row);
          const absent = this.heard
            ? `the input has no message with ${this.numberField} ${number}${scope && ` on ${dialect.scope} ${scope}`}`
            : `the input has no ${dialect.protocol.name} messages`;
          const why = item
            ? `it has none of the values of ${item.where}`
            : number === undefined
              ? `it has no ${this.numberField}`
              : absent;
          return { line: row.line, why };
        }),
      used: this.used,
      notes,
    };
  }

  private take(message: Message): void {
    const { dialect } = this;
    if (!dialect.counts(message)) return;
    this.heard = true;
    const number = Number(message[this.numberField]);
    let [exported, inRange] = [false, false];
    for (const scope of dialect.scope ? [String(message[dialect.scope]), ""] : [""]) {
      const range = this.ranges.get(scope);
      if (!range || number < range[0] || number > range[1]) continue;
      inRange = true;
      const key = `${scope} ${number}`;
      let rows = this.byNumber.get(key) ?? [];
      exported ||= rows.length > 0;
      if (rows.length > CROWD) {
        const seconds = [...new Set([secondOf(message[dialect.stamp]), ""])];
        rows = [...new Set([message[dialect.subject] ?? "", ""])].flatMap((subject) =>
          seconds.flatMap((second) => this.crowds.get(`${key} ${subject} ${second}`) ?? []),
        );
      }
      for (const candidate of rows) if (candidate.distance > 0) this.hold(candidate, message);
    }
    if (exported || !inRange || dialect.isFiller(message)) return;
    const kind = dialect.kindOf(message);
    const places = this.omitted.get(kind) ?? new Set();
    if (places.size < MOST_OMITTED)
      places.add(dialect.scope ? `${number} on ${dialect.scope} ${message[dialect.scope]}` : String(number));
    this.omitted.set(kind, places);
  }

  private hold(candidate: Candidate, message: Message): void {
    const { dialect, source } = this;
    const { row } = candidate;
    for (const view of dialect.views?.(message, (field) => this.cell(row, field) !== undefined) ?? [message]) {
      const scorer = new Scorer(source.notation, dialect.zone, (field, ours) => dialect.synonyms(message, field, ours));
      const used: string[] = [];
      let [telling, foreign] = [false, 0];
      for (const [index, fields] of this.meanings.entries()) {
        const [cell, header] = [row.cells[index], source.headers[index] as string];
        if (cell === undefined || fields.length === 0) continue;
        const field = fields.find((name) => name in view);
        if (field === undefined) {
          if (isBlank(cell)) continue;
          foreign++;
          scorer.skipped.push(`${header} in ${dialect.kindOf(message)}, which has no such field`);
        } else if (!isBlank(cell) || this.standsForNull(row, index, field)) {
          const before = scorer.values;
          scorer.compare(field, view[field], cell);
          if (scorer.values === before) continue;
          used.push(header);
          telling ||= !dialect.identity.includes(field);
        }
      }
      const { mismatches, values } = scorer;
      const astray = mismatches.filter(({ field }) => dialect.identity.includes(field)).length;
      // A filler has the number of the message before it, and is meant only by a row that names its kind.
      const named = astray === 0 && [dialect.kindField, "msgName"].some((field) => this.cell(row, field) !== undefined);
      if (dialect.isFiller(message) && !named) return;
      // A message with no body, such as a reset, is all identity.
      telling ||= named && !Object.keys(view).some((key) => this.isValue(key));
      // A message that lacks the row's fields cannot differ in them, but is no nearer for that.
      const distance = mismatches.length + 2 * (astray + foreign) + (telling ? 0 : 1000);
      if (distance >= candidate.distance) continue;
      if (astray > 0 && mismatches.length > 2)
        for (const each of mismatches)
          each.cause ??= {
            kind: "other-message",
            text: "the row may be of another message; check the export's numbering",
          };
      const item = {
        where: dialect.where(message),
        line: row.line,
        place: placeOfMessage(message),
        values,
        mismatches,
      };
      Object.assign(candidate, { distance, telling, item: { ...item, topics: this.topicsOf(message) } });
      for (const header of used) this.used.add(header);
      if (mismatches.length === 0 && telling) for (const what of scorer.skipped) this.skipped.add(what);
      this.kinds.add(dialect.kindOf(message));
    }
  }

  /** A blank cell does not, if it is of the message's identity, or if another column is the field's own or has its value. */
  private standsForNull(row: ExportRow, index: number, field: string): boolean {
    if (this.dialect.identity.includes(field)) return false;
    const columns = this.columnsOf(field).filter((at) => row.cells[at] !== undefined);
    const own = columns.find((at) => this.meanings[at]?.[0] === field) ?? columns[0];
    return index === own && columns.every((at) => isBlank(row.cells[at]));
  }

  private isValue(field: string): boolean {
    return this.dialect.fields.includes(field) && !this.dialect.identity.includes(field);
  }

  /** Rows share them. */
  private topicsOf(message: Message): Topic[] {
    const topics = this.dialect.topics(message);
    const key = JSON.stringify(topics);
    if (!this.topics.has(key)) this.topics.set(key, topics);
    return this.topics.get(key) as Topic[];
  }

  private keyOf(row: ExportRow): { scope: string; number: number | undefined } {
    const { notation } = this.source;
    const scope = this.dialect.scope && notation.integer(this.cell(row, this.dialect.scope));
    return { scope: String(scope ?? ""), number: notation.integer(this.cell(row, this.numberField)) };
  }

  private columnsOf(field: string): number[] {
    if (!this.columns.has(field))
      this.columns.set(
        field,
        this.meanings.flatMap((fields, index) => (fields.includes(field) ? index : [])),
      );
    return this.columns.get(field) as number[];
  }

  private cell({ cells }: ExportRow, field: string): Cell | undefined {
    return this.columnsOf(field)
      .map((index) => cells[index])
      .find((cell) => (cell ?? "") !== "");
  }
}
