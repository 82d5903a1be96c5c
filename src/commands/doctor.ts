import { Args, Command, Flags } from "@oclif/core";
import { checklistArg, checklistFlags, json } from "../cli/flags.js";

export default class Doctor extends Command {
  static override summary = "Check the set-up on the day before a test, and print the capture command.";
  static override description =
    "Give it a short trial capture, from any day. It judges nothing, writes nothing and sends nothing. " +
    "Exits with 0 if it found nothing to mend, 1 on a problem, 2 on bad usage or input, and 3 if it has only warnings or could not check something.";
  static override examples = [
    "certsheet doctor opra-failover-2026 --date 2026-12-12 --interface eth1",
    "certsheet doctor opra-failover-2026 trial.pcap --date 2026-12-12 --site site.yaml --interface eth1 --out /data",
    "certsheet doctor hkex-mmdh trial.pcap --section 2",
    "certsheet doctor nyse-ccg-failure-recovery logs/ --site site.yaml --json",
  ];
  static override strict = false;
  static override args = {
    checklist: checklistArg,
    input: Args.string({ description: 'Trial captures, FIX logs, folders of them, or "-".', ignoreStdin: true }),
  };
  static override flags = {
    ...checklistFlags,
    interface: Flags.string({ summary: "The interface that you will capture on.", helpValue: "NAME" }),
    out: Flags.string({ summary: "The folder that will take the capture. Default: this one.", helpValue: "DIR" }),
    json,
  };

  async run(): Promise<void> {
    const { args, argv, flags } = await this.parse(Doctor);
    const { examineAndReport } = await import("../cli/examining.js");
    await examineAndReport({ ...flags, checklist: args.checklist }, argv.slice(1) as string[]);
  }
}
