import { Command } from "@oclif/core";
import { json } from "../cli/flags.js";

export default class List extends Command {
  static override summary = "List the built-in checklists.";
  static override examples = ["certsheet list", "certsheet list --json"];
  static override flags = { json };

  async run(): Promise<void> {
    const { flags } = await this.parse(List);
    const { catalogue } = await import("../checklist/catalogue.js");
    const entries = await catalogue();
    const width = Math.max(...entries.map(({ id }) => id.length));
    const lines = entries.map(
      ({ id, title, date, steps }) => `${id.padEnd(width)}  ${title} (${steps} steps${date ? `, ${date}` : ""})`,
    );
    this.log(flags.json ? JSON.stringify(entries, null, 2) : lines.join("\n"));
  }
}
