import { Command, Flags } from "@oclif/core";
import { EXIT } from "../cli/exit.js";
import { inputArg, json, site } from "../cli/flags.js";
import { exportFlags, handlerFile } from "../cli/handler-flags.js";

export default class Compare extends Command {
  static override summary = "Hold your feed handler's own output against the wire.";
  static override description =
    "Exits with 0 if all agrees, 1 on a difference, 2 on bad usage or input, and 3 if some rows could not be compared.";
  static override examples = [
    "certsheet compare session2.pcap --handler decoded.csv --handler closing-books.csv",
    "certsheet compare day.pcap --handler quotes.jsonl --column BidPx=bidPrice --json",
    "certsheet compare logs/ --handler orders.csv",
  ];
  static override strict = false;
  static override args = { input: inputArg };
  static override flags = {
    handler: Flags.string({ ...handlerFile, required: true }),
    ...exportFlags,
    site,
    verbose: Flags.boolean({ char: "v", summary: "Show every difference, and every row that was not compared." }),
    json,
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Compare);
    const { compareInputs } = await import("../run/compare.js");
    const { renderAgreement, renderComparison } = await import("../cli/comparison.js");
    const { screenOf } = await import("../report/screen.js");
    const { print, printJson, printWarnings } = await import("../cli/output.js");
    const { withProgress } = await import("../cli/progress.js");
    const result = await withProgress("Reading", (report) => compareInputs(argv as string[], flags, report));
    const screen = screenOf(process.stdout);
    if (flags.json) printJson(result);
    else {
      for (const comparison of result.exports) print(`${renderComparison(comparison, screen, flags.verbose)}\n`);
      printWarnings(result.warnings);
      print(renderAgreement(result.verdict, screen));
    }
    process.exitCode = EXIT[result.verdict];
  }
}
