import { Zone } from "../../base/zone.js";
import type { Result } from "../../judge/result.js";
import type { Row } from "../../protocols/protocol.js";
import { bytesOf } from "./bytes.js";
import { writeCover } from "./cover.js";
import { COVER, type Layout, type SheetLayout } from "./layout.js";
import { Rows, runsBehind } from "./rows.js";
import { mergeSheets, RUN_COLUMN } from "./runs.js";
import { writeTable } from "./table.js";

/** answer-sheet.xlsx: a cover, then the layout's sheets. */
export async function renderWorkbook(result: Result, layout: Layout): Promise<Uint8Array> {
  // The package's own entry would also load its streaming reader and writer.
  const { default: Workbook } = await import("exceljs/lib/doc/workbook.js");
  const workbook = new Workbook();
  workbook.creator = workbook.lastModifiedBy = "certsheet";
  workbook.created = workbook.modified = new Date(result.judgedAt);
  const zone = new Zone(result.checklist.zone);
  const rows = new Rows(result, zone);
  writeCover(workbook.addWorksheet(COVER), result, layout, zone, rows);
  const add = (sheet: SheetLayout, content: readonly Row[]): void =>
    writeTable(workbook.addWorksheet(sheet.name), sheet, content, result, layout.paper, zone);
  for (const [sheet, content] of mergeSheets(result, zone, rows)) add(sheet, content);
  for (const sheet of layout.sheets) {
    const content = rows.of(sheet.rows, sheet);
    const inRun = result.steps.some(({ section }) => sheet.section?.includes(section ?? "") ?? true);
    // Its "empty" text would claim that the runs saw nothing, where none of them was asked.
    const unbacked = result.runs && sheet.backs && runsBehind(result.steps, sheet).length === 0;
    if (!inRun || unbacked || (content.length === 0 && sheet.empty === undefined)) continue;
    add(result.runs ? { ...sheet, columns: [...sheet.columns, RUN_COLUMN] } : sheet, content);
  }
  return bytesOf(workbook);
}
