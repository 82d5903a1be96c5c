import { UserError } from "../base/errors.js";
import { writeWhole } from "../base/files.js";
import { Warnings } from "../base/warnings.js";
import { listed } from "../base/words.js";
import { YamlFile } from "../base/yaml/yaml-file.js";
import { readPacked } from "../base/zip.js";
import { loadSite } from "../checklist/site.js";
import type { Result } from "../judge/result.js";
import { describeTotals } from "../report/wording.js";
import { describeShare } from "../run/share.js";
import { readResult } from "../run/stored.js";
import { bind, sheetNamed } from "./bind.js";
import { Captures } from "./captures.js";
import { checkDestination } from "./destination.js";
import { type Discovery, discover } from "./discover.js";
import { mapFrom } from "./map.js";
import { type Placement, plan } from "./plan.js";
import { StepTexts, type Wish } from "./wish.js";
import { formatAddress } from "./xlsx/address.js";
import { edited } from "./xlsx/edit.js";
import { staleFormulas } from "./xlsx/stale.js";
import { Workbook } from "./xlsx/workbook.js";

export interface FillOptions {
  template: string;
  to: string;
  map?: string;
  input?: readonly string[];
  site?: string;
  dryRun?: boolean;
  /** Replace cells that hold something, and the `to` file. */
  overwrite?: boolean;
  /** Replace the `to` file only. */
  replace?: boolean;
}

/** What `fill --json` prints. */
export interface Filling extends Pick<Discovery, "tables" | "unmatchedRows" | "warnings"> {
  template: string;
  to: string;
  written: boolean;
  replaced: boolean;
  verdict: Result["verdict"];
  rehearsal: boolean;
  cells: Placement[];
  unmatchedSteps: string[];
}

/** Writes a run's answers into a copy of the exchange's workbook. */
export async function fill(folder: string, options: FillOptions): Promise<Filling> {
  const { template, to, dryRun = false, overwrite = false, replace = false } = options;
  const result = await readResult(folder);
  const workbook = Workbook.from(await readPacked(template), template);
  const map = options.map === undefined ? undefined : mapFrom(await YamlFile.read(options.map));
  const site = options.site === undefined ? undefined : await loadSite(options.site);
  if (!dryRun) await checkDestination(to, template, replace || overwrite);

  const warnings = new Warnings();
  const { verdict, rehearsal } = result;
  if (rehearsal)
    warnings.add("REHEARSAL: this run was judged on simulated traffic. Its answers are marked so. Do not submit them.");
  if (result.share) warnings.add(`DO NOT SIGN YET: ${describeShare(result.share.lines)}`);
  const texts = new StepTexts(result);
  const sheets =
    map?.tables.map(({ sheet, spot }) => sheetNamed(workbook, sheet, spot)) ??
    workbook.sheets.filter(({ hidden }) => !hidden);
  const found = discover([...new Set(sheets)], result, texts);
  const captures = new Captures(result, options.input ?? [], warnings);
  const bound = await bind(map?.bindings ?? [], workbook, { result, texts, captures, site, warnings });
  const cellOf = ({ sheet, address }: Wish): string => `${sheet.name}!${formatAddress(sheet.areaOf(address).from)}`;
  const mapped = new Set(bound.map(cellOf));
  const wishes = [...found.wishes.filter((wish) => !mapped.has(cellOf(wish))), ...bound];
  if (bound.length === 0 && !wishes.some(({ step }) => step) && !dryRun) throw nothingToFill(template, found, result);

  const { placements, edits, ...planned } = plan(workbook, wishes, { overwrite, rehearsal });
  const unmatched = result.steps.filter((step) => !wishes.some((wish) => wish.step === step));
  for (const warning of [...found.warnings, ...planned.warnings]) warnings.add(warning);
  for (const { sheet, spot } of map?.tables ?? []) {
    const { name } = sheetNamed(workbook, sheet, spot);
    if (!found.tables.some((table) => table.sheet === name)) warnings.add(`no table was found on sheet "${name}"`);
  }
  if (verdict !== "pass") warnings.add(`the run has not passed: ${describeTotals(result.totals)}`);
  const unseen = result.steps.filter(
    ({ id, verdict }) =>
      verdict === "fail" &&
      !placements.some(({ source, action }) => source === `step ${id} verdict` && /write|same/.test(action)),
  );
  if (unseen.length > 0)
    warnings.add(`no result cell shows the failure of ${listed(unseen.map(({ id }) => `step ${id}`))}`);
  if (workbook.entryOf("_xmlsignatures/origin.sigs"))
    warnings.add("the template is digitally signed, and its signature does not hold for a filled copy");

  const stale = staleFormulas(workbook, edits);
  const elsewhere = stale.filter(({ sheet, cell }) => cell.text !== "" && !edits.some((edit) => edit.sheet === sheet));
  for (const { name } of new Set(elsewhere.map(({ sheet }) => sheet)))
    warnings.add(
      `formulas on sheet "${name}" show old results until Excel opens the file for editing; in LibreOffice press Ctrl+Shift+F9`,
    );

  let replaced = false;
  if (!dryRun) {
    // Reading the captures may have taken long.
    replaced = await checkDestination(to, template, replace || overwrite);
    await writeWhole(new Map([[to, edited(workbook, edits, stale)]]));
  }
  return {
    ...{ template, to, written: !dryRun, replaced, verdict, rehearsal },
    tables: found.tables,
    cells: placements,
    unmatchedRows: found.unmatchedRows,
    unmatchedSteps: unmatched.map(({ id }) => id),
    warnings: warnings.list(),
  };
}

function nothingToFill(template: string, { tables, unmatchedRows, warnings }: Discovery, result: Result): UserError {
  if (warnings[0] !== undefined) return new UserError(`nothing in ${template} can be filled: ${warnings[0]}`);
  if (tables.length === 0) {
    return new UserError(
      `${template} has no visible header row with an id column (such as "Test case") and an answer, result or remarks column; name the cells with --map`,
    );
  }
  const rows = unmatchedRows
    .slice(0, 3)
    .map(({ sheet, cell, id, reason }) => `\n  ${sheet}!${cell} "${id}": ${reason}`);
  return new UserError(`no row of ${template} pairs with a step of ${result.checklist.id}${rows.join("")}`);
}
