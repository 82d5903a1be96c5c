/** Rows and columns count from 1. */
export interface Address {
  row: number;
  column: number;
}

export interface Area {
  from: Address;
  to: Address;
}

const [LAST_ROW, LAST_COLUMN] = [1_048_576, 16_384];

/** Reads "D4" or "$D$4". */
export function parseAddress(text: string): Address | undefined {
  const [, letters, digits] = /^\$?([A-Z]{1,3})\$?([1-9]\d*)$/.exec(text.trim().toUpperCase()) ?? [];
  if (letters === undefined) return undefined;
  const column = [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0);
  return column <= LAST_COLUMN && Number(digits) <= LAST_ROW ? { row: Number(digits), column } : undefined;
}

/** Reads "D4", "D4:D12", "D:D" or "4:4". */
export function parseArea(text: string): Area | undefined {
  const [start = "", end] = text.split(":");
  const corner = (part: string, column: string, row: number): Address | undefined =>
    parseAddress(part) ?? parseAddress(part + row) ?? parseAddress(column + part);
  const from = end === undefined ? parseAddress(start) : corner(start, "A", 1);
  const to = end === undefined ? from : corner(end, "XFD", LAST_ROW);
  return from && to && { from, to };
}

export function columnName(column: number): string {
  return column === 0 ? "" : columnName(Math.floor((column - 1) / 26)) + String.fromCharCode(65 + ((column - 1) % 26));
}

export const formatAddress = ({ row, column }: Address): string => columnName(column) + row;

export function covers({ from, to }: Area, { row, column }: Address): boolean {
  return row >= from.row && row <= to.row && column >= from.column && column <= to.column;
}

/** "'Session 1'!D4" as its sheet's name and the rest. */
export function splitReference(text: string): { sheet: string | undefined; rest: string } {
  const cut = text.lastIndexOf("!");
  const sheet = text.slice(0, Math.max(0, cut)).trim();
  const unquoted = /^'.*'$/s.test(sheet) ? sheet.slice(1, -1).replaceAll("''", "'") : sheet;
  return { sheet: unquoted || undefined, rest: text.slice(cut + 1).trim() };
}
