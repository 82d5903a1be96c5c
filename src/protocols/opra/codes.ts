/** OPRA's codes, from the Binary Data Recipient Interface Specification 6.3a. */

const code = (letter: string): number => letter.charCodeAt(0);

/** Section 4.01.2. */
export const LAST_SALE = code("a");
export const OPEN_INTEREST = code("d");
export const LONG_QUOTE = code("k");
export const SHORT_QUOTE = code("q");
export const ADMINISTRATIVE = code("C");
export const CONTROL = code("H");
export const SERIES_MAPPING = code("R");
export const UNDERLYING_VALUE = code("Y");

/** Section 6.06: the control types that bear on sequence numbers. */
export const START_OF_DAY = code("C");
export const RESET = code("K");
export const LINE_INTEGRITY = code("N");

/** Section 6.04: the quote type of a halt. */
export const TRADING_HALTED = code("T");

export const CONTROL_NAMES: Readonly<Record<string, string>> = {
  C: "Start of Day",
  E: "Start of Summary",
  F: "End of Summary",
  J: "End of Day",
  K: "Reset Block Sequence Number",
  L: "Start of Open Interest",
  M: "End of Open Interest",
  N: "Line Integrity",
  P: "Disaster Recovery Data Center Activation",
};

/** Section 4.01.1. */
const PARTICIPANTS: Readonly<Record<string, string>> = {
  A: "AMEX",
  B: "BOX",
  C: "CBOE",
  D: "EMERALD",
  E: "EDGX",
  G: "MX2",
  H: "GEMX",
  I: "ISE",
  J: "MRX",
  M: "MIAX",
  N: "NYSE",
  O: "OPRA",
  P: "PEARL",
  Q: "NASD",
  S: "SPHR",
  T: "BX",
  U: "MEMX",
  V: "IEX",
  W: "C2",
  X: "PHLX",
  Z: "BATS",
};

export function participantName(id: string): string {
  return PARTICIPANTS[id] ?? `participant ${id}`;
}

/** Section 7.13: A to H are 1 to 8 decimals and I is none. -1 for any other code. */
export function decimalsOf(denominator: number): number {
  if (denominator === 0x49) return 0;
  return denominator >= 0x41 && denominator <= 0x48 ? denominator - 0x40 : -1;
}

/** Section 7.01: the BBO indicators that bring each appendage. */
export const WITH_BEST_BID = "MNOP";
export const WITH_BEST_OFFER = "CGKO";

/** The last sequence number before a rollover, by block version. */
export const LAST_NUMBER: Readonly<Record<number, number>> = { 5: 3_999_999_999, 6: 4_294_967_295 };

/** How many times a failover's reset is sent, according to the test notice. */
export const RESET_REPEATS = 10;
