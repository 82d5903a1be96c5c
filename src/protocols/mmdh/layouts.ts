/** MMDH's messages. Data layouts follow section 3 of HKEX's OMD-C specification 1.44; offsets count from MsgSize. */

export type Encoding =
  | "u8"
  | "u16"
  | "u32"
  | "u64"
  | "i16"
  | "i32"
  | "i64"
  /** Nanoseconds since 1970 in 8 bytes; 0 is none. */
  | "time"
  | "text"
  | "utf16"
  /** UTF-16LE in Chinese news, else ASCII. */
  | "news";

/** `more` is a text's length, a number's implied decimals, or the offset of a byte that gives its decimals. */
export type Field = readonly [name: string, offset: number, encoding: Encoding, more?: number | { decimalsAt: number }];

/** Entries that follow the fixed part, or the group before. An entry with one unnamed field is a bare value. */
export interface Group {
  name: string;
  /** The field that counts them, or the offset of a 16-bit count in a `lead` of its own. */
  count: string | { lead: number; at: number };
  size: number;
  fields: readonly Field[];
}

export interface Layout {
  name: string;
  /** Of the fixed part. */
  size: number;
  fields: readonly Field[];
  groups?: readonly Group[];
}

export const LOGON = 1101;
export const LOGON_RESPONSE = 1102;
export const LOGOUT = 1103;
export const SEND_KEY = 1105;
export const REFRESH_REQUEST = 1201;
export const REFRESH_RESPONSE = 1202;
export const REFRESH_COMPLETE = 203;

export const SECURITY_DEFINITION = 11;
export const SESSION_STATUS = 20;
export const NEWS = 22;
export const ADD_ODD_LOT = 33;
export const DELETE_ODD_LOT = 34;
export const TRADE_TICKER = 52;
export const BOOK_UPDATE = 53;
export const BROKER_QUEUE = 54;

export const isControl = (type: number): boolean => type >= REFRESH_COMPLETE;

/** The layout of the Security Definition, and the codes of the Trading Session Status, changed on 19 October 2020. */
export const EDITIONS = ["before-2020-10", "since-2020-10"] as const;
export type Edition = (typeof EDITIONS)[number];

const SECURITY: Field = ["securityCode", 4, "u32"];
const MARKET: Field = ["marketCode", 4, "text", 4];
const INDEX: Field = ["indexCode", 4, "text", 11];
const CONNECT: readonly Field[] = [
  ["stockConnectMarket", 4, "text", 2],
  ["tradingDirection", 6, "text", 2],
];
const price = (name: string, offset: number): Field => [name, offset, "i32", 3];
const flag = (name: string, offset: number): Field => [name, offset, "text", 1];

function securityDefinition(bond: number, warrant: number, count: number, own: readonly Field[]): Layout {
  const fields: readonly Field[] = [
    SECURITY,
    ["marketCode", 8, "text", 4],
    ["isinCode", 12, "text", 12],
    ["instrumentType", 24, "text", 4],
    ["productType", 28, "u8"],
    ["spreadTableCode", 30, "text", 2],
    ["securityShortName", 32, "text", 40],
    ["currencyCode", 72, "text", 3],
    ["securityNameGccs", 75, "utf16", 60],
    ["securityNameGb", 135, "utf16", 60],
    ["lotSize", 195, "u32"],
    price("previousClosingPrice", 203),
    flag("vcmFlag", 207),
    flag("shortSellFlag", 208),
    flag("casFlag", 209),
    flag("ccassFlag", 210),
    flag("dummySecurityFlag", 211),
    flag("stampDutyFlag", 213),
    ["listingDate", 215, "u32"],
    ["delistingDate", 219, "u32"],
    ["freeText", 223, "text", 38],
    flag("efnFlag", bond),
    ["accruedInterest", bond + 1, "u32", 3],
    ["couponRate", bond + 5, "u32", 3],
    ...own,
    ["conversionRatio", warrant, "u32", 3],
    price("strikePrice1", warrant + 4),
    price("strikePrice2", warrant + 8),
    ["maturityDate", warrant + 12, "u32"],
    flag("callPutFlag", warrant + 16),
    flag("style", warrant + 17),
    flag("warrantType", warrant + 20),
    ["callPrice", warrant + 21, "i32", { decimalsAt: warrant + 25 }],
    ["decimalsInCallPrice", warrant + 25, "u8"],
    ["entitlement", warrant + 26, "i32", { decimalsAt: warrant + 30 }],
    ["decimalsInEntitlement", warrant + 30, "u8"],
    ["noWarrantsPerEntitlement", warrant + 31, "u32"],
    ["noUnderlyingSecurities", count, "u16"],
  ];
  const underlying: Group = {
    name: "underlyingSecurityCodes",
    count: "noUnderlyingSecurities",
    size: 8,
    fields: [["", 0, "u32"]],
  };
  return { name: "Security Definition", size: count + 2, fields, groups: [underlying] };
}

