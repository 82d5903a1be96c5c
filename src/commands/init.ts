import { writeFile } from "node:fs/promises";
import { Args, Command, Flags } from "@oclif/core";
import { errorCode, fileError, UserError } from "../base/errors.js";
import { json } from "../cli/flags.js";
import { shellWord } from "../report/screen.js";
import type { Starter } from "../run/starters.js";

export default class Init extends Command {
  static override summary = "Start a checklist, a site file, an answers file or a cell map.";
  static override description =
    "The file's first line points editors at its JSON Schema, for completion and checks as you type.";
  static override examples = [
    "certsheet init site --from opra-failover-2026",
    "certsheet init checklist december.yaml --from opra-failover-2026",
    "certsheet init answers --from opra-failover-2026",
    "certsheet init map cells.yaml --from hkex-mmdh",
  ];
  static override args = {
    kind: Args.string({
      description: "What to start.",
      options: ["checklist", "site", "answers", "map"],
      default: "checklist",
      ignoreStdin: true,
    }),
    file: Args.string({ description: "Where to write it. Default: KIND.yaml.", ignoreStdin: true }),
  };
  static override flags = {
    from: Flags.string({ summary: "The checklist to copy, or to write the file for.", helpValue: "CHECKLIST" }),
    json,
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Init);
    const { kind, file = `${kind}.yaml` } = args;
    const { starterText } = await import("../run/starters.js");
    const text = await starterText(kind as Starter, flags.from, file);
    await writeFile(file, text, { flag: "wx" }).catch((error: unknown) => {
      throw errorCode(error) === "EEXIST"
        ? new UserError(`${file} exists already; name another file`)
        : fileError("write", file, error);
    });
    this.log(
      flags.json
        ? JSON.stringify({ kind, file })
        : `Wrote ${file}. Edit it, then check it with: certsheet validate ${shellWord(file)}`,
    );
  }
}
