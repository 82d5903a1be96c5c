import { decimal } from "../../base/decimal.js";
import type { Millis } from "../../base/time.js";
import type { Edition } from "../../protocols/mmdh/layouts.js";
import type { Random } from "../random.js";
import { SimulatedBook } from "./books.js";
import type { MmdhMessage } from "./encode.js";
import { BOND, CURRENCIES, definitions, EQUITY, GROWTH, INDEXES, MARKETS, SECURITIES, TRUST } from "./listing.js";

/** Each session's TradingSessionSubID and TradingSesStatus: before October 2020, then since. */
const SESSIONS = {
  notYetOpen: [0, 0, 100, 0],
  orderInput: [1, 2, 1, 20],
  noCancellation: [101, 2, 101, 20],
  randomMatching: [101, 2, 108, 20],
  matching: [2, 2, 2, 20],
  blocking: [7, 1, 7, 20],
  continuous: [3, 2, 3, 30],
  intervention: [102, 1, 102, 10],
  close: [103, 3, 103, 50],
  orderCancel: [104, 2, 104, 30],
  afternoon: [3, 2, 3, 30],
  referencePrice: [105, 5, 105, 40],
  closingInput: [5, 5, 5, 40],
  closingNoCancellation: [106, 5, 106, 40],
  randomClose: [107, 5, 107, 40],
  closingMatching: [4, 5, 4, 40],
  dayClose: [100, 100, 0, 100],
} as const;

export type Phase = keyof typeof SESSIONS;
/** A full day's, in order. */
export const PHASES = Object.keys(SESSIONS) as Phase[];

/** Where every security trades, in thousandths. */
const MIDDLE = 9750;
const MOST_ODD_LOTS = 12;

/** Made-up market data for six securities, in either edition. */
export class TradingDay {
  readonly books: SimulatedBook[];
  private readonly oddLots: MmdhMessage[] = [];
  private lastId = 0;

  /** `time` is what messages are stamped with, and is the caller's to move on. */
  constructor(
    readonly edition: Edition,
    public time: Millis,
    private readonly random: Random,
  ) {
    this.books = [new SimulatedBook(EQUITY, MIDDLE, random), new SimulatedBook(TRUST, MIDDLE, random)];
  }

  bookUpdate(): MmdhMessage {
    return this.random.pick(this.books).step();
  }

  /** One message of ordinary trading. Most change a book, so a client that loses one ends with a wrong book. */
  tick(): MmdhMessage {
    const { random } = this;
    const kind = random.below(20);
    if (kind > 2) return this.bookUpdate();
    const securityCode = TRUST;
    const side = random.below(2);
    const broker = (): number => 2100 + random.below(400);
    if (kind === 0) {
      const items = Array.from({ length: 1 + random.below(8) }, () => ({ item: broker(), type: "B" }));
      return { msgType: 54, securityCode, side: side + 1, bqMoreFlag: "N", items };
    }
    if (random.below(MOST_ODD_LOTS) < this.oddLots.length)
      return { ...this.oddLots.splice(random.below(this.oddLots.length), 1)[0], msgType: 34 };
    const price = decimal(MIDDLE + (side === 0 ? -10 : 10) * (1 + random.below(10)), 3);
    const order = { securityCode, orderId: ++this.lastId, price, quantity: 1 + random.below(99), side };
    this.oddLots.push({ msgType: 33, ...order, brokerId: broker() });
    return this.oddLots.at(-1) as MmdhMessage;
  }

  /** The least that a refresh in continuous trading sends: definitions, statuses and aggregate books. */
  snapshot(): MmdhMessage[] {
    return [...definitions(), ...this.status("continuous"), ...this.books.map((book) => book.snapshot())];
  }

  /** A whole day, with everything that the certification's message conditions list. */
  *whole(): Generator<MmdhMessage> {
    for (const name of PHASES) {
      yield* this.phase(name);
      for (let count = isTrading(name) ? 6 : 0; count > 0; count--) yield this.bookUpdate();
    }
  }

  /** What comes at the start of a phase. */
  *phase(name: Phase): Generator<MmdhMessage> {
    if (name === "notYetOpen") yield* definitions();
    if (name === "dayClose") yield* prices(62, "closingPrice");
    yield* this.status(name);
    if (name === "notYetOpen") yield* haltAndResume();
    if (name === "orderInput" || name === "closingInput") yield* prices(41, "price", { aggregateQuantity: 4200 });
    if (name === "matching" || name === "closingMatching")
      for (const securityCode of SECURITIES) yield { msgType: 41, securityCode, price: 0 };
    if (name === "continuous") yield* this.trading();
    if (name === "referencePrice") yield* prices(43, "referencePrice", { lowerPrice: "9.27", upperPrice: "10.23" });
    if (name === "closingInput")
      yield { msgType: 56, securityCode: EQUITY, orderImbalanceDirection: "B", orderImbalanceQuantity: 1500 };
  }

