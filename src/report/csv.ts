import { printable } from "../base/words.js";

/** One CSV line. Text that a spreadsheet would run as a formula gets an apostrophe in front; numbers do not. */
export function csvLine(values: readonly unknown[]): string {
  const cell = (value: unknown): string => {
    const text = printable(
      value === null || value === undefined ? "" : typeof value === "object" ? JSON.stringify(value) : String(value),
    );
    const safe = /^\s*[=+\-@]|^\t/.test(text) && !/^-?\d+(\.\d+)?$/.test(text) ? `'${text}` : text;
    return /[",\n]|^\s|\s$/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  return values.map(cell).join(",");
}
