import { Command, Flags } from "@oclif/core";
import { outputFlags, site } from "../cli/flags.js";

export default class Demo extends Command {
  static override summary = "Judge a built-in rehearsal and write its answer sheet. Needs no input.";
  static override examples = ["certsheet demo", "certsheet demo --fault zero-quote-missing@8"];
  static override flags = {
    fault: Flags.string({ summary: "Break one thing, to see what a failure looks like.", helpValue: "NAME" }),
    site,
    ...outputFlags,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Demo);
    const { demonstrate } = await import("../cli/demo.js");
    await demonstrate(flags);
  }
}
