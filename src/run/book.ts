import { UserError } from "../base/errors.js";
import { Warnings } from "../base/warnings.js";
import { listed } from "../base/words.js";
import { readCaptures } from "../capture/merge.js";
import { NO_SINK } from "../protocols/events.js";
import { Exchange } from "../protocols/mmdh/exchange.js";
import type { Feed } from "../protocols/mmdh/feed.js";
import type { Books } from "../protocols/mmdh/market.js";
import { Traffic } from "./traffic.js";

export interface BookRequest {
  security: number;
  /** An InternalSeqNum. Without it, the books at the end. */
  at?: number;
}

export interface BookImage extends Books {
  /** The last message that it takes in. */
  internalSeqNum: number | null;
  /** Why these books cannot be trusted, if they cannot. It is the first warning too. */
  doubt?: string;
  warnings: string[];
}

/**
 * The books that each request asks for, or the reason why there are none. Where the input has several sessions, the
 * last that has the security is taken.
 */
export async function readBooks(
  inputs: readonly string[],
  requests: readonly BookRequest[],
): Promise<(BookImage | UserError)[]> {
  const warnings = new Warnings();
  const images = new Map<BookRequest, BookImage>();
  const reached = new Set<number | undefined>();
  let busiest: number[] = [];
  const take = (feed: Feed, at: number | undefined): void => {
    reached.add(at);
    for (const request of requests) {
      if (request.at !== at || !feed.hasNamed(request.security)) continue;
      const fault = feed.doubt ?? feed.market.faultOf(request.security);
      const doubt = fault && `these books are unreliable: ${fault}`;
      const books = feed.market.booksOf(request.security);
      images.set(request, {
        ...books,
        internalSeqNum: feed.last ?? null,
        doubt,
        warnings: doubt ? [doubt] : [],
      });
    }
  };
  const exchange = new Exchange(NO_SINK, warnings, (feed) => {
    busiest = [...new Set([...feed.market.busiest().slice(0, 8), ...busiest])];
    take(feed, undefined);
  });
  const numbers = new Set(requests.flatMap(({ at }) => at ?? []));
  if (numbers.size > 0) exchange.applied = (feed) => void (numbers.has(feed.last ?? -1) && take(feed, feed.last));
  const traffic = new Traffic([exchange], warnings);
  await readCaptures(inputs, traffic, warnings);
  exchange.finish(traffic.finish()?.time ?? 0);
  return requests.map((request) => {
    const { security, at } = request;
    const image = images.get(request);
    if (image) return { ...image, warnings: [...image.warnings, ...warnings.list()] };
    if (exchange.links.length === 0)
      return new UserError(`the input has no MMDH traffic; it holds ${traffic.census.describe()}`);
    if (!reached.has(at)) return new UserError(`the input has no live message with InternalSeqNum ${at}`);
    const others = busiest.length > 0 ? `; it has books for ${listed(busiest.map(String), "and", 8)}` : "";
    return new UserError(
      `the input has no message about security ${security}${at === undefined ? "" : ` up to InternalSeqNum ${at}`}${others}`,
    );
  });
}
