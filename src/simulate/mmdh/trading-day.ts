import type { Millis } from "../../base/time.js";
import type { Edition } from "../../protocols/mmdh/layouts.js";
import type { Random } from "../random.js";
import { SimulatedBook } from "./books.js";
import type { MmdhMessage } from "./encode.js";

const MARKETS = ["MAIN", "GEM", "NASD", "ETS"];
const CURRENCIES = ["HKD", "USD", "CNY"];
const INDEXES = [
  ["0000100", "H"],
  ["CSI300", "C"],
  ["SPHKL", "S"],
] as const;
const [EQUITY, GROWTH, FOREIGN, TRUST, BOND, WARRANT] = [700, 8001, 4331, 2800, 4201, 12345];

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
  referencePrice: [105, 5, 105, 40],
  closingInput: [5, 5, 5, 40],
  closingNoCancellation: [106, 5, 106, 40],
  randomClose: [107, 5, 107, 40],
  closingMatching: [4, 5, 4, 40],
  dayClose: [100, 100, 0, 100],
} as const;

/** Made-up market data for six securities, in either edition. */
export class TradingDay {
  readonly books: SimulatedBook[];

  constructor(
    readonly edition: Edition,
    private readonly time: Millis,
    private readonly random: Random,
  ) {
    this.books = [new SimulatedBook(EQUITY, 9750, random), new SimulatedBook(TRUST, 5000, random)];
  }

  bookUpdate(): MmdhMessage {
    return this.random.pick(this.books).step();
  }

  /** The latest image, as a refresh sends it. */
  snapshot(): MmdhMessage[] {
    return [...this.definitions(), ...this.session("continuous"), ...this.books.map((book) => book.snapshot())];
  }

  /** A whole day, with everything that the certification's message conditions list. */
  *whole(): Generator<MmdhMessage> {
    yield* this.definitions();
    yield* this.session("notYetOpen");
    yield* haltAndResume();
    for (const name of (Object.keys(SESSIONS) as (keyof typeof SESSIONS)[]).slice(1)) {
      if (name === "dayClose") yield* prices(62, "closingPrice");
      yield* this.session(name);
      if (name === "orderInput" || name === "closingInput") yield* prices(41, "price");
      if (name === "matching" || name === "closingMatching") yield { msgType: 41, securityCode: EQUITY, price: 0 };
      if (name === "continuous") yield* this.trading();
      if (name === "referencePrice")
        yield { msgType: 43, securityCode: EQUITY, referencePrice: "9.75", lowerPrice: "9.27", upperPrice: "10.23" };
      if (name === "closingInput")
        yield { msgType: 56, securityCode: EQUITY, orderImbalanceDirection: "B", orderImbalanceQuantity: 1500 };
      for (let count = name === "dayClose" ? 0 : 6; count > 0; count--) yield this.bookUpdate();
    }
  }

  private session(name: keyof typeof SESSIONS): MmdhMessage[] {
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

  private *definitions(): Generator<MmdhMessage> {
    for (const marketCode of MARKETS)
      yield {
        msgType: 10,
        marketCode,
        marketName: `${marketCode} TEST`,
        currencyCode: "HKD",
        numberOfSecurities: marketCode === "MAIN" ? 3 : 1,
      };
    const security = (
      securityCode: number,
      marketCode: string,
      instrumentType: string,
      more?: object,
    ): MmdhMessage => ({
      ...{
        msgType: 11,
        securityCode,
        marketCode,
        instrumentType,
        currencyCode: "HKD",
        spreadTableCode: "01",
        lotSize: 100,
      },
      ...{
        securityShortName: `TEST ${instrumentType}`,
        securityNameGccs: "測試證券",
        securityNameGb: "测试证券",
        previousClosingPrice: "9.75",
      },
      ...more,
    });
    yield security(EQUITY, "MAIN", "EQTY", { freeText: "ex-dividend" });
    yield security(GROWTH, "GEM", "EQTY");
    yield security(FOREIGN, "NASD", "EQTY", { currencyCode: "USD" });
    yield security(TRUST, "ETS", "TRST", { currencyCode: "CNY" });
    yield security(BOND, "MAIN", "BOND", { couponRate: "2.5" });
    yield security(WARRANT, "MAIN", "WRNT", {
      strikePrice1: "10.5",
      callPutFlag: "C",
      underlyingSecurityCodes: [EQUITY],
    });
    yield { msgType: 13, securityCode: WARRANT, lpBrokerNumbers: [9700] };
    yield { msgType: 13, securityCode: TRUST, lpBrokerNumbers: [9700, 9701, 9702, 9703, 9704] };
    yield { msgType: 14, currencyCode: "USD", currencyRate: "7.8125" };
    yield { msgType: 14, currencyCode: "CNY", currencyRate: "1.0875" };
    for (const [indexCode, indexSource] of INDEXES) yield { msgType: 70, indexCode, indexSource, currencyCode: "HKD" };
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

/** One that is not zero, and one that is. */
function prices(msgType: number, field: string): MmdhMessage[] {
  return [
    { msgType, securityCode: EQUITY, [field]: "9.75" },
    { msgType, securityCode: GROWTH, [field]: 0 },
  ];
}
