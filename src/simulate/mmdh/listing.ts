import type { MmdhMessage } from "./encode.js";

export const MARKETS = ["MAIN", "GEM", "NASD", "ETS"];
export const CURRENCIES = ["HKD", "USD", "CNY"];
export const INDEXES = [
  ["0000100", "H"],
  ["CSI300", "C"],
  ["SPHKL", "S"],
] as const;
export const [EQUITY, GROWTH, FOREIGN, TRUST, BOND, WARRANT] = [700, 8001, 4331, 2800, 4201, 12345];

export const SECURITIES = [EQUITY, GROWTH, FOREIGN, TRUST, BOND, WARRANT];

/** The made-up markets, securities, currencies and indexes, as the start of a day defines them. */
export function* definitions(): Generator<MmdhMessage> {
  for (const marketCode of MARKETS)
    yield {
      msgType: 10,
      marketCode,
      marketName: `${marketCode} TEST`,
      currencyCode: "HKD",
      numberOfSecurities: marketCode === "MAIN" ? 3 : 1,
    };
  const security = (securityCode: number, marketCode: string, instrumentType: string, more?: object): MmdhMessage => ({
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
