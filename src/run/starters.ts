import { readFile } from "node:fs/promises";
import { UserError } from "../base/errors.js";
import { packaged } from "../base/package.js";
import { YamlFile } from "../base/yaml/yaml-file.js";
import { compile } from "../checklist/compile.js";
import { checklistPath, loadChecklist } from "../checklist/load.js";
import { runSheetOf } from "../report/run-sheet.js";

export type Starter = "checklist" | "site" | "answers";

/** The text of a new file to edit. `from` is the checklist to copy, or to write the file for. */
export async function starterText(kind: Starter, from: string | undefined): Promise<string> {
  if (kind === "checklist" && from !== undefined) return (await YamlFile.read(checklistPath(from))).text;
  if (from === undefined) {
    if (kind === "answers") throw new UserError("an answers file is for one checklist; name it with --from");
    return readFile(packaged(`templates/starters/${kind}.yaml`), "utf8");
  }
  const sheet = runSheetOf(await compile(await loadChecklist(from)));
  const comment = (text: string): string => text.replace(/\s+/g, " ");
  if (kind === "site") {
    const settings = sheet.settings.map(({ name, value, about }) =>
      `  # ${comment(about)}\n  # ${name}: ${comment(value ?? "")}`.trimEnd(),
    );
    const starter = await readFile(packaged("templates/starters/site.yaml"), "utf8");
    return starter.replace(/^settings:\n(?: {2}.*\n)*/m, () => `settings:\n${settings.join("\n")}\n`);
  }
  const steps = sheet.steps.map(({ id, title, boxes }) => {
    const choices = boxes.length > 0 ? boxes.join(" | ") : "pass | fail";
    return `# ${comment(title)}\n${JSON.stringify(id)}:\n  answer: # ${comment(choices)}\n  note:\n`;
  });
  const head = `# The operator's answers for ${sheet.id}. Pass this file with --answers.\n# An answer settles a step that the input leaves open; it never lifts a failure. Blank entries are ignored.\n`;
  return [head, ...steps].join("\n");
}
