import { formatRange } from "../../base/ranges.js";
import type { Millis } from "../../base/time.js";
import { type Moment, momentOf } from "../../net/stream.js";
import type { BlindSpot } from "../events.js";
import { Direction, type SequenceGap } from "./direction.js";
import type { Report } from "./ledger.js";
import { MOST_ROWS } from "./listing.js";
import type { FixMessage } from "./message.js";
import type { Order } from "./order.js";
import { isStatusReport, Orders } from "./orders.js";
import type { FixSettings } from "./settings.js";
import { FIRST_USER_TAG, TAG, valueName } from "./tags.js";
import { asksCancelOnDisconnect, contractTagOf } from "./venue.js";

/** An index into a session's two CompIDs. */
export type Party = 0 | 1;

export interface Logon {
  party: Party;
  at: Moment;
  /** The last message before it that was no Logon. */
  before: Moment | undefined;
  cancelOnDisconnect: boolean;
  nextExpected: number | undefined;
}

export interface StatusRequest {
  at: Moment;
  id: string | undefined;
  /** The contract that it is limited to; null if it is limited in a way that cannot be followed. */
  scope: string | null | undefined;
  replies: { order: Order; before: Report | undefined; after: Report | undefined }[];
  received: number;
  /** The MsgSeqNums of the reply. */
  seqs: number[];
  total: number | undefined;
  lastAt: Moment | undefined;
  ended: boolean;
  rejectedAt: Moment | undefined;
}

export interface Availability {
  at: Moment;
  seq: number;
  /** Empty if the message lacks the tags that the settings name. */
  contracts: { contract: string; down: boolean }[];
}

export interface Recovered {
  party: Party;
  seq: number;
  at: Moment;
  message: string;
  detail: string;
}

const FROM_CLIENTS = new Set(["D", "F", "G", "H", "q", "AF"]);

/**
 * What happened in one FIX session, over all its connections. It only keeps the record: which side is the client, and
 * which session is the drop copy, may not show until later.
 */
export class FixSession {
  readonly directions = [new Direction(), new Direction()] as const;
  readonly orders: Orders;
  readonly logons: Logon[] = [];
  readonly logouts: { party: Party; at: Moment }[] = [];
  /** From TCP or an event log. */
  readonly ends: { at: Moment; how: string; by?: Party }[] = [];
  readonly attempts: Moment[] = [];
  readonly resendRequests: { party: Party; at: Moment; begin: number }[] = [];
  /** Rejects (3 and j), with the MsgSeqNum and the MsgType that each names. */
  private readonly rejects: { party: Party; at: Moment; seq: number | undefined; type: string | undefined }[] = [];
  readonly statusRequests: StatusRequest[] = [];
  readonly availability: Availability[] = [];
  readonly recovered: Recovered[] = [];
  /** What the capture missed, at some time from `since` to `at`. */
  readonly losses: { party: Party; since: Millis; at: Moment; reason: string }[] = [];
  /** When nobody was listening. */
  readonly unwatched: BlindSpot[] = [];
  /** The venue's own tags, each with where it came and a few of its values. */
  readonly userTags = new Map<number, { where: string; values: Set<string> }>();
  readonly first: Moment;
  last: Moment;
  messages = 0;
  heartbeats = 0;
  sendsOrders = false;
  /** The side that opened the TCP connection, and the side that the business messages show to be the client. */
  opener: Party | undefined;
  private customer: Party | undefined;
  private lastOther: Moment | undefined;

  constructor(
    readonly compIds: readonly [string, string],
    first: Moment,
    private readonly settings: FixSettings,
  ) {
    this.orders = new Orders(settings.contractTag);
    this.first = momentOf(first);
    this.last = momentOf(first);
  }

  get client(): Party {
    return this.customer ?? this.opener ?? this.logons[0]?.party ?? 0;
  }

  get server(): Party {
    return this.client === 0 ? 1 : 0;
  }

  get name(): string {
    return `${this.compIds[this.client]} to ${this.compIds[this.server]}`;
  }

  /** The gaps in what `party` sent that nothing filled. A log that leaves heartbeats out has one for each, and so tells of none. */
  openGaps(party: Party): SequenceGap[] {
    return this.directions[party].gaps.filter(
      ({ missing, at }) => missing.length > 0 && (this.heartbeats > 0 || !at.inLog),
    );
  }

  /** Where the client rejected one of these messages, which came from `since` on. Its application never got that one. */
  rejection(type: string, since: Millis, among: (seq: number) => boolean): Moment | undefined {
    const until = this.directions[this.server].resets.find(({ at }) => at.time > since)?.at.time ?? Infinity;
    return this.rejects.find(
      (each) =>
        each.party === this.client &&
        each.at.time >= since &&
        each.at.time < until &&
        (each.type ?? type) === type &&
        (each.seq === undefined
          ? each.type === type && each.at.time - since < this.settings.settleTime
          : among(each.seq)),
    )?.at;
  }

  take(message: FixMessage, party: Party, at: Moment): void {
    const { msgType } = message;
    const seq = message.number(TAG.MsgSeqNum);
    if (seq === undefined) return;
    const direction = this.directions[party];
    const standing = direction.take(message, seq, at);
    if (standing === "copy") return;
    this.messages++;
    this.last = momentOf(at);
    if (msgType !== "A") this.lastOther = this.last;
    const missedAt = standing === "new" ? undefined : standing.at.time;
    if (missedAt !== undefined) this.noteRecovered(message, party, seq, at);
    const rank = direction.epoch * 2 ** 32 + seq;
    if (FROM_CLIENTS.has(msgType)) {
      this.customer = party;
      this.sendsOrders ||= msgType !== "AF";
    } else if (msgType === "8" || msgType === "UC") this.customer ??= party === 0 ? 1 : 0;
    if (msgType === "8") this.executionReport(message, rank, this.last, missedAt);
    else if (msgType === "D" || msgType === "F" || msgType === "G" || msgType === "q")
      this.orders.request(message, seq, this.last);
    else if (msgType === "0") this.heartbeats++;
    else this.other(message, party, rank, this.last);
  }

