import { dirname, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { UserError } from "../base/errors.js";
import { packaged } from "../base/package.js";
import { YamlFile } from "../base/yaml/yaml-file.js";
import { compile } from "../checklist/compile.js";
import { checklistPath, loadChecklist } from "../checklist/load.js";
import { runSheetOf } from "../report/run-sheet.js";
import { choicesOf } from "../report/wording.js";

export type Starter = "checklist" | "site" | "answers" | "map";

const SCHEMA_LINE = /^#\s*yaml-language-server:.*\n/gm;

/** The text of a new file at `path`, under a line that tells editors where its schema is. */
export async function starterText(kind: Starter, from: string | undefined, path: string): Promise<string> {
  const body = (await bodyOf(kind, from)).replace(SCHEMA_LINE, "");
  return `# yaml-language-server: $schema=${schemaAddress(kind, path)}\n${body}`;
}

/** Relative where certsheet is the project's own dependency, so that the line holds in a colleague's checkout too. */
function schemaAddress(kind: Starter, path: string): string {
  const schema = packaged(`schemas/${kind}.schema.json`);
  const route = relative(dirname(resolve(path)), schema).replaceAll(sep, "/");
  if (!/^(\.\.\/)*node_modules\/\S+$/.test(route)) return pathToFileURL(schema).href;
  return route.startsWith(".") ? route : `./${route}`;
}

async function template(kind: Starter): Promise<string> {
  return (await YamlFile.read(packaged(`templates/starters/${kind}.yaml`))).text;
}

/** `from` is the checklist to copy, or to write the file for. */
async function bodyOf(kind: Starter, from: string | undefined): Promise<string> {
  if (kind === "checklist" && from !== undefined) return (await YamlFile.read(checklistPath(from))).text;
  if (from === undefined) {
    if (kind === "answers") throw new UserError("an answers file is for one checklist; name it with --from");
    return template(kind);
  }
  const sheet = runSheetOf(await compile(await loadChecklist(from)));
  const comment = (text: string): string => text.replace(/\s+/g, " ");
  if (kind === "site") {
    const settings = sheet.settings.map(({ name, value, about }) =>
      `  # ${comment(about)}\n  # ${name}: ${comment(value ?? "")}`.trimEnd(),
    );
    const starter = await template(kind);
    return starter.replace(/^settings:\n(?: {2}.*\n)*/m, () => `settings:\n${settings.join("\n")}\n`);
  }
  if (kind === "map") {
    const cells = sheet.steps.map(
      ({ id, title }, index) =>
        `  # ${comment(title)}\n  Tests!D${index + 2}: { step: ${JSON.stringify(id)}, field: answer }\n`,
    );
    return (await template(kind)).replace(/(?:^ {2}Tests!.*\n)+/m, () => cells.join(""));
  }
  const steps = sheet.steps.map(({ id, title, boxes }) => {
    const choices = choicesOf({ boxes }).join(" | ");
    return `# ${comment(title)}\n${JSON.stringify(id)}:\n  answer: # ${comment(choices)}\n  note:\n`;
  });
  const head = `# The operator's answers for ${sheet.id}. Pass this file with --answers.\n# An answer settles a step that the input leaves open; it never lifts a failure. Blank entries are ignored.\n`;
  return [head, ...steps].join("\n");
}