export const SECURITY_DEFINITIONS: Readonly<Record<Edition, Layout>> = {
  "before-2020-10": securityDefinition(343, 394, 462, []),
  "since-2020-10": securityDefinition(373, 444, 542, [
    flag("posFlag", 323),
    price("posUpperLimit", 324),
    price("posLowerLimit", 328),
    ["domainStmtSecurityCode", 332, "u32"],
    ["faceValue", 383, "u64", { decimalsAt: 391 }],
    ["decimalsInFaceValue", 391, "u8"],
    ["faceValueCurrency", 392, "text", 3],
    // The specification calls this MaturityDate too.
    ["bondMaturityDate", 395, "u32"],
    flag("investorType", 399),
  ]),
};

const layout = (name: string, size: number, fields: readonly Field[], ...groups: Group[]): Layout => ({
  name,
  size,
  fields,
  groups,
});

/** Keys and passwords have no field here, so nothing can print them. */
export const LAYOUTS: Readonly<Record<number, Layout>> = {
  [SEND_KEY]: layout("Send Key", 532, []),
  [LOGON]: layout("Logon", 190, [
    ["username", 4, "text", 12],
    ["logonInternalSeqNum", 16, "u32"],
    ["encryptedPasswordLen", 148, "u8"],
    ["encryptedNewPasswordLen", 169, "u8"],
  ]),
  [LOGON_RESPONSE]: layout("Logon Response", 8, [
    ["heartBtInterval", 4, "u16"],
    ["sessionStatus", 6, "u8"],
    ["passwordExpiryDays", 7, "u8"],
  ]),
  [LOGOUT]: layout("Logout", 8, [["sessionStatus", 4, "u8"]]),
  [REFRESH_REQUEST]: layout("Refresh Request", 4, []),
  [REFRESH_RESPONSE]: layout("Refresh Response", 8, [["refreshStatus", 4, "u8"]]),
  [REFRESH_COMPLETE]: layout("Refresh Complete", 8, [["lastInternalSeqNum", 4, "u32"]]),

  10: layout("Market Definition", 40, [
    MARKET,
    ["marketName", 8, "text", 25],
    ["currencyCode", 33, "text", 3],
    ["numberOfSecurities", 36, "u32"],
  ]),
  [SECURITY_DEFINITION]: SECURITY_DEFINITIONS["since-2020-10"],
  13: layout("Liquidity Provider", 10, [SECURITY, ["noLiquidityProviders", 8, "u16"]], {
    name: "lpBrokerNumbers",
    count: "noLiquidityProviders",
    size: 2,
    fields: [["", 0, "u16"]],
  }),
  14: layout("Currency Rate", 16, [
    ["currencyCode", 4, "text", 3],
    ["currencyFactor", 8, "u16"],
    ["currencyRate", 12, "u32", 4],
  ]),
  [SESSION_STATUS]: layout("Trading Session Status", 32, [
    MARKET,
    ["tradingSessionSubId", 9, "u8"],
    ["tradingSesStatus", 10, "u8"],
    flag("tradingSesControlFlag", 11),
    ["startDateTime", 16, "time"],
    ["endDateTime", 24, "time"],
  ]),
  // The certification document calls this field SecurityTradingStatus.
  21: layout("Security Status", 12, [SECURITY, ["suspensionIndicator", 8, "u8"]]),
  [NEWS]: layout(
    "News",
    344,
    [
      ["newsType", 4, "text", 3],
      ["newsId", 7, "text", 3],
      ["headline", 10, "news", 320],
      flag("cancelFlag", 330),
      flag("lastFragment", 331),
      ["releaseTime", 336, "time"],
    ],
    { name: "marketCodes", count: { lead: 4, at: 2 }, size: 4, fields: [["", 0, "text", 4]] },
    { name: "securityCodes", count: { lead: 4, at: 2 }, size: 4, fields: [["", 0, "u32"]] },
    { name: "newsLines", count: { lead: 4, at: 2 }, size: 160, fields: [["", 0, "news", 160]] },
  ),
  23: layout("VCM Trigger", 36, [
    SECURITY,
    ["coolingOffStartTime", 8, "time"],
    ["coolingOffEndTime", 16, "time"],
    price("vcmReferencePrice", 24),
    price("vcmLowerPrice", 28),
    price("vcmUpperPrice", 32),
  ]),
  [ADD_ODD_LOT]: layout("Add Odd Lot Order", 28, [
    SECURITY,
    ["orderId", 8, "u64"],
    price("price", 16),
    ["quantity", 20, "u32"],
    ["brokerId", 24, "u16"],
    ["side", 26, "u16"],
  ]),
  [DELETE_ODD_LOT]: layout("Delete Odd Lot Order", 20, [
    SECURITY,
    ["orderId", 8, "u64"],
    ["brokerId", 16, "u16"],
    ["side", 18, "u16"],
  ]),
  40: layout("Nominal Price", 12, [SECURITY, price("nominalPrice", 8)]),
  41: layout("Indicative Equilibrium Price", 20, [SECURITY, price("price", 8), ["aggregateQuantity", 12, "u64"]]),
  43: layout("Reference Price", 20, [
    SECURITY,
    price("referencePrice", 8),
    price("lowerPrice", 12),
    price("upperPrice", 16),
  ]),
  44: layout("Yield", 12, [SECURITY, price("yield", 8)]),
  [TRADE_TICKER]: layout("Trade Ticker", 36, [
    SECURITY,
    ["tickerId", 8, "u32"],
    price("price", 12),
    ["aggregateQuantity", 16, "u64"],
    ["tradeTime", 24, "time"],
    ["trdType", 32, "i16"],
    flag("trdCancelFlag", 34),
  ]),
  [BOOK_UPDATE]: layout("Aggregate Order Book Update", 12, [SECURITY, ["noEntries", 11, "u8"]], {
    name: "entries",
    count: "noEntries",
    size: 24,
    fields: [
      ["aggregateQuantity", 0, "u64"],
      price("price", 8),
      ["numberOfOrders", 12, "u32"],
      ["side", 16, "u16"],
      ["priceLevel", 18, "u8"],
      ["updateAction", 19, "u8"],
    ],
  }),
  [BROKER_QUEUE]: layout(
    "Broker Queue",
    12,
    [SECURITY, ["itemCount", 8, "u8"], ["side", 9, "u16"], flag("bqMoreFlag", 11)],
    {
      name: "items",
      count: "itemCount",
      size: 4,
      fields: [["item", 0, "u16"], flag("type", 2)],
    },
  ),
  56: layout("Order Imbalance", 20, [
    SECURITY,
    flag("orderImbalanceDirection", 8),
    ["orderImbalanceQuantity", 10, "u64"],
  ]),
  // In MMDH the VWAP at 36 is a filler.
  60: layout("Statistics", 52, [
    SECURITY,
    ["sharesTraded", 8, "u64"],
    ["turnover", 16, "i64", 3],
    price("highPrice", 24),
    price("lowPrice", 28),
    price("lastPrice", 32),
    ["shortSellSharesTraded", 40, "u32"],
    ["shortSellTurnover", 44, "i64", 3],
  ]),
  61: layout("Market Turnover", 20, [MARKET, ["currencyCode", 8, "text", 3], ["turnover", 12, "i64", 3]]),
  // In MMDH the NumberOfTrades at 12 is a filler.
  62: layout("Closing Price", 16, [SECURITY, price("closingPrice", 8)]),
  70: layout("Index Definition", 20, [INDEX, flag("indexSource", 15), ["currencyCode", 16, "text", 3]]),
  71: layout("Index Data", 112, [
    INDEX,
    flag("indexStatus", 15),
    ["indexTime", 16, "time"],
    ["indexValue", 24, "i64", 4],
    ["netChgPrevDay", 32, "i64", 4],
    ["highValue", 40, "i64", 4],
    ["lowValue", 48, "i64", 4],
    ["easValue", 56, "i64", 2],
    ["indexTurnover", 64, "i64", 4],
    ["openingValue", 72, "i64", 4],
    ["closingValue", 80, "i64", 4],
    ["previousSesClose", 88, "i64", 4],
    ["indexVolume", 96, "i64"],
    ["netChgPrevDayPct", 104, "i32", 4],
    flag("exception", 108),
  ]),
  80: layout("Stock Connect Daily Quota Balance", 24, [
    ...CONNECT,
    ["dailyQuotaBalance", 8, "i64"],
    ["dailyQuotaBalanceTime", 16, "time"],
  ]),
  81: layout("Stock Connect Market Turnover", 32, [
    ...CONNECT,
    ["buyTurnover", 8, "i64"],
    ["sellTurnover", 16, "i64"],
    ["buyPlusSellTurnover", 24, "i64"],
  ]),
};

export const SESSION_STATUSES: Readonly<Record<number, string>> = {
  0: "session active",
  1: "password changed",
  2: "password due to expire",
  3: "new password against policy",
  5: "invalid username or password",
  6: "account locked",
  8: "password expired",
  101: "refresh required",
  102: "logon from a second connection",
  103: "heartbeat timeout",
  104: "already connected",
  105: "bad client key",
};

/** The statuses with which a logon succeeds. */
export const LOGGED_ON = [0, 1, 2, 101];
export const REFRESH_REQUIRED = 101;
export const ALREADY_CONNECTED = 104;
