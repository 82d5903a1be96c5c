import { statSync } from "node:fs";
import { UserError } from "../base/errors.js";
import { Warnings } from "../base/warnings.js";
import { counted } from "../base/words.js";
import { conform } from "../base/yaml/shape.js";
import { Spot, YamlFile } from "../base/yaml/yaml-file.js";
import { answersFrom, answersSchema } from "../checklist/answers.js";
import { compile } from "../checklist/compile.js";
import { checklistFrom, checklistPath, includedBy, loadChecklist } from "../checklist/load.js";
import type { Checklist } from "../checklist/model.js";
import { librarySchema } from "../checklist/schema.js";
import { applySite, declaredSettings, settingValues } from "../checklist/settings.js";
import { siteFrom } from "../checklist/site.js";
import { mapFrom } from "../fill/map.js";
import { loadTable, tableFrom } from "../protocols/opra/routing/table-file.js";
import { loadProtocol, PROTOCOL_IDS } from "../protocols/registry.js";
import { layoutFrom, loadLayout } from "../report/workbook/layout.js";

export type FileKind = "checklist" | "shared checks" | "site file" | "answers" | "map" | "layout" | "routing table";

export interface Validation {
  file: string;
  valid: true;
  kind: FileKind;
  summary: string;
  warnings: string[];
}

/** Told by the keys at the top, most distinctive first, so that one misspelt key does not hide the kind. */
const SIGNS: readonly (readonly [FileKind, readonly string[]])[] = [
  ["routing table", ["ranges", "otherline"]],
  ["map", ["cells", "tables"]],
  ["layout", ["sheets", "paper"]],
  ["checklist", ["steps", "zone", "id"]],
  ["shared checks", ["define", "protocol"]],
  ["site file", ["firm", "sources", "lines", "settings"]],
];

function kindOf({ data }: YamlFile): FileKind {
  const keys = typeof data === "object" && data !== null ? Object.keys(data).map((key) => key.toLowerCase()) : [];
  const signed = SIGNS.find(([, signs]) => signs.some((sign) => keys.includes(sign)))?.[0];
  return signed ?? (keys.some((key) => /\d/.test(key)) ? "answers" : "site file");
}

/** Checks any file that users type, and throws its mistakes. Site and answers files are held against `against`. */
export async function validate(name: string, against?: string): Promise<Validation> {
  if (/\.(csv|tsv)$/i.test(name)) {
    return {
      file: name,
      valid: true,
      kind: "routing table",
      summary: counted((await loadTable(name)).ranges.length, "range"),
      warnings: [],
    };
  }
  const file = await YamlFile.read(statSync(name, { throwIfNoEntry: false })?.isFile() ? name : checklistPath(name));
  const kind = kindOf(file);
  const warnings = new Warnings();
  if (against !== undefined && kind !== "site file" && kind !== "answers")
    warnings.add("--checklist is for site and answers files, and was not used");
  const summary = await CHECKS[kind](file, against, warnings);
  return { file: name, valid: true, kind, summary, warnings: warnings.list() };
}

/** Only a warning, since a file that a setting names, such as a nightly one, may be yet to come. */
async function tryNamedFiles({ protocol, settings }: Checklist, warnings: Warnings): Promise<void> {
  await protocol.load?.(settingValues(settings)).catch((error: unknown) => {
    if (!(error instanceof UserError)) throw error;
    warnings.add(`a run would stop: ${error.message}`);
  });
}

type Validator = (file: YamlFile, against: string | undefined, warnings: Warnings) => Promise<string>;

const CHECKS: Readonly<Record<FileKind, Validator>> = {
  async checklist(file, _against, warnings) {
    const checklist = await compile(await checklistFrom(file));
    const { steps, layout, protocol } = checklist;
    await tryNamedFiles(checklist, warnings);
    await loadLayout(layout, protocol);
    return `${counted(steps.length, "step")}, ${counted(steps.flatMap(({ checks }) => checks).length, "check")}`;
  },
  async "shared checks"(file, _against, warnings) {
    const library = { text: conform(file, librarySchema), spot: new Spot(file) };
    declaredSettings(await loadProtocol(library.text.protocol), [...(await includedBy(library)), library]);
    warnings.add(
      "its events and parameters are checked where they are used; validate a checklist that includes it too",
    );
    return counted(Object.keys(library.text.define ?? {}).length, "definition");
  },
  async "site file"(file, against, warnings) {
    const site = await siteFrom(file);
    if (against !== undefined) {
      await tryNamedFiles(await compile(await loadChecklist(against), { site }, warnings), warnings);
    } else if (site.settings.length > 0) {
      const protocols = await Promise.all(PROTOCOL_IDS.map(loadProtocol));
      applySite(new Map(protocols.flatMap((protocol) => [...declaredSettings(protocol, [])])), site, new Warnings());
      if (site.settings.some(({ name }) => !site.elsewhere.has(name)))
        warnings.add("add --checklist to check all of its settings");
    }
    return `${counted(site.addresses.lines?.length ?? 0, "line")}, ${counted(site.settings.length, "setting")}`;
  },
  async answers(file, against, warnings) {
    if (against === undefined) {
      warnings.add("add --checklist to check its step ids and answers");
      const entries = Object.values(conform(file, answersSchema));
      return counted(entries.filter((entry) => Object.values(entry).some((text) => text?.trim())).length, "answer");
    }
    return counted(answersFrom(file, (await compile(await loadChecklist(against))).steps).size, "answer");
  },
  async "routing table"(file) {
    return counted(tableFrom(file).ranges.length, "range");
  },
  async map(file) {
    const { tables, bindings } = mapFrom(file);
    return `${counted(tables.length, "table")}, ${counted(bindings.length, "cell")}`;
  },
  async layout(file) {
    const protocols = await Promise.all(PROTOCOL_IDS.map(loadProtocol));
    return counted(
      layoutFrom(file, Object.assign({}, ...protocols.map(({ tables }) => tables))).sheets.length,
      "sheet",
    );
  },
};
