import { Command, Flags } from "@oclif/core";
import { inputArg, json } from "../cli/flags.js";

export default class Book extends Command {
  static override summary = "Print an HKEX security's aggregate book, odd lots and broker queues.";
  static override examples = [
    "certsheet book session2.pcap --security 700",
    "certsheet book session2.pcap --security 1234 --at 130 --json",
  ];
  static override strict = false;
  static override args = { input: inputArg };
  static override flags = {
    security: Flags.integer({ summary: "The security's code.", required: true, min: 0, helpValue: "CODE" }),
    at: Flags.integer({
      summary: "After the message with this InternalSeqNum. Default: at the end.",
      min: 0,
      helpValue: "INTERNAL_SEQ",
    }),
    json,
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Book);
    const { readBooks } = await import("../run/book.js");
    const { renderLadder } = await import("../cli/ladder.js");
    const { screenOf } = await import("../report/screen.js");
    const { print, printJson, printWarnings } = await import("../cli/output.js");
    for (const image of await readBooks(argv as string[], [flags])) {
      if (image instanceof Error) throw image;
      printWarnings(image.warnings);
      if (flags.json) printJson(image);
      else print(renderLadder(image, image.internalSeqNum, screenOf(process.stdout)));
    }
  }
}
