import type { Row } from "../protocol.js";

/** A result lists no more of a table. One more row is made, to show that there were more. */
export const MOST_ROWS = 5000;

const wholes = new WeakMap<readonly Row[], () => Iterable<Row>>();

/** The start of a table that may have millions of rows, from which `allRows` can still get them all. */
export function listing(rows: () => Iterable<Row>): Row[] {
  const start: Row[] = [];
  for (const row of rows()) if (start.push(row) > MOST_ROWS) break;
  wholes.set(start, rows);
  return start;
}

/** Whatever judges by a table must read it through this. */
export function allRows(table: readonly Row[] = []): Iterable<Row> {
  return wholes.get(table)?.() ?? table;
}
