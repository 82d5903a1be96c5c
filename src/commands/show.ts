import { Command } from "@oclif/core";
import { checklistArg, checklistFlags, json } from "../cli/flags.js";

export default class Show extends Command {
  static override summary = "Print a checklist as a run sheet to read before the window.";
  static override examples = [
    "certsheet show opra-failover-2026",
    "certsheet show opra-failover-2026 --date 2026-12-12 --only 8",
  ];
  static override args = { checklist: checklistArg };
  static override flags = { ...checklistFlags, json };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Show);
    const { prepare } = await import("../run/prepare.js");
    const { renderRunSheet, runSheetOf } = await import("../report/run-sheet.js");
    const { screenOf } = await import("../report/screen.js");
    const { print, printJson, printWarnings } = await import("../cli/output.js");
    const { checklist, warnings } = await prepare({ ...flags, checklist: args.checklist });
    printWarnings(warnings.list());
    if (flags.json) printJson(runSheetOf(checklist));
    else print(renderRunSheet(checklist, screenOf(process.stdout)));
  }
}
