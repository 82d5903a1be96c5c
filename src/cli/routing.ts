import { UserError } from "../base/errors.js";
import { movesBetween } from "../protocols/opra/routing/table.js";
import { loadTable } from "../protocols/opra/routing/table-file.js";
import { routeOf, routesOf } from "../run/route.js";
import { print, printJson } from "./output.js";

interface RouteFlags {
  table: string;
  month?: string;
  index: boolean;
  file?: string;
  since?: string;
  json: boolean;
}

/** The line of one series, of each in a file, or what has moved since another table. */
export async function printRoutes(symbol: string | undefined, flags: RouteFlags): Promise<void> {
  const table = await loadTable(flags.table);
  const show = (value: unknown, lines: string[]): void => (flags.json ? printJson(value) : print(lines.join("\n")));
  if ((symbol === undefined) === (flags.file === undefined && flags.since === undefined))
    throw new UserError("give a symbol, or --file, or --since");
  if (flags.since !== undefined) {
    const moves = movesBetween(await loadTable(flags.since), table);
    const lines = moves.map(
      ({ from, to, oldLine, newLine }) => `${`${from} to ${to}`.padEnd(34)} line ${oldLine} to line ${newLine}`,
    );
    show(moves, lines.length > 0 ? lines : ["Nothing moves."]);
  } else if (flags.file !== undefined) {
    const routes = await routesOf(table, flags.file);
    show(routes, ["symbol,month,line", ...routes.map(({ symbol, month, line }) => `${symbol},${month ?? ""},${line}`)]);
  } else {
    if (flags.month === undefined && !flags.index)
      throw new UserError("give the series' --month, or --index for the symbol's index messages");
    const route = routeOf(table, symbol ?? "", flags.month);
    show({ ...route, table: table.name }, [`line ${route.line}`]);
  }
}