  private other(message: FixMessage, party: Party, rank: number, at: Moment): void {
    const { msgType } = message;
    if (msgType === "A" || msgType === "UC") this.noteUserTags(message);
    if (msgType === "3" || msgType === "j")
      this.rejects.push({ party, at, seq: message.number(TAG.RefSeqNum), type: message.get(TAG.RefMsgType) });
    if (msgType === "A") {
      const cancelOnDisconnect = asksCancelOnDisconnect(message, this.settings.cancelOnDisconnectTag ?? -1);
      this.logons.push({
        party,
        at,
        before: this.lastOther,
        cancelOnDisconnect,
        nextExpected: message.number(TAG.NextExpectedMsgSeqNum),
      });
    } else if (msgType === "5") {
      this.logouts.push({ party, at });
    } else if (msgType === "2") {
      this.resendRequests.push({ party, at, begin: message.number(TAG.BeginSeqNo) ?? 0 });
    } else if (msgType === "UC") {
      this.availability.push({ at, seq: message.number(TAG.MsgSeqNum) ?? 0, contracts: this.contractsIn(message) });
    } else if (msgType === "AF") {
      const type = message.get(TAG.MassStatusReqType) ?? "7";
      const scope = this.orders.contractOf(message) ?? (type === "7" && !message.has(TAG.Side) ? undefined : null);
      this.statusRequests.push({
        at,
        id: message.get(TAG.MassStatusReqID),
        scope,
        replies: [],
        received: 0,
        seqs: [],
        total: undefined,
        lastAt: undefined,
        ended: false,
        rejectedAt: undefined,
      });
    } else if ((msgType === "3" || msgType === "j" || msgType === "9") && party !== this.customer) {
      const request = this.statusRequests.at(-1);
      if (request && message.get(TAG.RefMsgType) === "AF") request.rejectedAt = at;
      else this.orders.reject(message, rank, at);
    }
  }

  private executionReport(message: FixMessage, rank: number, at: Moment, missedAt: Millis | undefined): void {
    const id = message.get(TAG.MassStatusReqID);
    const answers = (each: StatusRequest): boolean =>
      id === undefined ? !each.ended && isStatusReport(message) : each.id === id;
    const request = this.statusRequests.findLast(answers);
    const before = request && this.orders.find(message)?.lastReport;
    const order = this.orders.report(message, rank, at, missedAt);
    if (!request) return;
    request.total = message.number(TAG.TotNumReports) ?? request.total;
    request.received++;
    request.seqs.push(message.number(TAG.MsgSeqNum) ?? 0);
    request.lastAt = at;
    request.ended ||= message.flag(TAG.LastRptRequested) || request.received >= (request.total ?? Infinity);
    if (order && request.total !== 0) request.replies.push({ order, before, after: order.lastReport });
  }

  /** Each flag goes with its own contract if there are as many of each; else with the contracts listed before it, or with all. */
  private contractsIn(message: FixMessage): Availability["contracts"] {
    const { availabilityTag, unavailableValue, contractTag } = this.settings;
    const tag = contractTagOf(message, contractTag);
    const [contracts, flags]: [{ contract: string; flagsBefore: number }[], string[]] = [[], []];
    for (let index = 0; index < message.count; index++) {
      if (message.tagAt(index) === tag) contracts.push({ contract: message.valueAt(index), flagsBefore: flags.length });
      if (message.tagAt(index) === availabilityTag) flags.push(message.valueAt(index));
    }
    if (flags.length === 0) return [];
    const leading = (contracts[0]?.flagsBefore ?? 0) > 0 ? 1 : 0;
    return contracts.map(({ contract, flagsBefore }, index) => {
      const flag = flags[flags.length === contracts.length ? index : Math.min(flagsBefore - leading, flags.length - 1)];
      return { contract, down: flag === unavailableValue };
    });
  }

  private noteUserTags(message: FixMessage): void {
    for (let index = 0; index < message.count; index++) {
      const tag = message.tagAt(index);
      if (tag < FIRST_USER_TAG || (this.userTags.size >= 50 && !this.userTags.has(tag))) continue;
      const seen = this.userTags.get(tag) ?? { where: message.msgType === "A" ? "Logon" : "UC", values: new Set() };
      // A long value on a Logon may be a credential.
      if (seen.values.size < 4 && message.valueAt(index).length <= 2) seen.values.add(message.valueAt(index));
      this.userTags.set(tag, seen);
    }
  }

  private noteRecovered(message: FixMessage, party: Party, seq: number, at: Moment): void {
    if (this.recovered.length > MOST_ROWS) return;
    const named = (tag: number): string | undefined => valueName(tag, message.get(tag) ?? "");
    const parts = [
      message.get(TAG.ClOrdID),
      this.orders.contractOf(message),
      named(TAG.ExecType),
      message.get(TAG.LastQty) && `${message.get(TAG.LastQty)} at ${message.get(TAG.LastPx)}`,
    ];
    const skipped = formatRange(seq, Math.max(seq, (message.number(TAG.NewSeqNo) ?? 0) - 1));
    const detail =
      message.msgType === "4"
        ? `gap fill: MsgSeqNum ${skipped} skipped, and not sent again`
        : parts.filter(Boolean).join(", ");
    this.recovered.push({ party, seq, at: momentOf(at), message: named(TAG.MsgType) ?? message.msgType, detail });
  }
}
