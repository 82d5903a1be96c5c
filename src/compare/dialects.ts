import type { Scalar } from "../base/values.js";
import { ACTION_NAMES } from "../protocols/mmdh/aggregate-book.js";
import { mmdh } from "../protocols/mmdh/index.js";
import { BOOK_UPDATE, BROKER_QUEUE, isControl, LAYOUTS } from "../protocols/mmdh/layouts.js";
import { DATA_EVENTS } from "../protocols/mmdh/traits.js";
import { participantName } from "../protocols/opra/codes.js";
import { opra } from "../protocols/opra/index.js";
import type { Message, Protocol } from "../protocols/protocol.js";
import * as words from "./columns.js";
import { placeOfMessage, type Topic } from "./model.js";

/** What comparing one protocol's messages needs to know of it. */
export interface Dialect {
  id: "mmdh" | "opra";
  protocol: Protocol;
  zone: string;
  /** The fields that a handler decodes. How and when a message reached the capture is not among them. */
  fields: readonly string[];
  /** Other headings, and the fields that they may mean: the first that the message has. */
  aliases: readonly (readonly [headings: readonly string[], fields: readonly string[]])[];
  /** The fields that can number a row, the best first. */
  numbers: readonly string[];
  /** The field within which those numbers run. */
  scope?: string;
  /** The fields that tell apart the many messages which share a number: what each is about, and its time. */
  subject: string;
  stamp: string;
  /** The fields that say which message it is. Agreement on these alone is no agreement. */
  identity: readonly string[];
  /** The field that says that a row is a filler, which only repeats the last number. */
  kindField: string;
  isFiller(message: Message): boolean;
  /** False for what a handler is not given. */
  counts(message: Message): boolean;
  kindOf(message: Message): string;
  where(message: Message): string;
  /** For a row that `has` the fields of one entry of a group: the message with each entry in turn. */
  views?(message: Message, has: (field: string) => boolean): Message[] | undefined;
  synonyms(message: Message, field: string, ours: unknown): readonly string[];
  topics(message: Message): Topic[];
}

const OF_THE_CAPTURE = ["file", "frame", "time", "source", "destination", "stream", "valid", "site", "retransmitted"];
const decodedFields = ({ columns }: Protocol): string[] => columns.filter((name) => !OF_THE_CAPTURE.includes(name));

export const MMDH: Dialect = {
  id: "mmdh",
  protocol: mmdh,
  zone: "Asia/Hong_Kong",
  fields: [
    ...decodedFields(mmdh),
    ...Object.values(LAYOUTS).flatMap(({ groups = [] }) =>
      groups.flatMap(({ fields }) => fields.map(([name]) => name)),
    ),
  ].filter(Boolean),
  aliases: [
    [[...words.INTERNAL_SEQ, ...words.SEQ], ["internalSeqNum"]],
    [words.SECURITY, ["securityCode"]],
    [["type"], ["itemType", "msgType"]],
    [words.MESSAGE_TYPE, ["msgType"]],
    [["message", "message name"], ["msgName"]],
    [words.PRICE, ["price", "nominalPrice", "closingPrice", "referencePrice"]],
    [words.QUANTITY.filter((word) => word !== "aggregate quantity"), ["quantity", "aggregateQuantity"]],
    [words.ORDERS, ["numberOfOrders"]],
    [words.LEVEL, ["priceLevel"]],
    [words.ACTION, ["updateAction"]],
    [["security trading status"], ["suspensionIndicator"]],
  ],
  numbers: ["internalSeqNum", "seqNum"],
  subject: "securityCode",
  stamp: "sendTime",
  identity: ["internalSeqNum", "seqNum", "sendTime", "msgType", "msgName", "securityCode"],
  kindField: "msgType",
  isFiller: ({ msgType }) => msgType === null || isControl(Number(msgType)),
  counts: () => true,
  kindOf: ({ msgName, msgType }) => (msgType === null ? String(msgName) : `${msgName} (${msgType})`),
  where: (message) =>
    `InternalSeqNum ${message.internalSeqNum}, ${MMDH.kindOf(message)}${message.securityCode === undefined ? "" : `, security ${message.securityCode}`}`,
  views({ entries, items, ...rest }, has) {
    const group = (entries ?? items ?? []) as Record<string, unknown>[];
    if (has("entries") || has("items") || !Object.keys(group[0] ?? {}).some(has)) return undefined;
    // A broker queue's item has a field "type", which is also what people call MsgType.
    return group.flatMap(({ type, ...entry }) => [
      { ...rest, ...entry },
      ...(type === undefined ? [] : [{ ...rest, ...entry, itemType: type }]),
    ]);
  },
  synonyms({ msgType, msgName }, field, ours) {
    if (field === "msgType") return [String(msgName), `${msgName} (${msgType})`];
    if (field === "msgName") return [String(ours), String(msgType)];
    if (field === "updateAction") return [ACTION_NAMES[Number(ours)] ?? ""];
    if (field !== "side") return [];
    return [words.BID_WORDS, words.OFFER_WORDS][Number(ours) - (msgType === BROKER_QUEUE ? 1 : 0)] ?? [];
  },
  topics(message) {
    const msgType = Number(message.msgType);
    if (MMDH.isFiller(message)) return [{ place: placeOfMessage(message) }];
    const event = msgType === BOOK_UPDATE ? "book-update" : DATA_EVENTS[msgType]?.event;
    // A check that a type can be decoded names it in this event.
    return ["undecodable", ...(event ? [event] : [])].map((each) => ({ event: each, fields: { msgType } }));
  },
};

