import { Command, Flags } from "@oclif/core";
import { answers, checklistArg, checklistFlags, inputArg, outputFlags } from "../cli/flags.js";
import { exportFlags, handlerFile } from "../cli/handler-flags.js";

export default class Run extends Command {
  static override summary = "Judge captures or logs against a checklist, and write the answer sheet.";
  static override description =
    "Exits with 0 if every step passed, 1 if one failed, 2 on bad usage or input, and 3 if some are undecided.";
  static override examples = [
    "certsheet run opra-failover-2026 day.pcap",
    "certsheet run opra-failover-2026 a.pcap.gz b.pcap.gz --site site.yaml --out july",
    "certsheet run opra-failover-2026 rotated/ --date 2026-12-12 --only 7-8",
    "certsheet run hkex-mmdh session2.pcap --section 2",
    "certsheet run hkex-mmdh session2.pcap --section 2 --handler decoded.csv --handler closing-books.csv",
    "certsheet run nyse-ccg-failure-recovery logs/ --set availabilityTag=9901 --set unavailableValue=0 --ask",
    "zstd -dc day.pcap.zst | certsheet run opra-failover-2026 - --json",
  ];
  static override strict = false;
  static override args = { checklist: checklistArg, input: inputArg };
  static override flags = {
    ...checklistFlags,
    answers,
    lines: Flags.string({
      summary: "Judge only these OPRA lines, as a share for merge to join with the rest.",
      helpValue: "LINES",
    }),
    ask: Flags.boolean({
      summary: "At a terminal, ask about what is pending, and save the answers in the run's folder.",
    }),
    handler: Flags.string(handlerFile),
    ...exportFlags,
    ...outputFlags,
  };

  async run(): Promise<void> {
    const { args, argv, flags } = await this.parse(Run);
    const { prepare } = await import("../run/prepare.js");
    const { defaultFolder } = await import("../report/folder.js");
    const { judgeAndReport } = await import("../cli/judging.js");
    const { withThrift } = await import("../cli/thrift.js");
    await withThrift(async () => {
      const prepared = await prepare({ ...flags, checklist: args.checklist });
      const folder = flags.out ?? defaultFolder(prepared.checklist.id);
      await judgeAndReport(prepared, argv.slice(1) as string[], folder, flags);
    });
  }
}
