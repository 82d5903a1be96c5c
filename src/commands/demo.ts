import { Args, Command, Flags } from "@oclif/core";
import { outputFlags, site } from "../cli/flags.js";

export default class Demo extends Command {
  static override summary = "Rehearse OPRA, HKEX and the CCG, and write their answer sheets. Needs no input.";
  static override examples = [
    "certsheet demo",
    "certsheet demo hkex-mmdh",
    "certsheet demo --fault zero-quote-missing@8",
  ];
  static override args = {
    checklist: Args.string({ description: "Only this checklist.", ignoreStdin: true }),
  };
  static override flags = {
    fault: Flags.string({ summary: "Break one thing, to see what a failure looks like.", helpValue: "NAME" }),
    site,
    ...outputFlags,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Demo);
    const { demonstrate } = await import("../cli/demo.js");
    await demonstrate({ ...flags, ...args });
  }
}
