import { Args, Command, Flags } from "@oclif/core";
import { json, repeatable } from "../cli/flags.js";

export default class Pack extends Command {
  static override summary = "Put a run's submission in one zip, or check such a zip.";
  static override description =
    "The zip has the sheet, the report, the result, the checklist as it was used, SHA-256 of each input, and the evidence with passwords blanked. --verify exits with 0 if the pack is intact, and 1 if it is not.";
  static override examples = [
    "certsheet pack book",
    "certsheet pack book --add filled.xlsx --input archive/captures --to submission.zip",
    "certsheet pack --verify submission.zip --input archive/captures",
  ];
  static override args = {
    run_dir: Args.string({ description: "A run's folder; with --verify, a pack.", required: true, ignoreStdin: true }),
  };
  static override flags = {
    to: Flags.string({ summary: "The zip to write. Default: RUN_DIR.zip.", helpValue: "FILE", aliases: ["out"] }),
    input: Flags.string({
      summary: "An input of the run, or a folder of them, that has moved or is to be verified. Repeatable.",
      helpValue: "PATH",
      ...repeatable,
    }),
    add: Flags.string({ summary: "A further file, packed as it is. Repeatable.", helpValue: "FILE", ...repeatable }),
    force: Flags.boolean({ summary: "Pack a rehearsal, or a run that has not passed." }),
    "allow-missing": Flags.boolean({ summary: "Pack without the evidence of inputs that are gone." }),
    overwrite: Flags.boolean({ summary: "Replace an existing zip." }),
    verify: Flags.boolean({
      summary: "Check a pack, and write nothing.",
      exclusive: ["to", "add", "force", "allow-missing", "overwrite"],
    }),
    json,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Pack);
    const { packAndReport, verifyAndReport } = await import("../cli/packing.js");
    if (flags.verify) await verifyAndReport(args.run_dir, flags);
    else await packAndReport(args.run_dir, { ...flags, allowMissing: flags["allow-missing"] });
  }
}
