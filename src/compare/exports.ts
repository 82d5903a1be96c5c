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

/** An export, with the ways to read it that fit its columns, the best first. The traffic settles which. */
export interface Handed {
  source: Export;
  readings: Reading[];
}

/** How many columns fewer than the best a reading may know, and still be tried. */
const NEARLY = 1;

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
    const fitting = readings
      .map((reading) => ({ reading, fit: reading.fit(source.headers) }))
      // A book's columns are a book update's too, less the action, so books come first and stand for their protocol.
      .filter(({ fit }) => fit > 0)
      .filter(({ reading }, at, each) => each.findIndex((other) => other.reading.protocol === reading.protocol) === at)
      .sort((a, b) => b.fit - a.fit);
    const near = fitting.filter(({ fit }) => fit >= (fitting[0]?.fit ?? 0) - NEARLY);
    handed.push({ source, readings: near.map(({ reading }) => reading) });
  }
  return handed;
}
