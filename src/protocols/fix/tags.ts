/** The standard FIX tags that certsheet uses or names. No venue tag is here: those are settings. */
export const TAG = {
  Account: 1,
  AvgPx: 6,
  BeginSeqNo: 7,
  BeginString: 8,
  BodyLength: 9,
  CheckSum: 10,
  ClOrdID: 11,
  CumQty: 14,
  Currency: 15,
  EndSeqNo: 16,
  ExecID: 17,
  ExecInst: 18,
  ExecRefID: 19,
  ExecTransType: 20,
  HandlInst: 21,
  SecurityIDSource: 22,
  LastPx: 31,
  LastQty: 32,
  MsgSeqNum: 34,
  MsgType: 35,
  NewSeqNo: 36,
  OrderID: 37,
  OrderQty: 38,
  OrdStatus: 39,
  OrdType: 40,
  OrigClOrdID: 41,
  PossDupFlag: 43,
  Price: 44,
  RefSeqNum: 45,
  SecurityID: 48,
  SenderCompID: 49,
  SenderSubID: 50,
  SendingTime: 52,
  Side: 54,
  Symbol: 55,
  TargetCompID: 56,
  TargetSubID: 57,
  Text: 58,
  TimeInForce: 59,
  TransactTime: 60,
  RawDataLength: 95,
  RawData: 96,
  PossResend: 97,
  EncryptMethod: 98,
  CxlRejReason: 102,
  OrdRejReason: 103,
  HeartBtInt: 108,
  TestReqID: 112,
  OnBehalfOfCompID: 115,
  OrigSendingTime: 122,
  GapFillFlag: 123,
  ResetSeqNumFlag: 141,
  NoRelatedSym: 146,
  ExecType: 150,
  LeavesQty: 151,
  SecurityExchange: 207,
  RefTagID: 371,
  RefMsgType: 372,
  SessionRejectReason: 373,
  BusinessRejectRefID: 379,
  BusinessRejectReason: 380,
  CxlRejResponseTo: 434,
  Username: 553,
  Password: 554,
  MassStatusReqID: 584,
  MassStatusReqType: 585,
  NextExpectedMsgSeqNum: 789,
  TotNumReports: 911,
  LastRptRequested: 912,
  NewPassword: 925,
  ApplVerID: 1128,
  DefaultApplVerID: 1137,
  EncryptedPassword: 1402,
  EncryptedNewPassword: 1404,
} as const;

export const TAG_NAMES: ReadonlyMap<number, string> = new Map(Object.entries(TAG).map(([name, tag]) => [tag, name]));

/** FIX leaves the tags from here up to venues and firms. */
export const FIRST_USER_TAG = 5000;

/** Each length tag, with the data field that it measures. A data field may hold the delimiter. */
export const DATA_FIELDS: ReadonlyMap<number, number> = new Map([
  [93, 89],
  ...[90, 95, 212, 348, 350, 352, 354, 356, 358, 360, 362, 364, 445, 618, 621, 1184, 1401, 1403].map(
    (tag): [number, number] => [tag, tag + 1],
  ),
]);

export function isSecret(tag: number, msgType: string): boolean {
  const always: readonly number[] = [TAG.Password, TAG.NewPassword, TAG.EncryptedPassword, TAG.EncryptedNewPassword];
  return always.includes(tag) || (tag === TAG.RawData && (msgType === "A" || msgType === "BE"));
}

const pairs = (text: string): Record<string, string> =>
  Object.fromEntries(text.split(" ").map((pair) => pair.split(":")));
const STATUSES =
  "0:New 1:PartiallyFilled 2:Filled 3:DoneForDay 4:Canceled 5:Replaced 6:PendingCancel 7:Stopped 8:Rejected 9:Suspended A:PendingNew B:Calculated C:Expired E:PendingReplace";

const VALUE_NAMES: Readonly<Record<number, Readonly<Record<string, string>>>> = {
  [TAG.MsgType]: pairs(
    "0:Heartbeat 1:TestRequest 2:ResendRequest 3:Reject 4:SequenceReset 5:Logout 8:ExecutionReport 9:OrderCancelReject A:Logon " +
      "B:News C:Email D:NewOrderSingle F:OrderCancelRequest G:OrderCancelReplaceRequest H:OrderStatusRequest V:MarketDataRequest " +
      "W:MarketDataSnapshotFullRefresh X:MarketDataIncrementalRefresh h:TradingSessionStatus j:BusinessMessageReject " +
      "q:OrderMassCancelRequest r:OrderMassCancelReport AD:TradeCaptureReportRequest AE:TradeCaptureReport " +
      "AF:OrderMassStatusRequest AQ:TradeCaptureReportRequestAck UC:ContractAvailability",
  ),
  [TAG.OrdStatus]: pairs(`${STATUSES} D:AcceptedForBidding`),
  [TAG.ExecType]: pairs(
    `${STATUSES} 1:PartialFill 2:Fill D:Restated F:Trade G:TradeCorrect H:TradeCancel I:OrderStatus`,
  ),
  [TAG.ExecTransType]: pairs("0:New 1:Cancel 2:Correct 3:Status"),
  [TAG.OrdType]: pairs("1:Market 2:Limit 3:Stop 4:StopLimit"),
  [TAG.Side]: pairs("1:Buy 2:Sell 5:SellShort"),
  [TAG.TimeInForce]: pairs(
    "0:Day 1:GoodTillCancel 2:AtTheOpening 3:ImmediateOrCancel 4:FillOrKill 6:GoodTillDate 7:AtTheClose",
  ),
  [TAG.MassStatusReqType]: pairs("1:ForASecurity 7:ForAllOrders"),
};

export function valueName(tag: number, value: string): string | undefined {
  const names = VALUE_NAMES[tag];
  return names && Object.hasOwn(names, value) ? names[value] : undefined;
}
