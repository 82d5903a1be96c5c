import { UserError } from "../base/errors.js";
import { books } from "./books.js";
import { MMDH, OPRA } from "./dialects.js";
import { readExport } from "./export-file.js";
import { messagesOf } from "./messages.js";
import type { Export, Reading } from "./model.js";
import { ORDERS } from "./orders.js";

export interface HandlerOptions {
  /** Paths of the handler's exports. */
  handler?: readonly string[];
  /** THEIRS=OURS. */
  column?: readonly string[];
  depth?: number;
}

/** An export, with the ways to read it that fit its columns best. The traffic settles a tie. */
export interface Handed {
  source: Export;
  readings: Reading[];
}

const NEEDS = {
  messages: "messages need a sequence number and a decoded field",
  books: "books need a security, a side and a price",
  orders: "orders need a ClOrdID or OrderID and a status",
};

/** Reads every export, so that a wrong one shows before any capture is read. `protocol` limits what they may be. */
export async function loadExports(
  { handler = [], column = [], depth }: HandlerOptions,
  protocol?: string,
): Promise<Handed[]> {
  const renames = column.map((text) => {
    const [, theirs, ours] = /^\s*(.+?)\s*=\s*([^=]+?)\s*$/.exec(text) ?? [];
    if (!theirs || !ours) throw new UserError(`--column takes THEIRS=OURS, such as LastPx=price, not "${text}"`);
    return [theirs, ours] as const;
  });
  const all = [books(depth), messagesOf(MMDH), messagesOf(OPRA), ORDERS];
  const readings = all.filter((each) => each.protocol === (protocol ?? each.protocol));
  const needs = [...new Set(readings.map(({ kind }) => NEEDS[kind]))];
  const advice = `Exported ${needs.join("; ")}. Name a column with --column THEIRS=OURS`;
  const known = (headers: readonly string[]): boolean => readings.some((each) => each.fit(headers) > 0);
  const handed: Handed[] = [];
  for (const file of new Set(handler)) {
    const source = await readExport(file, { renames, known, advice });
    const fits = readings.map((each) => each.fit(source.headers));
    // A book's columns are a book update's too, less the action.
    const asBooks = readings.filter(({ kind }, index) => kind === "books" && fits[index]);
    const best = readings.filter((_, index) => fits[index] === Math.max(...fits));
    handed.push({ source, readings: asBooks.length > 0 ? asBooks : best });
  }
  return handed;
}
