import { Command, Flags } from "@oclif/core";
import { inputArg, repeatable, site } from "../cli/flags.js";

export default class Decode extends Command {
  static override summary = "Print the messages in captures.";
  static override description =
    "Each line starts with the frame number and the capture time in UTC. A filter takes several values with commas.";
  static override examples = [
    "certsheet decode day.pcap --line 96 --type H/K,H/P",
    "certsheet decode day.pcap --symbol SPY --where strike=450 --stream A --json",
  ];
  static override strict = false;
  static override args = { input: inputArg };
  static override flags = {
    line: Flags.string({ summary: "Only these OPRA lines, such as 1-24,96.", helpValue: "LINES" }),
    stream: Flags.string({ summary: "Only stream A or B.", options: ["A", "B", "a", "b"], helpValue: "A|B" }),
    symbol: Flags.string({ summary: "Only these symbols.", helpValue: "SYMBOLS" }),
    type: Flags.string({
      summary: "Only these categories, or categories and types, such as a,H/K.",
      helpValue: "TYPES",
    }),
    where: Flags.string({
      summary: "Only messages with this value under a key of --json. Repeatable.",
      helpValue: "KEY=VALUE",
      ...repeatable,
    }),
    limit: Flags.integer({ summary: "Stop after this many messages.", min: 1, helpValue: "N" }),
    site,
    json: Flags.boolean({ summary: "Print one JSON object a line." }),
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Decode);
    const { printMessages } = await import("../cli/decoding.js");
    await printMessages(argv as string[], flags);
  }
}