const sides = (...tails: string[]): string[] => ["offer", "ask"].flatMap((side) => tails.map((tail) => side + tail));
const OPRA_EVENTS: Readonly<Record<string, string[]>> = {
  a: ["trade"],
  d: ["open-interest"],
  k: ["quote"],
  q: ["quote"],
  H: ["control"],
};

export const OPRA: Dialect = {
  id: "opra",
  protocol: opra,
  zone: "America/New_York",
  fields: decodedFields(opra),
  aliases: [
    [[...words.SEQ, "seq num", "block sequence number", "msg seq num"], ["seq"]],
    [["line number", "line no", "channel"], ["line"]],
    [["message category", "msg category"], ["category"]],
    [words.MESSAGE_TYPE, ["type"]],
    [["participant id", "exchange"], ["participant"]],
    [["security symbol", "root"], ["symbol"]],
    [["expiry", "expiration date", "expiry date"], ["expiration"]],
    [["put/call", "call/put", "call put", "cp", "right"], ["putCall"]],
    [["strike price"], ["strike"]],
    [["bid", "bid px"], ["bidPrice"]],
    [["bid qty", "bid quantity"], ["bidSize"]],
    [sides("", " px", " price"), ["offerPrice"]],
    [sides(" size", " qty", " quantity"), ["offerSize"]],
    [["px", "premium price", "trade price"], ["price"]],
    [["size", "qty", "quantity"], ["volume"]],
  ],
  numbers: ["seq"],
  scope: "line",
  subject: "symbol",
  stamp: "blockTime",
  identity: [
    ...["line", "seq", "category", "type", "indicator", "reference", "participant", "symbol"],
    ...["version", "session", "blockTime"],
  ],
  kindField: "category",
  isFiller: ({ category, type }) => category === "H" && type === "N",
  counts: ({ valid, blockTime }) => valid === true && blockTime !== undefined,
  kindOf: ({ category }) => `category ${category}`,
  where: ({ line, seq, category, type, symbol }) =>
    `line ${line ?? "unknown"}, sequence ${seq}, ${`${category}/${type}`.replace("/ ", "")}${symbol ? ` ${symbol}` : ""}`,
  synonyms(_message, field, ours) {
    if (field === "putCall") return ours === "C" ? ["c", "call"] : ["p", "put"];
    return field === "participant" ? [participantName(String(ours))] : [];
  },
  topics(message) {
    const { line, site, retransmitted, category, type, bidPrice, bidSize, offerPrice, offerSize } = message;
    const events = OPRA_EVENTS[String(category)] ?? [];
    const zero =
      events[0] === "quote" && [bidPrice, bidSize, offerPrice, offerSize].every((each) => Number(each) === 0);
    const fields = { line, site, retransmitted, ...(category === "H" && { type }) } as Record<string, Scalar>;
    // Windows are in whole seconds.
    const time = Date.parse(`${message.time?.slice(0, 19)}Z`);
    return (zero ? ["zero-quote", "zero-quotes"] : events).map((event) => ({ event, fields, time }));
  },
};
