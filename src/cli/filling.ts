import { counted, listed, printable } from "../base/words.js";
import type { Filling } from "../fill/fill.js";
import type { Placement } from "../fill/plan.js";
import { hanging, type Screen } from "../report/screen.js";

const CHANGES: readonly Placement["action"][] = ["write", "overwrite", "clear"];

const oneLine = (text: string): string => printable(text).replace(/\s+/g, " ");

/** What was left and why; in a dry run, also what would go where. */
export function renderFilling(filling: Filling, { paint, width }: Screen): string {
  const { cells, unmatchedRows, unmatchedSteps, written } = filling;
  const section = (title: string, rows: readonly (readonly string[])[]): string[] => {
    if (rows.length === 0) return [];
    const clean = rows.map((row) => row.map(oneLine));
    const pad = (column: number): number => clean.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0);
    const [places, subjects] = [pad(0), Math.min(pad(1), 40)];
    const lines = clean.map(([place = "", subject = "", text = ""]) =>
      hanging(`  ${place.padEnd(places)}  ${subject.padEnd(subjects)}  `, text, width),
    );
    return [paint.bold(title), ...lines, ""];
  };
  const row = (placement: Placement): string[] => [
    `${placement.sheet}!${placement.cell}`,
    placement.source,
    describePlacement(placement),
  ];
  const changed = cells.filter(({ action }) => CHANGES.includes(action));
  const left = cells.filter(({ action }) => action === "keep" || action === "skip");
  const tables = filling.tables.map(({ sheet, headerRow, columns }) => [
    sheet,
    `header in row ${headerRow}`,
    Object.entries(columns)
      .map(([field, letter]) => `${field} in ${letter}`)
      .join(", "),
  ]);
  const strays = unmatchedRows.map(({ sheet, cell, id, reason }) => [`${sheet}!${cell}`, id, reason]);
  const count = counted(changed.length, "cell");
  const outcome = written
    ? `Filled ${count}: ${printable(filling.to)}${filling.replaced ? " (replaced)" : ""}`
    : `Dry run: ${count} would be filled. Nothing was written.`;
  return [
    ...section("Tables", tables),
    ...(written
      ? section("Replaced", changed.filter(({ held }) => held !== null).map(row))
      : section("Would write", changed.map(row))),
    ...section("Left alone", left.map(row)),
    ...section("Rows with no step", strays),
    ...(unmatchedSteps.length > 0
      ? [paint.bold("Steps with no cell"), hanging("  ", oneLine(listed(unmatchedSteps)), width), ""]
      : []),
    filling.rehearsal ? `${paint.yellow.bold("REHEARSAL, not for submission.")} ${outcome}` : outcome,
  ].join("\n");
}

function describePlacement({ action, value, held, reason }: Placement): string {
  if (action === "write") return String(value);
  if (action === "overwrite") return `${value} (in place of "${held}")`;
  if (action === "clear") return `emptied of "${held}"${reason ? `: ${reason}` : ""}`;
  return reason ?? "";
}
