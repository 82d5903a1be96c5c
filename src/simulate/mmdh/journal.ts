import { ADD_ODD_LOT, BOOK_UPDATE, DELETE_ODD_LOT, NEWS, TRADE_TICKER } from "../../protocols/mmdh/layouts.js";
import { encodeBody, type MmdhMessage } from "./encode.js";
import type { TradingDay } from "./trading-day.js";
import { CACHE_SIZE } from "./unconfirmed.js";

/** The fields that say what a message is about. A later message about the same thing replaces it in the image. */
const SUBJECT = [
  "securityCode",
  "marketCode",
  "currencyCode",
  "indexCode",
  "stockConnectMarket",
  "tradingDirection",
  "side",
  "orderId",
];

/** One test session's data: its InternalSeqNum, the cache for a restart, and the image for a refresh. */
export class Journal {
  /** The InternalSeqNum of the latest message. */
  last = 0;
  private cache: Buffer[] = [];
  /** As section 4.4 of the OMD-C specification lists it, less the aggregate books, which the day keeps. */
  private readonly image = new Map<string, Buffer>();

  constructor(readonly day: TradingDay) {}

  /** Numbers a message. Bytes are taken as they are, and are no part of the image. */
  add(message: MmdhMessage | Buffer): void {
    const body = Buffer.isBuffer(message) ? message : encodeBody(message, this.day.edition);
    this.last++;
    if (this.cache.push(body) >= 2 * CACHE_SIZE) this.cache = this.cache.slice(-CACHE_SIZE);
    if (!Buffer.isBuffer(message)) this.remember(message, body);
  }

  /** Whether every message after `internalSeqNum` is still in the cache. */
  reaches(internalSeqNum: number): boolean {
    const missed = this.last - internalSeqNum;
    return missed >= 0 && missed <= Math.min(CACHE_SIZE, this.cache.length);
  }

  /** The bodies of the messages after a number that the cache reaches. */
  after(internalSeqNum: number): Buffer[] {
    return this.cache.slice(this.cache.length - (this.last - internalSeqNum));
  }

  /** Empties the cache, as a long absence would of all that a client needs. */
  forget(): void {
    this.cache = [];
  }

  snapshot(): Buffer[] {
    return [...this.image.values(), ...this.day.books.map((book) => encodeBody(book.snapshot()))];
  }

  private remember(message: MmdhMessage, body: Buffer): void {
    const { msgType } = message;
    if (msgType === BOOK_UPDATE || msgType === TRADE_TICKER) return;
    const subject = msgType === NEWS ? this.last : SUBJECT.map((field) => message[field]).join();
    if (msgType === DELETE_ODD_LOT) this.image.delete(`${ADD_ODD_LOT} ${subject}`);
    else this.image.set(`${msgType} ${subject}`, body);
  }
}
