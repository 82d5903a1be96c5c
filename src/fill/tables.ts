import { plain } from "./words.js";
import type { Cell, Sheet } from "./xlsx/sheet.js";

/** What a column is for. `actual` is "Actual result": the result if there is no other, and else what was observed. */
export type Role = "id" | "number" | "answer" | "verdict" | "status" | "actual" | "evidence" | "remarks";

export interface Table {
  sheet: Sheet;
  header: number;
  /** Every column under a heading of each role, left to right. */
  columns: Partial<Record<Role, number[]>>;
  rows: number[];
}

const WHOSE = "((your|client|clients|client s|participant|participant s|firm|firm s|vendor|tester|test|step|case) )*";
const NUMBER = "(id|no|num|nr|number|ref|reference|#)";
const HEADINGS: readonly (readonly [Role, RegExp])[] = [
  ["id", new RegExp(`^((test ?)?(case|condition|step|scenario|item)s?|test|tc|check)( ?${NUMBER})?$`)],
  ["id", /^(id|ref|ref no|reference|(測試|测试)?(編號|编号|項目|项目))$/],
  ["number", /^(no|num|nr|number|#|s n|s no|sl no|sr no|序號|序号)$/],
  ["answer", new RegExp(`^${WHOSE}(answers?|responses?|reply|答案)$`)],
  ["verdict", new RegExp(`^${WHOSE}((results?|status) )?(pass(ed)? (or )?fail(ed)?( n a| na)?|p f|verdict)$`)],
  ["verdict", new RegExp(`^${WHOSE}(results?|outcome|(測試|测试)?(結果|结果))$`)],
  ["status", new RegExp(`^${WHOSE}status$`)],
  ["actual", /^(actual|observed)( (test )?(results?|outcome|behaviou?r))?$/],
  ["evidence", new RegExp(`^${WHOSE}evidence$`)],
  ["remarks", new RegExp(`^${WHOSE}((remarks?|comments?|notes?|observations?|evidence|備註|备注)( and | or | |$))+$`)],
];

/** Columns that say what should happen, or that the exchange fills in itself. */
const NOT_OURS = /\b(expected|use only|official|internal|reviewer|(exchange|office|hkex|opra|siac)( s)?)\b|預期|预期/;

function roleOf(heading: string): Role | undefined {
  if (heading.length > 120 || NOT_OURS.test(plain(heading))) return undefined;
  const bare = heading.normalize("NFKC").replace(/\(.*?\)|\[.*?\]/gs, " ");
  const forms = [bare, bare.split("\n")[0] ?? "", heading].map(plain);
  return HEADINGS.find(([, wording]) => forms.some((form) => wording.test(form)))?.[0];
}

/** Each header row of a sheet, with the rows under it as far as the next. */
export function tablesOf(sheet: Sheet): Table[] {
  const tables: Table[] = [];
  let open: Table | undefined;
  let above: Cell[] = [];
  for (const [row, { cells }] of sheet.rows) {
    // A heading merged over two rows is a heading of both.
    const seen = [...above.filter((cell) => sheet.areaOf(cell).to.row >= row), ...cells.values()];
    above = seen.filter(({ text, numeric }) => !numeric && roleOf(text) !== undefined);
    const columns = columnsOf(sheet, above);
    const { id = [], number = [], ...others } = columns;
    if (id.length + number.length > 0 && Object.keys(others).length > 0) {
      open = { sheet, header: row, columns, rows: [] };
      tables.push(open);
    } else if ([...id, ...number].some((column) => idColumns(open).includes(column))) {
      // Another table starts here, with nothing to fill in.
      open = undefined;
    } else {
      open?.rows.push(row);
    }
  }
  return tables.filter(({ rows }) => rows.length > 0);
}

/** A running number is the last resort. */
export function idColumns(table: Table | undefined): number[] {
  return [...(table?.columns.id ?? []), ...(table?.columns.number ?? [])];
}

function columnsOf(sheet: Sheet, headings: readonly Cell[]): Table["columns"] {
  const columns: Table["columns"] = {};
  const sorted = headings.toSorted((a, b) => a.column - b.column);
  for (const { row, column, text } of sorted) {
    // "For exchange use" may stand over a group of columns. A title starts at the table's left edge or before it.
    const over = { row: row - 1, column };
    const grouped = sheet.areaOf(over).from.column > (sorted[0]?.column ?? 0);
    if (grouped && NOT_OURS.test(plain(sheet.textAt(over)))) continue;
    const role = roleOf(text) as Role;
    // "Result" over "Pass" and "Fail" is a pair of tick boxes, and the first of them must not get every verdict.
    const { to } = sheet.areaOf({ row, column });
    const under = [column, to.column].map((each) => sheet.cell({ row: to.row + 1, column: each })?.text.trim());
    if (to.column > column && under.every(Boolean)) continue;
    columns[role] = [...(columns[role] ?? []), column];
  }
  return columns;
}
