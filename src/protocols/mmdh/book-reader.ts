import { append } from "../../base/lists.js";
import { type Place, placeOf } from "../../base/place.js";
import type { Warnings } from "../../base/warnings.js";
import { listed } from "../../base/words.js";
import { NO_SINK } from "../events.js";
import { Exchange } from "./exchange.js";
import type { Feed } from "./feed.js";
import type { Books } from "./market.js";

export interface BookRequest {
  security: number;
  /** An InternalSeqNum. Without it, the books at the end. */
  at?: number;
}

export interface TakenBooks {
  books: Books;
  /** The last message that they take in. */
  internalSeqNum: number | null;
  /** Why they cannot be trusted, if they cannot. */
  doubt: string | undefined;
  /** The Logon Responses with which their session was taken up again. */
  recoveries: Place[];
}

/** Takes the books that are asked for as the traffic passes. Of several sessions, the last with the security counts. */
export class BookReader {
  /** Give it the traffic, and finish it. */
  readonly exchange: Exchange;
  private readonly wanted = new Map<number | undefined, BookRequest[]>();
  private readonly taken = new Map<BookRequest, TakenBooks>();
  private readonly reached = new Set<number | undefined>();
  /** The securities that had a book at the end of a session, the busiest first. */
  securities: number[] = [];

  constructor(requests: readonly BookRequest[], warnings: Warnings) {
    for (const request of requests) append(this.wanted, request.at, request);
    this.exchange = new Exchange(NO_SINK, warnings, (feed) => {
      this.securities = [...new Set([...feed.market.busiest(), ...this.securities])];
      this.take(feed, undefined);
    });
    if (requests.some(({ at }) => at !== undefined)) this.exchange.applied = (feed) => this.take(feed, feed.last ?? -1);
  }

  /** The books, or the reason why there are none. */
  answer(request: BookRequest): TakenBooks | string {
    const { security, at } = request;
    const taken = this.taken.get(request);
    if (taken) return taken;
    if (this.exchange.links.length === 0) return "the input has no MMDH traffic";
    if (at !== undefined && !this.reached.has(at)) return `the input has no live message with InternalSeqNum ${at}`;
    const others = listed(this.securities.map(String), "and", 8);
    return `the input has no message about security ${security}${at === undefined ? "" : ` up to InternalSeqNum ${at}`}${others && `; it has books for ${others}`}`;
  }

  private take(feed: Feed, at: number | undefined): void {
    const requests = this.wanted.get(at);
    if (!requests) return;
    this.reached.add(at);
    const recoveries = this.exchange.logons
      .filter(({ link, fields }) => link.feed === feed && !fields.fresh)
      .map((logon) => placeOf(logon.at));
    for (const request of requests.filter(({ security }) => feed.hasNamed(security))) {
      const fault = feed.doubt ?? feed.market.faultOf(request.security);
      this.taken.set(request, {
        books: feed.market.booksOf(request.security),
        internalSeqNum: feed.last ?? null,
        doubt: fault && `these books are unreliable: ${fault}`,
        recoveries,
      });
    }
  }
}
