import * as z from "zod";
import { suggestion } from "../../base/words.js";
import { conform, fields, listOf, name, oneOf, parsed, text } from "../../base/yaml/shape.js";
import { Spot, YamlFile } from "../../base/yaml/yaml-file.js";
import type { Protocol } from "../../protocols/protocol.js";
import { CHECK_COLUMNS, SAMPLE_COLUMNS, STEP_COLUMNS } from "./rows.js";
import { MERGE_SHEETS } from "./runs.js";

const width = parsed(
  (typed) => (Number(typed) >= 1 && Number(typed) <= 255 ? Number(typed) : undefined),
  "a width",
  "write 1 to 255",
);
const sheetName = parsed(
  (typed) => /^(?!')[^\\/?*[\]:]{1,31}(?<!')$/.exec(typed)?.[0],
  "a name that Excel allows",
  "use up to 31 characters, and none of \\ / ? * [ ] :",
);

const column = fields({
  header: name,
  value: name,
  width,
  as: oneOf(["text", "count", "sequence", "decimal", "time", "verdict"]).optional(),
});

const sheet = fields({
  name: sheetName,
  title: text.optional(),
  /** "steps", "checks", "samples", or one of the protocol's tables. */
  rows: name,
  /** Only the steps of these sections; the sheet is left out if the run has none of them. */
  section: listOf(name).optional(),
  /** The ids of the checks that its table backs. In a merged book it then has only the runs that those come from. */
  backs: listOf(name).optional(),
  /** The value that dates a row. A merged book leaves out a row from the window of a step that another run replaced. */
  at: name.optional(),
  /** What it says when it has no rows. Without this, such a sheet is left out. */
  empty: text.optional(),
  columns: listOf(column),
});

const layoutSchema = fields({
  format: z.literal("1"),
  title: name,
  paper: oneOf(["letter", "a4"]),
  sheets: listOf(sheet),
});

export type Layout = z.output<typeof layoutSchema>;
export type SheetLayout = z.output<typeof sheet>;
export type ColumnLayout = z.output<typeof column>;

export const COVER = "Cover";

export async function loadLayout(path: string, protocol: Protocol): Promise<Layout> {
  return layoutFrom(await YamlFile.read(path), protocol.tables);
}

export function layoutFrom(file: YamlFile, tables: Protocol["tables"]): Layout {
  const layout = conform(file, layoutSchema);
  const sources: Protocol["tables"] = {
    steps: STEP_COLUMNS,
    checks: CHECK_COLUMNS,
    samples: SAMPLE_COLUMNS,
    ...tables,
  };
  const names = new Set([COVER, "History", ...MERGE_SHEETS].map((taken) => taken.toLowerCase()));
  layout.sheets.forEach(({ name, rows, columns, at: dated }, index) => {
    const spot = new Spot(file, ["sheets", index]);
    if (names.has(name.toLowerCase())) spot.at("name").fail(`the name "${name}" is taken`, "give the sheet another");
    names.add(name.toLowerCase());
    if (columns.length === 0) spot.at("columns").fail("the sheet has no columns", "list them");
    const known = sources[rows] ?? spot.at("rows").fail(`no table "${rows}"`, suggestion(rows, Object.keys(sources)));
    if (dated !== undefined && !known.includes(dated))
      spot.at("at").fail(`"${rows}" has no "${dated}"`, suggestion(dated, known));
    columns.forEach(({ value }, at) => {
      if (!known.includes(value))
        spot.at("columns", at, "value").fail(`"${rows}" has no "${value}"`, suggestion(value, known));
    });
  });
  return layout;
}
