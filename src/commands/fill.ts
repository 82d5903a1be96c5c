import { Args, Command, Flags } from "@oclif/core";
import { json, repeatable, site } from "../cli/flags.js";

export default class Fill extends Command {
  static override summary = "Write a run's answers into a copy of the exchange's own workbook.";
  static override examples = [
    "certsheet fill saturday --template answer-book.xlsx --to filled.xlsx --dry-run",
    "certsheet fill saturday --template answer-book.xlsx --to filled.xlsx",
    "certsheet fill saturday --template answer-book.xlsm --map cells.yaml --input captures --to filled.xlsm",
  ];
  static override args = {
    run_dir: Args.string({ description: "A run's folder.", required: true, ignoreStdin: true }),
  };
  static override flags = {
    template: Flags.string({
      summary: "The exchange's workbook, .xlsx or .xlsm. It is never changed.",
      required: true,
      helpValue: "FILE",
    }),
    to: Flags.string({ summary: "The filled copy to write.", required: true, helpValue: "FILE" }),
    map: Flags.string({ summary: "What goes in which cell. Default: go by the sheets' headers.", helpValue: "FILE" }),
    input: Flags.string({
      summary: "A capture of the run, or a folder of them, that has moved. Repeatable.",
      helpValue: "PATH",
      dependsOn: ["map"],
      ...repeatable,
    }),
    site,
    "dry-run": Flags.boolean({ summary: "Show what would go where, and write nothing." }),
    overwrite: Flags.boolean({ summary: "Replace cells that hold something, and an existing --to file." }),
    replace: Flags.boolean({ summary: "Replace an existing --to file, but no cell of the template." }),
    json,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Fill);
    const { fill } = await import("../fill/fill.js");
    const { renderFilling } = await import("../cli/filling.js");
    const { screenOf } = await import("../report/screen.js");
    const { print, printJson, printWarnings } = await import("../cli/output.js");
    const filling = await fill(args.run_dir, { ...flags, dryRun: flags["dry-run"] });
    if (flags.json) printJson(filling);
    else print(renderFilling(filling, screenOf(process.stdout)));
    printWarnings(filling.warnings);
  }
}
