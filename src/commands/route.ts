import { Args, Command, Flags } from "@oclif/core";
import { UserError } from "../base/errors.js";
import { json } from "../cli/flags.js";

export default class Route extends Command {
  static override summary = "Find the OPRA line of a series, or list what moves between two tables.";
  static override examples = [
    "certsheet route TSLA --month M --table 2020-04-06",
    "certsheet route SPX --index",
    "certsheet route --file series.csv --table ours.csv",
    "certsheet route --since 2020-03-09 --table 2020-04-06",
  ];
  static override args = { symbol: Args.string({ description: "The security symbol.", ignoreStdin: true }) };
  static override flags = {
    month: Flags.string({
      summary: "The expiration month code: A to L for calls, M to X for puts.",
      helpValue: "CODE",
      exclusive: ["index", "file", "since"],
    }),
    index: Flags.boolean({ summary: "The line of the symbol's index messages." }),
    file: Flags.string({
      summary: "A CSV file with a symbol and a month code on each row.",
      helpValue: "FILE",
      exclusive: ["since"],
    }),
    since: Flags.string({ summary: "List what --table has moved since this table.", helpValue: "TABLE" }),
    table: Flags.string({
      summary: "2020-03-09, 2020-04-06, extended, or a YAML or CSV file.",
      default: "2020-04-06",
      helpValue: "TABLE",
    }),
    json,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Route);
    const { loadTable } = await import("../protocols/opra/routing/table-file.js");
    const { movesBetween } = await import("../protocols/opra/routing/table.js");
    const { routeOf, routesOf } = await import("../run/route.js");
    const table = await loadTable(flags.table);
    const show = (value: unknown, lines: string[]): void =>
      this.log(flags.json ? JSON.stringify(value, null, 2) : lines.join("\n"));
    if ((args.symbol === undefined) === (flags.file === undefined && flags.since === undefined))
      throw new UserError("give a symbol, or --file, or --since");
    if (flags.since !== undefined) {
      const moves = movesBetween(await loadTable(flags.since), table);
      const lines = moves.map(
        ({ from, to, oldLine, newLine }) => `${`${from} to ${to}`.padEnd(34)} line ${oldLine} to line ${newLine}`,
      );
      show(moves, lines.length > 0 ? lines : ["Nothing moves."]);
    } else if (flags.file !== undefined) {
      const routes = await routesOf(table, flags.file);
      show(routes, [
        "symbol,month,line",
        ...routes.map(({ symbol, month, line }) => `${symbol},${month ?? ""},${line}`),
      ]);
    } else {
      if (flags.month === undefined && !flags.index)
        throw new UserError("give the series' --month, or --index for the symbol's index messages");
      const route = routeOf(table, args.symbol ?? "", flags.month);
      show({ ...route, table: table.name }, [`line ${route.line}`]);
    }
  }
}
