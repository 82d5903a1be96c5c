import { decimal } from "../../base/decimal.js";
import type { Random } from "../random.js";
import type { OpraMessage } from "./encode.js";

const ROOTS = ["AAPL", "AMZN", "BKNG", "GOOGL", "IWM", "MSFT", "NVDA", "QQQ", "SPY", "TSLA", "XLF"];
const PARTICIPANTS = ["C", "N", "X", "Z"];
const STRIKES = 6;

/** Plausible quotes and trades in a few series of one line. */
export class Market {
  private readonly symbol: string;

  /** A number picks a well-known symbol. */
  constructor(
    symbol: number | string,
    private readonly expiration: string,
    private readonly random: Random,
  ) {
    this.symbol = typeof symbol === "string" ? symbol : (ROOTS[symbol % ROOTS.length] as string);
  }

  /** One block's worth. */
  burst(): OpraMessage[] {
    return Array.from({ length: 1 + this.random.below(5) }, () => this.message());
  }

  openInterest(): OpraMessage[] {
    return this.burst().map((message) => ({
      ...message,
      category: "d",
      type: " ",
      openInterest: 1 + this.random.below(9000),
    }));
  }

  message(): OpraMessage {
    const { random, symbol, expiration } = this;
    const level = random.below(STRIKES);
    const putCall = random.pick(["C", "P"]);
    const cents = 100 + 150 * (putCall === "P" ? level : STRIKES - level) + random.below(20);
    const series = {
      participant: random.pick(PARTICIPANTS),
      symbol,
      expiration,
      putCall,
      strike: decimal(4400 + 25 * level, 1),
    };
    const kind = random.below(100);
    if (kind < 15)
      return { ...series, category: "a", type: "I", volume: 1 + random.below(40), price: decimal(cents, 2) };
    if (kind < 18) return { ...series, category: "k" };
    const sides = {
      bidPrice: decimal(cents, 2),
      bidSize: 1 + random.below(200),
      offerPrice: decimal(cents + 5, 2),
      offerSize: 1 + random.below(200),
    };
    // The long form gives the same strike more decimals, as real traffic does.
    return kind < 45 || symbol.length > 4
      ? { ...series, ...sides, category: "k", strike: `${series.strike}00` }
      : { ...series, ...sides, category: "q" };
  }
}
