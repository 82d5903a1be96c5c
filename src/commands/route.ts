import { Args, Command, Flags } from "@oclif/core";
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
    const { printRoutes } = await import("../cli/routing.js");
    await printRoutes(args.symbol, flags);
  }
}
