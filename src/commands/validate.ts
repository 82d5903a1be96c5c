import { Args, Command, Flags } from "@oclif/core";
import { json } from "../cli/flags.js";

export default class Validate extends Command {
  static override summary =
    "Check a checklist, site file, answers file, map, routing table or layout, pointing at each mistake.";
  static override examples = [
    "certsheet validate december.yaml",
    "certsheet validate site.yaml --checklist opra-failover-2026",
  ];
  static override args = {
    file: Args.string({ description: "A YAML file, or a routing table as CSV.", required: true, ignoreStdin: true }),
  };
  static override flags = {
    checklist: Flags.string({ summary: "The checklist that a site or answers file is for.", helpValue: "CHECKLIST" }),
    json,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Validate);
    const { validate } = await import("../schemas/validate.js");
    const { print, printJson, printWarnings } = await import("../cli/output.js");
    const validation = await validate(args.file, flags.checklist);
    if (flags.json) return printJson(validation);
    printWarnings(validation.warnings);
    print(`${validation.file}: valid ${validation.kind} (${validation.summary})`);
  }
}
