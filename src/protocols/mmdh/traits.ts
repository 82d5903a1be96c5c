import type { Value, ValueType } from "../../base/values.js";
import { boolean, type FieldType } from "../events.js";
import type { FieldValue } from "./fields.js";

/** Where the trading day is, by the latest Trading Session Status of any market. */
export const PHASES = [
  "start-of-day",
  "pre-opening",
  "matching",
  "continuous",
  "closing-auction",
  "other",
  "day-close",
  "unknown",
] as const;
export type Phase = (typeof PHASES)[number];
export const AUCTION_PHASES: readonly Phase[] = ["pre-opening", "matching", "closing-auction"];

const BY_SUB_ID: Readonly<Record<number, Phase>> = {
  ...{
    1: "pre-opening",
    101: "pre-opening",
    108: "pre-opening",
    2: "matching",
    7: "matching",
    4: "matching",
    3: "continuous",
  },
  ...{ 105: "closing-auction", 5: "closing-auction", 106: "closing-auction", 107: "closing-auction" },
};

/** The editions swap the sub-ids of the day's two ends, but agree on their statuses. */
export function phaseOf(subId: number, status: number): Phase {
  return status === 0 ? "start-of-day" : status === 100 ? "day-close" : (BY_SUB_ID[subId] ?? "other");
}

/** A data message, and what the feed knows as it comes. */
export interface Reading {
  field(name: string): FieldValue;
  /** The types of a Broker Queue's items. */
  itemTypes(): string;
  phase: Phase;
  /** Of the news item that it belongs to, so far. */
  fragments: number;
  /** How many different TrdTypes have come, with this one. */
  tradeTypes: number;
}

interface Trait extends FieldType {
  read(message: Reading): Value;
}

/** A kind of data message as the judge hears of it: once for each new combination of its traits. */
interface DataEvent {
  event: string;
  traits: Readonly<Record<string, Trait>>;
}

const own = (name: string, type: ValueType = "text"): Record<string, Trait> => ({
  [name]: { type, about: "The message's field.", read: (message) => message.field(name) },
});
/** A true-or-false field, with what an event has in each case. */
export const flag = (about: string, ifTrue: string, ifFalse: string): FieldType => ({
  ...boolean(about),
  say: (value) => `with ${value ? ifTrue : ifFalse}`,
});
const is = (field: FieldType, read: (message: Reading) => boolean): Trait => ({ ...field, read });
const zero = (name: string): Record<string, Trait> => ({
  zero: {
    ...boolean(`Whether ${name} is 0. It is null if that is.`),
    say: (value) => `with a ${name} ${value === null ? "that is null" : value ? "of 0" : "other than 0"}`,
    read: ({ field }) => (field(name) === null ? null : Number(field(name)) === 0),
  },
});
const phase: Record<string, Trait> = {
  phase: { type: PHASES, about: "Where the trading day was.", read: (message) => message.phase },
};

const INDEX_VALUES = [
  "indexValue",
  "netChgPrevDay",
  "highValue",
  "lowValue",
  "easValue",
  "indexTurnover",
  "openingValue",
  "closingValue",
  "previousSesClose",
  "indexVolume",
];

