import { findColumns, readCsv } from "../base/csv.js";
import { UserError } from "../base/errors.js";
import { groupOf, type RoutingTable } from "../protocols/opra/routing/table.js";

export interface Route {
  symbol: string;
  /** Null for an index message, which has no expiration. */
  month: string | null;
  line: number;
}

/** `where` names the row of a file that the series came from. */
export function routeOf(table: RoutingTable, typedSymbol: string, typedMonth: string | undefined, where = ""): Route {
  const [symbol, month] = [typedSymbol.trim().toUpperCase(), typedMonth?.trim().toUpperCase() || null];
  if (!/^[A-Z0-9]{1,5}$/.test(symbol))
    throw new UserError(`${where}"${typedSymbol}" is not an OPRA symbol, which has up to five letters and digits`);
  const group = month === null ? 0 : groupOf(month);
  if (group === undefined)
    throw new UserError(
      `${where}"${typedMonth}" is not a month code; A to L are calls and M to X puts, each from January`,
    );
  return { symbol, month, line: table.lineOf(symbol, group) };
}

const COLUMNS = { symbol: ["symbol", "security symbol", "root"], month: ["month", "month code", "expiration month"] };

/** A file has a series on each row, as symbol and month code, under a header or with none. */
export async function routesOf(table: RoutingTable, path: string): Promise<Route[]> {
  const rows = [];
  for await (const { cells, line } of readCsv(path))
    rows.push({ cells: cells.length === 1 ? String(cells[0]).split(/\s+/) : cells, line });
  const header = rows.findIndex(({ cells }) => Math.max(...Object.values(findColumns(cells, COLUMNS))) >= 0);
  const { symbol, month } = header < 0 ? { symbol: 0, month: 1 } : findColumns(rows[header]?.cells ?? [], COLUMNS);
  if (symbol < 0) throw new UserError(`${path} has no column "symbol" beside its months`);
  if (month < 0) throw new UserError(`${path} has no column "month" beside its symbols`);
  if (rows.length === header + 1) throw new UserError(`${path} has no series`);
  return rows
    .slice(header + 1)
    .map(({ cells, line }) => routeOf(table, cells[symbol] ?? "", cells[month], `${path} line ${line}: `));
}
