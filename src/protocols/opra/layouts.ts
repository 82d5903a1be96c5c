import { ADMINISTRATIVE, CONTROL, LONG_QUOTE, SHORT_QUOTE, WITH_BEST_BID, WITH_BEST_OFFER } from "./codes.js";

export const MESSAGE_HEADER = 12;
export const APPENDAGE = 10;

/**
 * "denominator" sets the decimals of the prices that follow it. "tenths" and "cents" are the short quote's unsigned
 * prices, whose decimals are implied.
 */
export type Encoding = "text" | "reserved" | "expiration" | "denominator" | "price" | "count" | "tenths" | "cents";
export type Field = readonly [name: string, bytes: number, encoding: Encoding];

const DENOMINATOR: Field = ["", 1, "denominator"];
const reserved = (bytes: number): Field => ["", bytes, "reserved"];

const SYMBOL: Field = ["symbol", 5, "text"];
const CONTRACT: readonly Field[] = [["expiration", 3, "expiration"], DENOMINATOR, ["strike", 4, "price"]];
const SERIES: readonly Field[] = [SYMBOL, reserved(1), ...CONTRACT];

/** What follows the header, by category, or by category and type where the type matters. Section 6. */
export const LAYOUTS: Readonly<Record<string, readonly Field[]>> = {
  a: [...SERIES, ["volume", 4, "count"], DENOMINATOR, ["price", 4, "price"], ["tradeId", 4, "count"], reserved(4)],
  d: [...SERIES, ["openInterest", 4, "count"]],
  f: [
    ...SERIES,
    ["volume", 4, "count"],
    ["openInterest", 4, "count"],
    DENOMINATOR,
    ["openPrice", 4, "price"],
    ["highPrice", 4, "price"],
    ["lowPrice", 4, "price"],
    ["lastPrice", 4, "price"],
    ["netChange", 4, "price"],
    // This denominator is the underlying price's alone: the bid and offer keep the premium's (section 7.27).
    DENOMINATOR,
    ["underlyingPrice", 8, "price"],
    ["bidPrice", 4, "price"],
    ["offerPrice", 4, "price"],
  ],
  k: [
    ...SERIES,
    DENOMINATOR,
    ["bidPrice", 4, "price"],
    ["bidSize", 4, "count"],
    ["offerPrice", 4, "price"],
    ["offerSize", 4, "count"],
  ],
  q: [
    ["symbol", 4, "text"],
    ["expiration", 3, "expiration"],
    ["strike", 2, "tenths"],
    ["bidPrice", 2, "cents"],
    ["bidSize", 2, "count"],
    ["offerPrice", 2, "cents"],
    ["offerSize", 2, "count"],
  ],
  R: [SYMBOL, ...CONTRACT, ["mappedLine", 2, "count"], reserved(128)],
  Y: [SYMBOL, reserved(1), DENOMINATOR, ["indexValue", 4, "price"], reserved(4)],
  YI: [SYMBOL, reserved(1), DENOMINATOR, ["bidIndexValue", 4, "price"], ["offerIndexValue", 4, "price"]],
};

export const APPENDAGE_LAYOUT: readonly Field[] = [
  ["participant", 1, "text"],
  DENOMINATOR,
  ["price", 4, "price"],
  ["size", 4, "count"],
];

export function layoutOf(category: string, type: string): readonly Field[] | undefined {
  return LAYOUTS[category + type] ?? LAYOUTS[category];
}

/** By category; 0 where it varies, or is unknown. */
export const FIXED_LENGTH = new Uint8Array(256);
for (const [key, fields] of Object.entries(LAYOUTS)) {
  FIXED_LENGTH[key.charCodeAt(0)] = fields.reduce((sum, [, bytes]) => sum + bytes, MESSAGE_HEADER);
}

/** What a quote's appendages add, by BBO indicator. */
export const APPENDED_LENGTH = Uint8Array.from({ length: 256 }, (_, indicator) => {
  const letter = String.fromCharCode(indicator);
  return APPENDAGE * (Number(WITH_BEST_BID.includes(letter)) + Number(WITH_BEST_OFFER.includes(letter)));
});

export const OVERRUN = -1;

/** The length of the message at `at` in a block that ends at `end`, or OVERRUN, or 0 for an unknown category. */
export function messageLength(view: DataView, at: number, end: number, version: number): number {
  if (at + MESSAGE_HEADER > end) return OVERRUN;
  const category = view.getUint8(at + 1);
  let length = FIXED_LENGTH[category] as number;
  if (category === SHORT_QUOTE || category === LONG_QUOTE) {
    length += APPENDED_LENGTH[view.getUint8(at + 3)] as number;
  } else if (category === ADMINISTRATIVE || (category === CONTROL && version === 5)) {
    if (at + MESSAGE_HEADER + 2 > end) return OVERRUN;
    length = MESSAGE_HEADER + 2 + view.getUint16(at + MESSAGE_HEADER);
  } else if (category === CONTROL) {
    length = MESSAGE_HEADER;
  }
  return at + length > end ? OVERRUN : length;
}
