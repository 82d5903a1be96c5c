import { Args, Command, Flags } from "@oclif/core";
import { outputFlags } from "../cli/flags.js";

export default class Merge extends Command {
  static override summary = "Make one result and test book from several runs of a checklist.";
  static override description =
    "Runs are ordered by the time of their traffic. A later run replaces a step only if it observed it. Exit codes are those of run.";
  static override examples = [
    "certsheet merge session1 session2 session3 session4 session5 --out book",
    "certsheet merge book retest --out book --overwrite",
  ];
  static override strict = false;
  static override args = {
    run_dir: Args.string({ description: "The runs' folders, in any order.", required: true, ignoreStdin: true }),
  };
  static override flags = {
    ...outputFlags,
    "allow-changed-checklist": Flags.boolean({ summary: "Merge though the checklist was edited between the runs." }),
  };

  async run(): Promise<void> {
    const { argv, flags } = await this.parse(Merge);
    const { mergeAndReport } = await import("../cli/merging.js");
    await mergeAndReport(argv as string[], { ...flags, allowChangedChecklist: flags["allow-changed-checklist"] });
  }
}
