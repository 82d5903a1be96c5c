import { UserError } from "../base/errors.js";
import { Warnings } from "../base/warnings.js";
import { readCaptures } from "../capture/merge.js";
import { BookReader, type BookRequest } from "../protocols/mmdh/book-reader.js";
import type { Books } from "../protocols/mmdh/market.js";
import { Traffic } from "./traffic.js";

export type { BookRequest };

export interface BookImage extends Books {
  /** The last message that it takes in. */
  internalSeqNum: number | null;
  /** Why these books cannot be trusted, if they cannot. It is the first warning too. */
  doubt?: string;
  warnings: string[];
}

/** The books that each request asks for, or the reason why there are none. */
export async function readBooks(
  inputs: readonly string[],
  requests: readonly BookRequest[],
): Promise<(BookImage | UserError)[]> {
  const warnings = new Warnings();
  const reader = new BookReader(requests, warnings);
  const { exchange } = reader;
  const traffic = new Traffic([exchange], warnings);
  await readCaptures(inputs, traffic, warnings);
  exchange.finish(traffic.finish()?.time ?? 0);
  return requests.map((request) => {
    const answer = reader.answer(request);
    if (typeof answer === "string")
      return new UserError(exchange.links.length > 0 ? answer : `${answer}; it holds ${traffic.census.describe()}`);
    const { books, internalSeqNum, doubt } = answer;
    return { ...books, internalSeqNum, doubt, warnings: [...(doubt ? [doubt] : []), ...warnings.list()] };
  });
}
