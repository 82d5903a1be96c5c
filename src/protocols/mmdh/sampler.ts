import { type Place, placeOf } from "../../base/place.js";
import type { Millis } from "../../base/time.js";
import type { EventSink, Fields } from "../events.js";
import { CLEAR, DELETE, ENTRY_SIZE } from "./aggregate-book.js";
import { decodeBody, describeFields, editionOf, type FieldValue, readField } from "./fields.js";
import type { Envelope } from "./framer.js";
import {
  BOOK_UPDATE,
  type Edition,
  type Field,
  type Layout,
  SECURITY_DEFINITION,
  SESSION_STATUS,
  TRADE_TICKER,
} from "./layouts.js";
import type { Market } from "./market.js";
import { BOOK_OPERATIONS, DATA_EVENTS, type Phase, phaseOf, type Reading } from "./traits.js";

/** No real feed has this many combinations of traits. */
const MOST_COMBINATIONS = 20_000;

/** Tells the judge of the first data message with each combination of traits, so that bulk traffic costs it nothing. */
export class Sampler {
  /** The phases that a Trading Session Status has announced. */
  readonly announced = new Set<Phase>();
  private readonly seen = new Set<string>();
  /** A bit for each book operation that has come in the current phase. */
  private operations = 0;
  private readonly tradeTypes = new Set<FieldValue>();

  constructor(
    private readonly sink: EventSink,
    private phase: Phase,
  ) {}

  /** Takes a message that the market has just applied. */
  take(envelope: Envelope, { pushedOut, news }: Market, time: Millis, place: Place): void {
    const { type, view, at, bytes } = envelope;
    if (type === BOOK_UPDATE) {
      let operations = pushedOut ? 1 << 7 : 0;
      for (let left = view.getUint8(at + 11), entry = at + 12; left > 0; left--, entry += ENTRY_SIZE) {
        const action = view.getUint8(entry + 19);
        operations |=
          action === CLEAR ? 1 << 6 : action <= DELETE ? 1 << (2 * action + (view.getUint8(entry + 16) & 1)) : 0;
      }
      if (operations & ~this.operations) this.newOperations(operations, envelope, time, place);
      return;
    }
    const { fields } = envelope.layout as Layout;
    const field = (name: string): FieldValue => readField(bytes, at, fields.find(([each]) => each === name) as Field);
    const itemTypes = (): string =>
      Array.from({ length: view.getUint8(at + 8) }, (_, index) =>
        String.fromCharCode(view.getUint8(at + 14 + 4 * index)),
      ).join("");
    const edition = this.follow(envelope, field);
    if (edition) this.send("edition", { edition }, envelope, time, place);
    const { fragments } = news;
    const reading: Reading = { field, itemTypes, phase: this.phase, fragments, tradeTypes: this.tradeTypes.size };
    const kind = DATA_EVENTS[type];
    if (!kind) return;
    const traits = Object.entries(kind.traits).map(([name, trait]) => [name, trait.read(reading)]);
    this.send(kind.event, Object.fromEntries(traits), envelope, time, place);
  }

  /** Keeps what later messages' traits depend on, and returns the edition if this message shows it. */
  private follow(envelope: Envelope, field: Reading["field"]): Edition | undefined {
    const { type } = envelope;
    if (type === SECURITY_DEFINITION) return editionOf(envelope);
    if (type === TRADE_TICKER && field("trdCancelFlag") !== "Y") this.tradeTypes.add(field("trdType"));
    if (type !== SESSION_STATUS) return undefined;
    const status = Number(field("tradingSesStatus"));
    this.phase = phaseOf(Number(field("tradingSessionSubId")), status);
    this.announced.add(this.phase);
    this.operations = 0;
    return status === 0 || status === 100 ? undefined : status < 10 ? "before-2020-10" : "since-2020-10";
  }

  private newOperations(operations: number, envelope: Envelope, time: Millis, place: Place): void {
    this.operations |= operations;
    BOOK_OPERATIONS.forEach((operation, bit) => {
      if (operations & (1 << bit)) this.send("book-update", { operation, phase: this.phase }, envelope, time, place);
    });
  }

  private send(type: string, traits: Fields, envelope: Envelope, time: Millis, place: Place): void {
    const key = `${type} ${Object.values(traits).join()}`;
    if (this.seen.has(key) || this.seen.size >= MOST_COMBINATIONS) return;
    this.seen.add(key);
    const { seqNum, internalSeqNum, layout } = envelope;
    const message = `${layout?.name} (${envelope.type})`;
    const sample = { message, seqNum, internalSeqNum, values: describeFields(decodeBody(envelope, layout as Layout)) };
    this.sink.event({ type, time, fields: { ...traits, internalSeqNum }, place: placeOf(place), sample });
  }
}
