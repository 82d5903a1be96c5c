import type { Cell, Worksheet } from "exceljs";
import type { Scalar } from "../../base/values.js";
import type { Zone } from "../../base/zone.js";
import type { Result, Verdict } from "../../judge/result.js";
import type { Row } from "../../protocols/protocol.js";
import type { ColumnLayout, Layout, SheetLayout } from "./layout.js";
import {
  BODY,
  COUNT,
  fitHeight,
  NUMBER,
  SEQUENCE,
  setHeader,
  setText,
  setUpPage,
  setVerdict,
  TEXT,
  TITLE,
} from "./style.js";

const HEADER_ROW = 2;

/** A title, a header that stays in view and on every printed page, and the rows. */
export function writeTable(
  sheet: Worksheet,
  layout: SheetLayout,
  rows: readonly Row[],
  result: Result,
  paper: Layout["paper"],
  zone: Zone,
): void {
  const { columns } = layout;
  const [first] = result.inputs;
  // The runs of a merged book may be of several days, so its times carry their dates.
  const date = result.checklist.date ?? (first?.from && !result.runs ? zone.date(first.from) : null);
  sheet.columns = columns.map(({ width }) => ({ width }));
  sheet.views = [{ state: "frozen", xSplit: 1, ySplit: HEADER_ROW, showGridLines: false }];
  setUpPage(sheet, result, paper, "landscape");
  sheet.pageSetup.printTitlesRow = `${HEADER_ROW}:${HEADER_ROW}`;
  const title = sheet.getCell(1, 1);
  setText(title, `${result.rehearsal ? "REHEARSAL: " : ""}${layout.title ?? layout.name}`);
  title.font = TITLE;
  columns.forEach(({ header }, index) => {
    setHeader(sheet.getCell(HEADER_ROW, index + 1), header.replace("{zone}", zone.label));
  });
  rows.forEach((row, at) => {
    columns.forEach((column, index) => {
      const cell = sheet.getCell(HEADER_ROW + 1 + at, index + 1);
      cell.style = TEXT;
      setValue(cell, row[column.value] ?? null, column, zone, date);
    });
  });
  sheet.eachRow((row, number) => (number > 1 ? fitHeight(row) : Object.assign(row, { height: 24 })));
  if (rows.length > 0) return;
  const note = sheet.getCell(HEADER_ROW + 1, 1);
  setText(note, layout.empty ?? "");
  note.font = { ...BODY, italic: true };
}

function setValue(cell: Cell, value: Scalar, { as }: ColumnLayout, zone: Zone, date: string | null): void {
  if (value === null) return;
  if (typeof value === "number") {
    cell.value = value;
    cell.style = as === "count" ? COUNT : as === "sequence" ? SEQUENCE : NUMBER;
  } else if (typeof value === "boolean") {
    setText(cell, value ? "Yes" : "No");
  } else if (as === "verdict" && /^(pass|fail|incomplete|pending|not-observed|not-applicable)$/.test(value)) {
    setVerdict(cell, value as Verdict | "incomplete");
  } else if (as === "time" && /\.\d{9}Z$/.test(value)) {
    // As text: a date cell holds no more than milliseconds, and SIAC asks for microseconds (section 3.05.8).
    setText(cell, `${zone.date(value) === date ? "" : `${zone.date(value)} `}${zone.clock(value, 6)}`);
  } else {
    setText(cell, value);
    // Prices and 64-bit numbers stay text, which keeps every digit.
    if (as === "decimal") cell.style = NUMBER;
  }
}
