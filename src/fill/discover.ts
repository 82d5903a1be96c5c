import { listed } from "../base/words.js";
import type { Result } from "../judge/result.js";
import { type KnownIds, readIds } from "./ids.js";
import { idColumns, type Table, tablesOf } from "./tables.js";
import type { StepField, StepTexts, Wish } from "./wish.js";
import { columnName, covers, formatAddress } from "./xlsx/address.js";
import type { Cell, Sheet } from "./xlsx/sheet.js";

export interface UnmatchedRow {
  sheet: string;
  cell: string;
  id: string;
  reason: string;
}

export interface Discovery {
  /** The columns taken for each field, by letter. */
  tables: { sheet: string; headerRow: number; columns: Record<string, string> }[];
  wishes: Wish[];
  unmatchedRows: UnmatchedRow[];
  warnings: string[];
}

interface IdRow {
  sheet: Sheet;
  cell: Cell;
  ids: string[];
  targets: [StepField, number][];
}

const decides = ({ targets }: IdRow): boolean => targets.some(([field]) => field === "answer" || field === "verdict");

/** Finds the tables on these sheets and pairs their rows with the run's steps. */
export function discover(sheets: readonly Sheet[], result: Result, texts: StepTexts): Discovery {
  const known: KnownIds = new Map([
    ...result.checklist.omitted.map((id) => [id, undefined] as const),
    ...result.steps.map(({ id, title }) => [id, title] as const),
  ]);
  const found: Discovery = { tables: [], wishes: [], unmatchedRows: [], warnings: [] };
  const rows = sheets.flatMap(tablesOf).flatMap((table) => rowsOf(table, known, found));
  const placeOf = ({ sheet, cell }: IdRow): string => `${sheet.name}!${formatAddress(cell)}`;
  const certain = rows.filter(({ ids }) => ids.length === 1 && known.has(ids[0] as string));
  for (const row of rows) {
    const { sheet, cell, ids, targets } = row;
    const step = result.steps.find(({ id }) => id === ids[0]);
    const namesakes = step ? certain.filter((other) => other !== row && other.ids[0] === step.id) : [];
    // A side list that only takes remarks does not put the row that takes the result in doubt.
    const twins = namesakes.filter((other) => decides(other) || !decides(row));
    let reason: string | undefined;
    if (ids.length > 1) reason = `this number could be ${listed(ids, "or")}; type it as text, or use --map`;
    else if (!step) reason = known.has(ids[0] ?? "") ? "the run left this step out" : "the run has no such step";
    else if (twins.length > 0) reason = `the same id is in ${listed(twins.map(placeOf), "and", 3)}; use --map`;
    const id = ids.length === 1 ? (ids[0] as string) : cell.text;
    if (reason) found.unmatchedRows.push({ sheet: sheet.name, cell: formatAddress(cell), id, reason });
    for (const [field, column] of targets) {
      const address = { row: cell.row, column };
      // A row with no partner still claims its cells, so that a pass is not written into one merged across it.
      const content = step && !reason ? texts.content(step, field) : { source: `row ${cell.row}`, value: "" };
      found.wishes.push({ ...content, sheet, address });
    }
  }
  return found;
}

function rowsOf(table: Table, known: KnownIds, found: Discovery): IdRow[] {
  const { sheet } = table;
  const targets = targetsOf(table, found.warnings);
  // A cell merged across the columns to fill is a section's title.
  const isTitle = (cell: Cell): boolean =>
    targets.some(([, column]) => covers(sheet.areaOf(cell), { row: cell.row, column }));
  const readings = idColumns(table).map((column) => {
    const cells = table.rows
      .flatMap((row) => sheet.cell({ row, column }) ?? [])
      .filter((cell) => cell.text.trim() !== "" && sheet.areaOf(cell).from.row === cell.row && !isTitle(cell));
    const ids = readIds(cells, known);
    const matches = ids.filter((each) => each.some((id) => known.has(id))).length;
    // Short labels with digits are ids even if none is ours, and then a running number must not stand in for them.
    const labels = cells.filter(({ text }) => /^\S{0,11}\d\S{0,4}$/.test(text.trim())).length;
    return { column, cells, ids, matches, named: table.columns.id?.includes(column) && matches + labels > 0 };
  });
  const named = readings.filter((reading) => reading.named);
  const [best] = (named.length > 0 ? named : readings).toSorted((a, b) => b.matches - a.matches);
  if (!best || best.cells.length === 0) return [];
  const columns = [["id", best.column] as const, ...targets].map(([field, column]) => [field, columnName(column)]);
  found.tables.push({ sheet: sheet.name, headerRow: table.header, columns: Object.fromEntries(columns) });
  return best.cells.map((cell, index) => ({ sheet, cell, ids: best.ids[index] ?? [], targets }));
}

function targetsOf({ sheet, header, columns }: Table, warnings: string[]): [StepField, number][] {
  const result = columns.verdict ?? columns.status;
  const offered: [StepField, number[] | undefined][] = [
    ["answer", columns.answer],
    ["observed", result && columns.actual],
    ["verdict", result ?? columns.actual],
    ["evidence", columns.remarks && columns.evidence],
    ["remarks", columns.remarks ?? columns.evidence],
  ];
  return offered.flatMap(([field, candidates = []]): [StepField, number][] => {
    if (candidates.length < 2) return candidates.map((column) => [field, column]);
    const letters = listed(candidates.map(columnName));
    warnings.push(
      `${sheet.name} row ${header}: columns ${letters} could each take the ${field}, so none does; use --map`,
    );
    return [];
  });
}