  private status(name: Phase): MmdhMessage[] {
    const [tradingSessionSubId, tradingSesStatus] = SESSIONS[name].slice(this.edition === "before-2020-10" ? 0 : 2);
    const tradingSesControlFlag = name === "intervention" ? "1" : "0";
    return MARKETS.map((marketCode) => ({
      msgType: 20,
      marketCode,
      tradingSessionSubId,
      tradingSesStatus,
      tradingSesControlFlag,
    }));
  }

  private *trading(): Generator<MmdhMessage> {
    const { time } = this;
    const securityCode = EQUITY;
    yield* this.books[0]?.exercise() ?? [];
    const brokers = (count: number): object[] =>
      Array.from({ length: count }, (_, index) => ({ item: 2100 + index, type: "B" }));
    yield { msgType: 54, securityCode, side: 1, bqMoreFlag: "N", items: [] };
    yield { msgType: 54, securityCode, side: 1, bqMoreFlag: "N", items: brokers(40) };
    yield { msgType: 54, securityCode, side: 2, bqMoreFlag: "Y", items: brokers(40) };
    yield {
      msgType: 54,
      securityCode,
      side: 2,
      bqMoreFlag: "N",
      items: [...brokers(2), { item: 1, type: "S" }, ...brokers(3)],
    };
    for (const [index, price] of ["9.7", "9.72", "9.8"].entries()) {
      yield {
        msgType: 33,
        securityCode,
        orderId: 9001 + index,
        price,
        quantity: 30 + index,
        brokerId: 2137,
        side: index >> 1,
      };
    }
    yield { msgType: 34, securityCode, orderId: 9001, brokerId: 2137, side: 0 };
    for (const [index, trdType] of [0, 4, 22, 100, 101, 102, 103].entries()) {
      yield {
        msgType: 52,
        securityCode,
        tickerId: index + 1,
        price: "9.75",
        aggregateQuantity: 1000,
        tradeTime: time,
        trdType,
        trdCancelFlag: "N",
      };
    }
    yield { msgType: 52, securityCode, tickerId: 1, price: "9.75", aggregateQuantity: 400, trdCancelFlag: "Y" };
    yield* prices(40, "nominalPrice");
    yield* haltAndResume();
    yield {
      msgType: 23,
      securityCode,
      coolingOffStartTime: time,
      coolingOffEndTime: time + 300_000,
      vcmReferencePrice: "9.75",
      vcmLowerPrice: "8.78",
      vcmUpperPrice: "10.72",
    };
    const traded = { sharesTraded: 6400, turnover: "62400", highPrice: "9.75", lowPrice: "9.75", lastPrice: "9.75" };
    yield { msgType: 60, securityCode, ...traded, shortSellSharesTraded: 500, shortSellTurnover: "4875" };
    yield { msgType: 60, securityCode: GROWTH };
    for (const marketCode of MARKETS)
      for (const currencyCode of ["", ...CURRENCIES])
        yield { msgType: 61, marketCode, currencyCode, turnover: "62400" };
    yield { msgType: 44, securityCode: BOND, yield: "3.498" };
    yield { msgType: 44, securityCode: BOND, yield: 0 };
    const news = { msgType: 22, newsId: "001", cancelFlag: "N", releaseTime: time, securityCodes: [securityCode] };
    yield { ...news, newsType: "EXN", headline: "Test notice", lastFragment: "N", newsLines: ["This notice comes"] };
    yield { ...news, newsType: "EXN", lastFragment: "Y", newsLines: ["in two fragments."] };
    yield { ...news, newsType: "EXC", headline: "測試公告", lastFragment: "Y", newsLines: ["測試"] };
    for (const [indexCode] of INDEXES)
      yield {
        msgType: 71,
        indexCode,
        indexStatus: "T",
        indexTime: time,
        indexValue: "25432.1",
        closingValue: null,
        easValue: null,
      };
    for (const [stockConnectMarket, amount] of [
      ["SH", 850_000_000],
      ["SZ", 0],
    ] as const) {
      yield {
        msgType: 80,
        stockConnectMarket,
        tradingDirection: "NB",
        dailyQuotaBalance: amount,
        dailyQuotaBalanceTime: time,
      };
      yield {
        msgType: 81,
        stockConnectMarket,
        tradingDirection: "SB",
        buyTurnover: amount,
        sellTurnover: amount,
        buyPlusSellTurnover: 2 * amount,
      };
    }
  }
}

function haltAndResume(): MmdhMessage[] {
  return [2, 3].map((suspensionIndicator) => ({ msgType: 21, securityCode: GROWTH, suspensionIndicator }));
}

/** Whether orders come and go in a phase. */
export function isTrading(name: Phase): boolean {
  return ["orderInput", "continuous", "afternoon", "closingInput"].includes(name);
}

/** A price for every security. The one that is newly listed has had no orders, so its price is zero. */
function prices(msgType: number, field: string, more?: object): MmdhMessage[] {
  return SECURITIES.map((securityCode) => ({
    msgType,
    securityCode,
    ...(securityCode === GROWTH ? { [field]: 0 } : { [field]: "9.75", ...more }),
  }));
}
