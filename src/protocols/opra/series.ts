import { decimal, withoutTrailingZeros } from "../../base/decimal.js";
import { decimalsOf, SERIES_MAPPING, SHORT_QUOTE } from "./codes.js";

/** Section 7.14: A to L are calls and M to X puts, each January to December. */
export function expirationOf(
  month: number,
  day: number,
  year: number,
): { expiration: string; putCall: string } | undefined {
  const index = month - 0x41;
  if (index < 0 || index > 23) return undefined;
  const pad = (part: number): string => String(part).padStart(2, "0");
  return { expiration: `${2000 + year}-${pad((index % 12) + 1)}-${pad(day)}`, putCall: index < 12 ? "C" : "P" };
}

const THOUSANDTHS_PER_UNIT = [1000, 100, 10, 1];

/**
 * A series as three integers that are the same in a short quote and in a long one with any denominator.
 * One key is reused for every message of a line.
 */
export class SeriesKey {
  /** The symbol's first four characters. */
  root = 0;
  /** The symbol's fifth character, then the expiration's month, day and year. */
  contract = 0;
  /** Thousandths; or, for the rare strike that 31 bits of them cannot hold, -1 less its index in `oddStrikes`. */
  strike = 0;
  private readonly oddStrikes: string[] = [];
  private readonly oddIndexes = new Map<string, number>();

  /** Reads the series of the quote, trade, open interest, summary or mapping at `at`. */
  read(view: DataView, at: number, category: number): void {
    this.root = view.getInt32(at + 12);
    if (category === SHORT_QUOTE) {
      this.contract = 0x20000000 | (view.getInt32(at + 16) >>> 8);
      this.strike = view.getUint16(at + 19) * 100;
    } else {
      // A mapping has no reserved byte after its symbol.
      const terms = at + (category === SERIES_MAPPING ? 17 : 18);
      this.contract = (view.getUint8(at + 16) << 24) | (view.getInt32(terms) >>> 8);
      this.strike = this.normalStrike(view.getInt32(terms + 4), decimalsOf(view.getUint8(terms + 3)));
    }
  }

  set(symbol: string, [month, day, year]: readonly [number, number, number], strike: number, decimals: number): void {
    const letter = (index: number): number => symbol.charCodeAt(index) || 0x20;
    this.root = (letter(0) << 24) | (letter(1) << 16) | (letter(2) << 8) | letter(3);
    this.contract = (letter(4) << 24) | (month << 16) | (day << 8) | year;
    this.strike = this.normalStrike(strike, decimals);
  }

  symbol(): string {
    const { root, contract } = this;
    return String.fromCharCode(
      root >>> 24,
      (root >> 16) & 255,
      (root >> 8) & 255,
      root & 255,
      contract >>> 24,
    ).trimEnd();
  }

  /** "SPY 2026-09-18 C 450". */
  describe(): string {
    const contract = expirationOf((this.contract >> 16) & 255, (this.contract >> 8) & 255, this.contract & 255);
    const terms = contract
      ? `${contract.expiration} ${contract.putCall}`
      : `expiration 0x${(this.contract & 0xffffff).toString(16)}`;
    const strike = this.strike < 0 ? this.oddStrikes[~this.strike] : withoutTrailingZeros(decimal(this.strike, 3));
    return `${this.symbol()} ${terms} ${strike}`;
  }

  private normalStrike(value: number, decimals: number): number {
    if (decimals >= 0) {
      const thousandths =
        decimals > 3 ? value / 10 ** (decimals - 3) : value * (THOUSANDTHS_PER_UNIT[decimals] as number);
      if (thousandths >= 0 && (thousandths | 0) === thousandths) return thousandths | 0;
    }
    const text = decimals < 0 ? `${value} (unknown denominator)` : withoutTrailingZeros(decimal(value, decimals));
    let index = this.oddIndexes.get(text);
    if (index === undefined) {
      index = this.oddStrikes.push(text) - 1;
      this.oddIndexes.set(text, index);
    }
    return ~index;
  }
}
