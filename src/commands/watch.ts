import { Args, Command, Flags } from "@oclif/core";
import { answers, checklistArg, checklistFlags, outputFlags, repeatable } from "../cli/flags.js";

export default class Watch extends Command {
  static override summary = "Judge a test window live, and record it.";
  static override description =
    "At a terminal it shows the script's progress and takes answers and notes; elsewhere it prints a line for each change. It exits as run does.";
  static override examples = [
    "sudo tcpdump -U -w - -i eth1 udp | certsheet watch opra-failover-2026 -",
    "certsheet watch opra-failover-2026 --join eth1 --lines 1-24 --out july",
    "certsheet watch hkex-mmdh --section 3 --tap 9001=192.0.2.10:9001",
    "certsheet watch nyse-ccg-failure-recovery --site site.yaml --follow logs/",
    "certsheet watch opra-failover-2026 --out july --resume",
  ];
  static override args = {
    checklist: checklistArg,
    input: Args.string({ description: '"-" reads a capture or a log from a pipe.', ignoreStdin: true }),
  };
  static override flags = {
    interface: Flags.string({
      char: "i",
      summary: "Capture on this interface, with tcpdump or dumpcap.",
      helpValue: "IF",
    }),
    filter: Flags.string({
      summary: "The capture filter, in place of the built-in one.",
      helpValue: "EXPRESSION",
      dependsOn: ["interface"],
    }),
    follow: Flags.string({
      summary: "Growing captures or FIX logs, or folders of them.",
      helpValue: "FILE",
      multiple: true,
    }),
    join: Flags.string({ summary: "Join OPRA's groups on this interface, by name or address.", helpValue: "IF" }),
    lines: Flags.string({ summary: "Only these OPRA lines, such as 1-24.", helpValue: "LINES" }),
    tap: Flags.string({
      summary: "Relay TCP from [HOST:]PORT to HOST:PORT. Repeatable.",
      helpValue: "LISTEN=UPSTREAM",
      ...repeatable,
    }),
    until: Flags.string({
      summary: "Stop at this time on the exchange's clock (11:00), or after this long (90m).",
      helpValue: "TIME",
    }),
    resume: Flags.boolean({
      summary: "Carry on the watch in --out, with its sources and options unless others are given.",
    }),
    ...checklistFlags,
    answers,
    out: outputFlags.out,
    verbose: outputFlags.verbose,
    json: Flags.boolean({ summary: "Print a JSON object for each change, and the result last." }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Watch);
    if (args.input !== undefined && args.input !== "-")
      this.error(`watch takes no file by itself; use --follow ${args.input} while it grows, or certsheet run`);
    const { watchAndReport } = await import("../cli/watching.js");
    await watchAndReport(args.checklist, { ...flags, pipe: args.input === "-" });
  }
}
