import { Command, Flags } from "@oclif/core";
import { answers, checklistArg, checklistFlags, outputFlags } from "../cli/flags.js";
import { flags as fix } from "../simulate/fix/flags.js";
import { flags as mmdh } from "../simulate/mmdh/flags.js";
import { flags as opra } from "../simulate/opra/flags.js";

const live = { helpGroup: "LIVE", exclusive: ["write"] };

export default class Simulate extends Command {
  static override summary = "Play the exchange's side of a script: live for your application, or into a capture.";
  static override description =
    "Live, it listens and sends on loopback, judges as it goes, and exits like run. The answer sheet is marked REHEARSAL.";
  static override usage = "simulate CHECKLIST [--write NAME.pcapng] [--fault NAME] [FLAGS]";
  static override examples = [
    "certsheet simulate opra-failover-2026 --speed 60",
    "certsheet simulate hkex-mmdh --section 1 --out rehearsal",
    "certsheet simulate nyse-ccg-failure-recovery --client --speed 50",
    "certsheet simulate opra-failover-2026 --list-faults",
    "certsheet simulate opra-failover-2026 --write day.pcapng --fault zero-quote-missing@8",
  ];
  static override args = { checklist: checklistArg };
  static override flags = {
    write: Flags.string({
      summary: "Write the whole script at once with the built-in client, and NAME.site.yaml beside it.",
      helpValue: "NAME.pcapng",
      exclusive: ["out", "answers"],
    }),
    fault: Flags.string({ summary: "Break one thing.", helpValue: "NAME" }),
    "list-faults": Flags.boolean({ summary: "List the faults, and the step that each fails." }),
    seed: Flags.integer({ summary: "The same seed gives the same data.", helpValue: "N", default: 1 }),
    speed: Flags.string({ summary: "Run the script N times as fast. Default: 1.", helpValue: "N", ...live }),
    client: Flags.boolean({ summary: "Run the built-in client in place of your application.", helpGroup: "LIVE" }),
    port: Flags.integer({
      summary: "The first port to listen on; the others follow it. 0 takes any free ones.",
      helpValue: "N",
      min: 0,
      max: 65_500,
      ...live,
    }),
    listen: Flags.string({
      summary: "The address of this machine to listen on. Default: 127.0.0.1.",
      helpValue: "ADDRESS",
      ...live,
    }),
    patience: Flags.string({
      summary: "How long to wait for the client's part in a step. Default: 5m.",
      helpValue: "TIME",
      ...live,
    }),
    delay: Flags.string({ summary: "Wait this long before the script starts.", helpValue: "TIME", ...live }),
    ready: Flags.string({ summary: "Write the addresses as JSON once it is listening.", helpValue: "FILE", ...live }),
    ...checklistFlags,
    answers,
    ...outputFlags,
    ...opra,
    ...mmdh,
    ...fix,
  };

  async run(): Promise<void> {
    const { args, flags, raw } = await this.parse(Simulate);
    const { simulate } = await import("../cli/simulating.js");
    const typed = raw.flatMap((token) => (token.type === "flag" ? [token.flag] : []));
    await simulate({ ...flags, checklist: args.checklist }, { typed, bySide: { opra, mmdh, fix } });
  }
}
