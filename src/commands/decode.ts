import { Command, Flags } from "@oclif/core";
import { inputArg, repeatable, site } from "../cli/flags.js";

export default class Decode extends Command {
  static override summary = "Print the messages in captures.";
  static override description =
    "Each line starts with the frame number and the capture time in UTC. A filter takes several values with commas.";
  static override examples = [
    "certsheet decode day.pcap --line 96 --type H/K,H/P",
    "certsheet decode day.pcap --symbol SPY --where strike=450 --stream A --json",
    "certsheet decode session2.pcap --security 700 --type 52 --seq 100-900 --csv > tickers.csv",
  ];
  static override strict = false;
  static override args = { input: inputArg };
  static override flags = {
    line: Flags.string({ summary: "Only these OPRA lines, such as 1-24,96.", helpValue: "LINES" }),
    stream: Flags.string({ summary: "Only stream A or B.", options: ["A", "B", "a", "b"], helpValue: "A|B" }),
    symbol: Flags.string({ summary: "Only these symbols.", helpValue: "SYMBOLS" }),
    type: Flags.string({
      summary: "Only these message types: a or H/K in OPRA, 53 in MMDH, 8 in FIX.",
      helpValue: "TYPES",
    }),
    security: Flags.string({ summary: "Only these HKEX security codes.", helpValue: "CODES" }),
    seq: Flags.string({
      summary: "Only these sequence numbers, such as 100-200. For MMDH, InternalSeqNum.",
      helpValue: "RANGES",
    }),
    from: Flags.string({ summary: "From this time, such as 14:26:30 (UTC) or 10:26:30-04:00.", helpValue: "TIME" }),
    to: Flags.string({ summary: "Until just before this time.", helpValue: "TIME" }),
    where: Flags.string({
      summary: "Only messages with this value under a key of --json. Repeatable.",
      helpValue: "KEY=VALUE",
      ...repeatable,
    }),
    limit: Flags.integer({ summary: "Stop after this many messages.", min: 1, helpValue: "N" }),
    site,
    json: Flags.boolean({ summary: "Print one JSON object a line.", exclusive: ["csv"] }),
    csv: Flags.boolean({ summary: "Print CSV." }),
    columns: Flags.string({
      summary: "The CSV's columns, as keys of --json. Default: all.",
      helpValue: "KEYS",
      dependsOn: ["csv"],
    }),
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Decode);
    const { printMessages } = await import("../cli/decoding.js");
    await printMessages(argv as string[], flags);
  }
}