/** By message type. The Aggregate Order Book Update, which is the bulk of the feed, is told apart in sampler.ts. */
export const DATA_EVENTS: Readonly<Record<number, DataEvent>> = {
  10: { event: "market-definition", traits: { ...own("marketCode"), ...own("currencyCode") } },
  11: {
    event: "security-definition",
    traits: {
      ...{
        ...own("marketCode"),
        ...own("instrumentType"),
        ...own("currencyCode"),
        ...own("noUnderlyingSecurities", "number"),
      },
      hasFreeText: is(
        flag("Whether FreeText is not blank.", "free text", "no free text"),
        ({ field }) => field("freeText") !== "",
      ),
    },
  },
  13: { event: "liquidity-provider", traits: own("noLiquidityProviders", "number") },
  14: { event: "currency-rate", traits: own("currencyCode") },
  20: {
    event: "session-status",
    traits: {
      ...own("tradingSessionSubId", "number"),
      ...own("tradingSesStatus", "number"),
      ...own("tradingSesControlFlag"),
    },
  },
  21: {
    event: "security-status",
    traits: {
      ...own("suspensionIndicator", "number"),
      startOfDay: is(
        {
          ...boolean("Whether it came before the market opened."),
          say: (value) => (value ? "before the market opens" : "during the day"),
        },
        (message) => message.phase === "start-of-day",
      ),
    },
  },
  22: {
    event: "news",
    traits: {
      ...own("newsType"),
      joined: is(
        flag(
          "Whether it ends an item of several fragments.",
          "the last of several fragments",
          "an only or an earlier fragment",
        ),
        ({ field, fragments }) => field("lastFragment") === "Y" && fragments > 1,
      ),
    },
  },
  23: { event: "vcm-trigger", traits: {} },
  33: { event: "add-odd-lot", traits: own("side", "number") },
  34: { event: "delete-odd-lot", traits: own("side", "number") },
  40: { event: "nominal-price", traits: zero("nominalPrice") },
  41: { event: "equilibrium-price", traits: { ...zero("price"), ...phase } },
  43: { event: "reference-price", traits: phase },
  44: { event: "yield", traits: zero("yield") },
  52: {
    event: "trade-ticker",
    traits: {
      tradeTypes: {
        type: "number",
        about: "How many different TrdTypes have come so far.",
        say: (value) => (value === 1 ? "with a trade type" : `with ${value} different trade types so far`),
        read: ({ tradeTypes }) => tradeTypes,
      },
      partialCancel: is(
        flag(
          "Whether it cancels a ticker and leaves a quantity.",
          "a cancel that leaves a quantity",
          "no partial cancel",
        ),
        ({ field }) => field("trdCancelFlag") === "Y" && field("aggregateQuantity") !== "0",
      ),
    },
  },
  54: {
    event: "broker-queue",
    traits: {
      length: {
        type: ["empty", "under 40", "exactly 40", "over 40"],
        about: "How many entries the queue has, by ItemCount and BQMoreFlag.",
        read: ({ field }) =>
          field("bqMoreFlag") === "Y"
            ? "over 40"
            : field("itemCount") === 0
              ? "empty"
              : field("itemCount") === 40
                ? "exactly 40"
                : "under 40",
      },
      severalSpreads: is(
        flag(
          "Whether it has brokers at more than one spread.",
          "brokers at several spreads",
          "brokers at one spread at most",
        ),
        ({ itemTypes }) => /B.*S.*B/.test(itemTypes()),
      ),
    },
  },
  56: { event: "order-imbalance", traits: phase },
  60: {
    event: "statistics",
    traits: {
      shortSell: is(
        flag("Whether shares were sold short.", "short selling", "no short selling"),
        ({ field }) => field("shortSellSharesTraded") !== 0,
      ),
      unavailable: is(
        flag(
          "Whether a price, the turnover or the volume is 0 or null.",
          "a value unavailable",
          "every value available",
        ),
        ({ field }) =>
          ["highPrice", "lowPrice", "lastPrice", "turnover", "sharesTraded"].some((name) => Number(field(name)) === 0),
      ),
    },
  },
  61: { event: "market-turnover", traits: { ...own("marketCode"), ...own("currencyCode") } },
  62: { event: "closing-price", traits: zero("closingPrice") },
  70: { event: "index-definition", traits: { ...own("indexCode"), ...own("indexSource") } },
  71: {
    event: "index-data",
    traits: {
      ...own("indexCode"),
      hasNull: is(flag("Whether any value is null.", "a null value", "no null value"), ({ field }) =>
        INDEX_VALUES.some((name) => field(name) === null),
      ),
      hasValue: is(flag("Whether any value is not.", "a populated value", "no populated value"), ({ field }) =>
        INDEX_VALUES.some((name) => field(name) !== null),
      ),
    },
  },
  80: { event: "quota-balance", traits: zero("dailyQuotaBalance") },
  81: { event: "connect-turnover", traits: zero("buyPlusSellTurnover") },
};

/** By twice the UpdateAction plus the side, then the two that have no side. */
export const BOOK_OPERATIONS = [
  "new bid",
  "new offer",
  "change bid",
  "change offer",
  "delete bid",
  "delete offer",
  "clear",
  "implicit deletion",
] as const;
